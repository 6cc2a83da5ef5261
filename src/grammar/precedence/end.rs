//! ANTLR's `EOF`, which matches the empty word, but only at the end of the text.
//!
//! Each node of a tree ends *before* the last token, or holds the *last* token, or is empty and
//! comes *after* it. A symbol gets a copy for each of these that makes a difference. In the copy
//! for before, `EOF` matches nothing; in the copy for after, it matches the empty word.
//!
//! With `file: line+` and `line: WORD (';' | EOF)`, the whole text is any number of `WORD ';'`, and
//! then one `WORD ';'?`. Each node has just one of the three places, so no tree is made twice.

use super::copier::Copier;
use crate::Limits;
use crate::grammar::analysis::circuit::Circuit;
use crate::grammar::{Grammar, Op, Result, Rewritten, RuleId, Sym};
use crate::util::{Lists, narrow, reachable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Position {
    Before,
    Last,
    After,
    /// The node is the root: it holds the last token, or the text is empty.
    Whole,
    /// The same, where `EOF` stands only at the ends of its own rules, and so says nothing new.
    Closed,
}

/// A part of a right-hand side, as it is at each position; none where it cannot be there.
#[derive(Clone, Debug, Default)]
struct Part {
    before: Option<Vec<Op>>,
    last: Option<Vec<Op>>,
    after: Option<Vec<Op>>,
}

struct Symbols {
    /// By symbol: whether it can be empty at the end of the text.
    is_nullable: Vec<bool>,
    /// By symbol: whether it can end in `EOF`.
    is_open: Vec<bool>,
}

pub(super) fn apply(grammar: &Grammar, limits: &mut Limits) -> Result<Rewritten> {
    let Some(end) = grammar.end_symbol() else { return Ok(Rewritten::unchanged(grammar)) };
    let symbols = Symbols::new(grammar, end);
    let is_reached = reachable(&Circuit::of(grammar).inputs, [grammar.start.0]);
    // A rule that the start does not lead to is another way in, and is analysed as one.
    let is_root = |id: Sym| symbols.is_open[id] && (id == grammar.start || !is_reached[id]);
    let is_closed = |id: &RuleId| {
        let ops = without_last(grammar.rule_data(*id).body.ops(), end);
        !ops.iter().any(|op| matches!(*op, Op::Symbol(symbol) if symbols.is_open[symbol]))
    };
    let own = |id: Sym| match is_root(id) {
        true if grammar.rules_of(id).iter().all(is_closed) => Position::Closed,
        true => Position::Whole,
        false => Position::Before,
    };
    Copier::new(grammar, own).finish(limits, |copier, id, position, limits| {
        let ops = grammar.rule_data(id).body.ops();
        let (ops, position) = match position {
            Position::Closed => (without_last(ops, end), Position::Before),
            _ => (ops, position),
        };
        let mut operands: Vec<Part> = Vec::new();
        for op in ops {
            let taken = operands.split_off(operands.len() - op.arity());
            let mut part = match op {
                Op::Symbol(symbol) if symbol == end => {
                    Part { after: Some(vec![Op::Sequence(0)]), ..Part::default() }
                }
                Op::Symbol(symbol) if grammar.is_terminal(symbol) => {
                    Part { before: Some(vec![op]), last: Some(vec![op]), after: None }
                }
                Op::Symbol(symbol) => symbols.copies(copier, symbol, position),
                Op::Sequence(_) => sequence(&taken, limits)?,
                Op::Choice(_) => Part {
                    before: any_of(taken.iter().map(|part| &part.before)),
                    last: any_of(taken.iter().map(|part| &part.last)),
                    after: any_of(taken.iter().map(|part| &part.after)),
                },
                Op::Repeat { min, max } => repeat(&taken[0], min, max),
            };
            if position == Position::Before {
                (part.last, part.after) = (None, None);
            }
            limits.spend_time(
                [&part.before, &part.last, &part.after].into_iter().flatten().map(Vec::len).sum(),
            )?;
            operands.push(part);
        }
        let Part { before, last, after } = operands.pop().unwrap_or_default();
        Ok(match position {
            Position::Before | Position::Closed => before,
            Position::Last => last,
            Position::After => after,
            Position::Whole => any_of([&last, &after]),
        })
    })
}

/// A right-hand side without the symbol `end`, if that is its last element.
fn without_last(mut ops: Vec<Op>, end: Sym) -> Vec<Op> {
    if let [.., last, Op::Sequence(1..)] = &mut ops[..]
        && *last == Op::Symbol(end)
    {
        *last = Op::Sequence(0);
    }
    ops
}

impl Symbols {
    fn new(grammar: &Grammar, end: Sym) -> Symbols {
        let rules = &grammar.data().rules;
        let as_empty = |op| if op == Op::Symbol(end) { Op::Sequence(0) } else { op };
        let bodies = rules.iter().map(|rule| (rule.lhs, rule.body.ops().into_iter().map(as_empty)));
        let is_nullable = Circuit::new(grammar.data().symbols(), bodies).nullable();

        // From each symbol to the nonterminals that can end in it.
        let mut endings = Vec::new();
        for rule in rules {
            // For each operand: whether it can be empty, and the symbols that it can end in.
            let mut operands: Vec<(bool, Vec<Sym>)> = Vec::new();
            for op in rule.body.ops() {
                let mut taken = operands.split_off(operands.len() - op.arity());
                let solid = taken.iter().rposition(|operand| !operand.0);
                let can_be_empty = match op {
                    Op::Symbol(symbol) => symbol == end || is_nullable[symbol],
                    Op::Sequence(_) => solid.inspect(|&at| drop(taken.drain(..at))).is_none(),
                    Op::Choice(_) => taken.iter().any(|operand| operand.0),
                    Op::Repeat { min, .. } => min == 0 || taken[0].0,
                };
                let mut lasts = Vec::from_iter(taken.into_iter().flat_map(|it| it.1));
                if let Op::Symbol(symbol) = op {
                    lasts.push(symbol);
                }
                operands.push((can_be_empty, lasts));
            }
            endings.extend(operands.iter().flat_map(|it| &it.1).map(|last| (last.0, rule.lhs.0)));
        }
        let is_open = reachable(&Lists::grouped(grammar.symbol_count(), &endings), [end.0]);
        Symbols { is_nullable, is_open }
    }

    /// The copies of a nonterminal, in a rule of a node at this position.
    fn copies(&self, copier: &mut Copier<'_, Position>, symbol: Sym, position: Position) -> Part {
        let differs = self.is_open[symbol] || self.is_nullable[symbol];
        let last = if differs { Position::Last } else { Position::Before };
        let mut copy = |wanted: bool, position| wanted.then(|| vec![copier.copy(symbol, position)]);
        Part {
            before: copy(position != Position::After, Position::Before),
            last: copy(matches!(position, Position::Last | Position::Whole), last),
            after: copy(position != Position::Before && self.is_nullable[symbol], Position::After),
        }
    }
}

fn sequence(parts: &[Part], limits: &mut Limits) -> Result<Part> {
    let first_holder = parts.iter().rposition(|part| part.after.is_none()).unwrap_or(0);
    let mut lasts = Vec::new();
    for (at, holder) in parts.iter().enumerate().skip(first_holder).filter(|it| it.1.last.is_some())
    {
        let befores = parts[..at].iter().map(|part| &part.before);
        let afters = parts[at + 1..].iter().map(|part| &part.after);
        let last = lasts.push_mut(all_of(befores.chain([&holder.last]).chain(afters)));
        limits.spend(last.as_ref().map_or(parts.len(), Vec::len))?;
    }
    Ok(Part {
        before: all_of(parts.iter().map(|part| &part.before)),
        last: any_of(&lasts),
        after: all_of(parts.iter().map(|part| &part.after)),
    })
}

/// ANTLR has only `?`, `*` and `+`.
fn repeat(part: &Part, min: u32, max: Option<u32>) -> Part {
    debug_assert!(min <= 1 && matches!(max, None | Some(1)));
    let repeated = |ops: &Option<Vec<Op>>, min| match ops {
        Some(ops) => Some([&ops[..], &[Op::Repeat { min, max }]].concat()),
        None => (min == 0).then(|| vec![Op::Sequence(0)]),
    };
    let last = match max {
        Some(_) => part.last.clone(),
        None => all_of([&repeated(&part.before, 0), &part.last, &repeated(&part.after, 0)]),
    };
    Part { before: repeated(&part.before, min), last, after: repeated(&part.after, min) }
}

fn all_of<'a>(parts: impl IntoIterator<Item = &'a Option<Vec<Op>>>) -> Option<Vec<Op>> {
    let parts: Vec<&[Op]> = parts.into_iter().map(Option::as_deref).collect::<Option<_>>()?;
    Some(joined(&parts, Op::Sequence))
}

fn any_of<'a>(parts: impl IntoIterator<Item = &'a Option<Vec<Op>>>) -> Option<Vec<Op>> {
    let parts = Vec::from_iter(parts.into_iter().filter_map(Option::as_deref));
    (!parts.is_empty()).then(|| joined(&parts, Op::Choice))
}

fn joined(parts: &[&[Op]], join: fn(u32) -> Op) -> Vec<Op> {
    let mut ops = parts.concat();
    ops.extend((parts.len() != 1).then(|| join(narrow(parts.len()))));
    ops
}
