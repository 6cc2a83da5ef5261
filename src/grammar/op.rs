//! The operations of which a regular right-hand side is made.

use super::Sym;

/// One operation of a regular right-hand side. They are listed in postfix order, so nothing
/// that walks, clones or drops them recurses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Symbol(Sym),
    /// The last so many operands, one after another. Of none, it matches the empty word.
    Sequence(u32),
    /// Any one of the last so many operands. Of none, it matches nothing.
    Choice(u32),
    /// The last operand, at least `min` times and at most `max`, which is not below `min`.
    Repeat {
        min: u32,
        max: Option<u32>,
    },
}

impl Op {
    /// Whether it is a symbol, or matches nothing, as yacc's `error` does.
    pub(crate) fn is_leaf(self) -> bool {
        matches!(self, Op::Symbol(_) | Op::Choice(0))
    }

    /// How many operands it takes.
    pub(crate) fn arity(self) -> usize {
        match self {
            Op::Symbol(_) => 0,
            Op::Sequence(count) | Op::Choice(count) => count as usize,
            Op::Repeat { .. } => 1,
        }
    }
}
