//! The ways to go about a proof. None of them suits every pair of grammars, so several are tried.

use Form::{AsWritten, Flat, Inlined, Linear};
use Grain::{Coarse, Fine};

/// Whether the words of a nonterminal are told apart by their effects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grain {
    /// Quick, but a failure names no suspect.
    Coarse,
    Fine,
}

/// What is done to a grammar first. Its empty rules always go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    AsWritten,
    /// Each nonterminal that adds at most so many edges is written out where it is used.
    Inlined(usize),
    /// Besides that, recursion becomes a loop if it is all at the end of rules, or if it is all at
    /// the start and no other recursion goes through those rules.
    Linear(usize),
    /// So does all recursion of a nonterminal at its own start or end.
    Flat(usize),
}

/// Ways that differ only in their forms.
#[derive(Debug)]
pub(in crate::language::compare) struct Plan {
    pub(super) grain: Grain,
    /// A move keeps at most so many calls open. An ambiguous grammar has very many deep moves.
    pub(super) depth: u32,
    /// Those of the inner and the outer grammar, from the cheapest to the dearest.
    pub(super) forms: &'static [[Form; 2]],
}

const MANY_FORMS: &[[Form; 2]] = &[
    [AsWritten, AsWritten],
    [Inlined(0), AsWritten],
    [Inlined(0), Inlined(0)],
    [Flat(0), Flat(0)],
    [Linear(0), AsWritten],
    [Flat(0), Linear(0)],
    [Inlined(16), AsWritten],
    [Linear(16), AsWritten],
    [Flat(16), Linear(16)],
    [Flat(16), AsWritten],
    [Flat(16), Flat(16)],
];

const EVER_FLATTER: &[[Form; 2]] = &[
    [Flat(0), Flat(0)],
    [Flat(0), Flat(16)],
    [Flat(16), Flat(16)],
    [Flat(16), Flat(256)],
    [Flat(256), Flat(256)],
    [Flat(1 << 14), Flat(1 << 14)],
];

pub(in crate::language::compare) const PLANS: [Plan; 4] = [
    Plan { grain: Coarse, depth: 2, forms: MANY_FORMS },
    Plan { grain: Fine, depth: 6, forms: EVER_FLATTER },
    Plan { grain: Coarse, depth: 6, forms: MANY_FORMS },
    Plan { grain: Fine, depth: 1, forms: MANY_FORMS },
];

impl Plan {
    pub(in crate::language::compare) fn attempts(&self) -> usize {
        self.forms.len()
    }
}
