//! How tightly each declared operator binds.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::grammar::{Associativity, Grammar, Operator};

/// The level of a declaration; a higher one binds tighter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rank {
    level: usize,
    associativity: Associativity,
}

/// What is still allowed where a finished rule meets an operator.
#[derive(Clone, Copy, Debug)]
pub(super) struct Resolution {
    pub(super) reduce: bool,
    pub(super) shift: bool,
}

impl Rank {
    /// The choice between a rule of this rank and the operator that comes next.
    pub(super) fn against(self, operator: Rank) -> Resolution {
        let (reduce, shift) = match (self.level.cmp(&operator.level), self.associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => (true, false),
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => (false, true),
            (Ordering::Equal, Associativity::NonAssociative) => (false, false),
            (Ordering::Equal, Associativity::Unspecified) => (true, true),
        };
        Resolution { reduce, shift }
    }
}

pub(super) fn ranks(grammar: &Grammar) -> FxHashMap<Operator, Rank> {
    let mut ranks = FxHashMap::default();
    for (level, declared) in grammar.data().levels.iter().enumerate() {
        let rank = Rank { level, associativity: declared.associativity };
        ranks.extend(declared.operators.iter().map(|operator| (operator.clone(), rank)));
    }
    ranks
}
