//! The choices that a parser from the top down has to make.

use std::ops::Range;

use super::circuit::Circuit;
use crate::grammar::{Grammar, Op, RuleId};
use crate::util::narrow;

/// One way to go on at a choice.
#[derive(Clone, Debug)]
pub(crate) struct Way {
    pub(crate) rule: RuleId,
    /// Its operations, unless it is the whole rule.
    pub(crate) part: Option<Range<usize>>,
    /// There is none for leaving an option or a repeat.
    pub(crate) gate: Option<u32>,
}

/// A nonterminal, a group, an option or a repeat.
pub(super) struct Choice {
    pub(super) gate: u32,
    pub(super) ways: Vec<Way>,
}

/// In the order of the rules. `circuit` must be that of the grammar.
pub(super) fn all(grammar: &Grammar, circuit: &Circuit) -> Vec<Choice> {
    let mut choices = Vec::new();
    let inputs = |gate: u32| circuit.inputs.get(gate as usize).iter().copied().map(Some);
    // After the symbols, a circuit has a gate for each other operation.
    let mut gates = narrow(grammar.symbol_count())..;
    for rule in grammar.rules() {
        let lhs = rule.lhs().id;
        let siblings = grammar.rules_of(lhs);
        if siblings[0] == rule.id {
            let whole = |(&rule, gate)| Way { rule, part: None, gate };
            let ways = siblings.iter().zip(inputs(lhs.0)).map(whole).collect();
            choices.push(Choice { gate: lhs.0, ways });
        }
        let mut operands: Vec<Range<usize>> = Vec::new();
        for (at, op) in rule.data().body.ops().into_iter().enumerate() {
            let taken = operands.split_off(operands.len() - op.arity());
            operands.push(taken.first().map_or(at, |first| first.start)..at + 1);
            if matches!(op, Op::Symbol(_)) {
                continue;
            }
            let gate = gates.next().expect("the numbers do not end");
            let way = |(part, gate)| Way { rule: rule.id, part: Some(part), gate };
            let branches = taken.into_iter().zip(inputs(gate)).map(way);
            let ways = match op {
                Op::Choice(_) => branches.collect(),
                Op::Repeat { min, max } if max != Some(min) => {
                    branches.chain([way((at..at, None))]).collect()
                }
                _ => continue,
            };
            choices.push(Choice { gate, ways });
        }
    }
    choices
}
