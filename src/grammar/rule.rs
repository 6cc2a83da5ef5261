//! Rules, their right-hand sides and their precedence.

use super::diagnostic::Place;
use super::symbol::Sym;
use crate::util::index::{index_type, narrow};

index_type!(
    /// A rule of one grammar.
    RuleId
);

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
    /// How many operands it takes.
    pub(crate) fn arity(self) -> usize {
        match self {
            Op::Symbol(_) => 0,
            Op::Sequence(count) | Op::Choice(count) => count as usize,
            Op::Repeat { .. } => 1,
        }
    }
}

/// A right-hand side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Body {
    Plain(Box<[Sym]>),
    /// Operations that leave one operand, with at least one choice or repeat among them.
    Regular(Box<[Op]>),
}

impl Body {
    /// The body that postfix operations describe: a plain one where they only concatenate.
    pub(crate) fn from_ops(ops: &[Op]) -> Body {
        let concatenates = |op: &Op| {
            use Op::{Choice, Repeat, Sequence, Symbol};
            matches!(op, Symbol(_) | Sequence(_) | Choice(1) | Repeat { min: 1, max: Some(1) })
        };
        let regular = Body::Regular(ops.into());
        if ops.iter().all(concatenates) {
            Body::Plain(regular.symbols().collect())
        } else {
            regular
        }
    }

    pub(crate) fn plain(&self) -> Option<&[Sym]> {
        match self {
            Body::Plain(symbols) => Some(symbols),
            Body::Regular(_) => None,
        }
    }

    /// Every mention of a symbol, in the order written.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = Sym> + Clone + '_ {
        let (plain, ops): (&[Sym], &[Op]) = match self {
            Body::Plain(symbols) => (symbols, &[]),
            Body::Regular(ops) => (&[], ops),
        };
        let mentioned = |op: &Op| if let Op::Symbol(sym) = op { Some(*sym) } else { None };
        plain.iter().copied().chain(ops.iter().filter_map(mentioned))
    }

    /// The body as postfix operations.
    pub(crate) fn ops(&self) -> Vec<Op> {
        match self {
            Body::Regular(ops) => ops.to_vec(),
            Body::Plain(symbols) => {
                let sequence = Op::Sequence(narrow(symbols.len()));
                symbols.iter().map(|&sym| Op::Symbol(sym)).chain([sequence]).collect()
            }
        }
    }
}

/// What a precedence declaration or a rule's `%prec` names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Terminal(Sym),
    /// A name that only carries a precedence, such as `NEG`.
    Marker(Box<str>),
}

/// How operators of one precedence level group among themselves.
/// [`GrammarBuilder`](super::GrammarBuilder) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Associativity {
    /// `%left`: `a - b - c` is `(a - b) - c`.
    Left,
    /// `%right`: `a ^ b ^ c` is `a ^ (b ^ c)`.
    Right,
    /// `%nonassoc`: `a < b < c` is rejected.
    NonAssociative,
    /// `%precedence`: both groupings stay.
    Unspecified,
}

/// One precedence declaration. A later one binds tighter.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub(crate) associativity: Associativity,
    pub(crate) operators: Vec<Operator>,
    pub(crate) place: Option<Place>,
}

#[derive(Clone, Debug)]
pub(crate) struct RuleData {
    pub(crate) lhs: Sym,
    pub(crate) body: Body,
    pub(crate) weight: Option<f64>,
    /// Its `%prec`.
    pub(crate) precedence: Option<Operator>,
    /// Where its right-hand side begins.
    pub(crate) place: Option<Place>,
}

/// The weight of one rule that stands for two: their sum, unless neither was given any.
pub(crate) fn add_weights(one: Option<f64>, other: Option<f64>) -> Option<f64> {
    one.or(other).map(|_| one.unwrap_or(1.0) + other.unwrap_or(1.0))
}
