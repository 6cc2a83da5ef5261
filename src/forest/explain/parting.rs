//! Where two readings part, as a parser that reads from left to right would see it.

use crate::forest::node::{Alternative, Node};
use crate::grammar::Symbol;

/// A walk stops after this many moves, since it may be on a cycle.
const MOST_MOVES: usize = 100_000;

/// One reading ends a rule where the other reads on. Only such a choice is open to precedence.
#[derive(Clone, Debug)]
pub(crate) struct Parting<'f> {
    pub(crate) reduced: Alternative<'f>,
    /// The leaf that the other reads.
    pub(crate) leaf: Node<'f>,
    /// The highest node that begins with that leaf.
    pub(crate) shifted: Node<'f>,
}

impl<'f> Parting<'f> {
    /// The last terminal of the rule that ends, which gives that rule its precedence.
    pub(crate) fn last_terminal(&self) -> Option<Symbol<'f>> {
        self.reduced.children().iter().rfind(|child| child.is_leaf()).map(|leaf| leaf.symbol())
    }
}

enum Move<'f> {
    Reduce(Alternative<'f>),
    Shift { leaf: Node<'f>, top: Node<'f> },
}

pub(super) fn parting<'f>(one: &Alternative<'f>, other: &Alternative<'f>) -> Option<Parting<'f>> {
    for pair in moves(one).zip(moves(other)).take(MOST_MOVES) {
        match pair {
            (Move::Reduce(reduced), Move::Shift { leaf, top })
            | (Move::Shift { leaf, top }, Move::Reduce(reduced)) => {
                return Some(Parting { reduced, leaf, shifted: top });
            }
            (Move::Reduce(a), Move::Reduce(b))
                if a.rule() == b.rule() && a.children().len() == b.children().len() => {}
            (Move::Shift { leaf: a, .. }, Move::Shift { leaf: b, .. })
                if a.symbol() == b.symbol() && a.span() == b.span() => {}
            _ => break,
        }
    }
    None
}

/// The moves that build a reading, with the first alternative of each node below it.
fn moves<'f>(reading: &Alternative<'f>) -> impl Iterator<Item = Move<'f>> {
    let mut path = vec![(reading.clone(), 0)];
    std::iter::from_fn(move || {
        let mut top = None;
        while path.len() < MOST_MOVES {
            let (alternative, done) = path.last_mut()?;
            let Some(&child) = alternative.children().get(*done) else {
                return Some(Move::Reduce(path.pop()?.0));
            };
            *done += 1;
            let top = *top.get_or_insert(child);
            if child.is_leaf() {
                return Some(Move::Shift { leaf: child, top });
            }
            path.push((child.alternatives().next()?, 0));
        }
        None
    })
}
