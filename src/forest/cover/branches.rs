//! The branches of a rule. A *mention* is one symbol as it stands in the rule, counted from 0.

use std::ops::Range;

use crate::grammar::{Body, Op, Place, Rule, RuleData, Sym, Syntax};
use crate::util::narrow;

#[derive(Clone, Debug)]
pub(super) struct Branch {
    ops: Range<usize>,
    /// It is used if any of these is.
    mentions: Range<u32>,
    pub(super) place: Option<Place>,
    /// The smallest branch around it.
    pub(super) outer: Option<u32>,
}

/// One way to match a part of a rule.
#[derive(Default)]
struct Row {
    takes_branch: bool,
    cost: usize,
    children: Vec<Sym>,
}

impl Row {
    fn joined<'r>(parts: impl Iterator<Item = &'r Row>) -> Row {
        let mut whole = Row::default();
        for part in parts {
            whole.takes_branch |= part.takes_branch;
            whole.cost = whole.cost.saturating_add(part.cost);
            whole.children.extend(&part.children);
        }
        whole
    }
}

impl Branch {
    /// Whether it has one of some sorted mentions.
    pub(super) fn is_among(&self, used: &[u32]) -> bool {
        let first = used.partition_point(|&mention| mention < self.mentions.start);
        used.get(first).is_some_and(|mention| self.mentions.contains(mention))
    }

    /// The cheapest row of children that its rule can have with this branch, given the cost of each
    /// symbol.
    pub(super) fn cheapest_row(&self, rule: &RuleData, cost: impl Fn(Sym) -> usize) -> Vec<Sym> {
        let mut operands: Vec<Row> = Vec::new();
        let mut mentions = 0..;
        for op in rule.body.ops() {
            let taken = operands.split_off(operands.len() - op.arity());
            let takes_branch = taken.iter().any(|row| row.takes_branch);
            operands.push(match op {
                Op::Symbol(symbol) => {
                    let takes_branch = mentions.next() == Some(self.mentions.start);
                    Row { takes_branch, cost: cost(symbol), children: vec![symbol] }
                }
                Op::Sequence(_) => Row::joined(taken.iter()),
                Op::Choice(_) => {
                    let best = taken.into_iter().min_by_key(|row| (!row.takes_branch, row.cost));
                    best.unwrap_or(Row { cost: usize::MAX, ..Row::default() })
                }
                Op::Repeat { min, .. } => {
                    let rounds = min.max(takes_branch.into());
                    Row::joined(std::iter::repeat_n(&taken[0], rounds as usize))
                }
            });
        }
        operands.pop().unwrap_or_default().children
    }

    pub(super) fn written(&self, rule: Rule<'_>) -> String {
        let ops = &rule.data().body.ops()[self.ops.clone()];
        let alone = RuleData { body: Body::from_ops(ops), ..rule.data().clone() };
        alone.written(Syntax::NATIVE, |symbol| rule.grammar.symbol(symbol).to_string())
    }
}

/// In the order written, so each comes before those inside it.
pub(super) fn of(rule: &RuleData) -> Vec<Branch> {
    let Body::Regular(ops) = &rule.body else { return Vec::new() };
    let place = |mention: u32| rule.mention_places.get(mention as usize).copied();
    let mut branches = Vec::new();
    let mut operands: Vec<Branch> = Vec::new();
    let mut mentions = 0;
    for (index, &op) in ops.iter().enumerate() {
        let mut taken = operands.split_off(operands.len() - op.arity());
        let (first_op, first) =
            taken.first().map_or((index, mentions), |it| (it.ops.start, it.mentions.start));
        mentions += u32::from(matches!(op, Op::Symbol(_)));
        operands.push(Branch {
            ops: first_op..index + 1,
            mentions: first..mentions,
            place: place(first),
            outer: None,
        });
        taken.retain(|operand| !operand.mentions.is_empty());
        // What a reader has written out, such as ANTLR's `.`, has one place for all its choices.
        let is_written_out = matches!(&taken[..], [one, other, ..] if one.place.is_some() && one.place == other.place);
        match op {
            Op::Choice(2..) if !is_written_out => branches.append(&mut taken),
            Op::Repeat { min: 0, max } if max != Some(0) => branches.append(&mut taken),
            _ => {}
        }
    }
    branches.sort_by_key(|branch| (branch.ops.start, usize::MAX - branch.ops.end));
    // In `('a'?)*`, both branches would be used by the same trees.
    branches.dedup_by_key(|branch| branch.mentions.clone());
    nest(&mut branches);
    branches
}

fn nest(branches: &mut [Branch]) {
    let mut open: Vec<usize> = Vec::new();
    for index in 0..branches.len() {
        let start = branches[index].ops.start;
        while open.pop_if(|outer| branches[*outer].ops.end <= start).is_some() {}
        branches[index].outer = open.last().map(|&outer| narrow(outer));
        open.push(index);
    }
}
