//! Weights that do not come from the grammar: those of a lattice's edges, and of a filter.

use rustc_hash::FxHashMap;

use super::store::{CellId, Pointer};

/// The *score* of each back-pointer: the logarithm of a factor on its weight.
#[derive(Debug, Default)]
pub(crate) struct Scores {
    /// By cell: the score of its first back-pointer, which the others mostly share. Empty if every
    /// score is 0.
    pub(super) of_cell: Vec<f64>,
    /// The back-pointers that do not share it.
    pub(super) exceptions: FxHashMap<(CellId, Pointer), f64>,
}

impl Scores {
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.of_cell.is_empty()
    }

    #[inline(always)]
    pub(crate) fn of(&self, cell: CellId, pointer: Pointer) -> f64 {
        match self.of_cell.get(cell.index()) {
            Some(&usual) => self.exceptions.get(&(cell, pointer)).copied().unwrap_or(usual),
            None => 0.0,
        }
    }

    /// The score of a leaf, which has just one back-pointer.
    #[inline]
    pub(crate) fn of_leaf(&self, leaf: CellId) -> f64 {
        self.of_cell.get(leaf.index()).copied().unwrap_or(0.0)
    }
}
