//! Weights that do not come from the grammar: those of a lattice's edges, and of a filter.

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{CellId, Pointer, Production};

/// The *score* of each back-pointer: the logarithm of a factor on its weight.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scores {
    /// By cell: the score that its back-pointers mostly share. Empty if every score is 0.
    pub(super) of_cell: Vec<f64>,
    /// The back-pointers that do not share it.
    pub(super) exceptions: FxHashMap<(CellId, Pointer), f64>,
    /// The same for all that a cell with bundles has of one production.
    pub(super) of_production: FxHashMap<(CellId, Production), f64>,
    /// The cells that have such a production.
    pub(super) uneven: FxHashSet<CellId>,
}

impl Scores {
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.of_cell.is_empty()
    }

    #[inline(always)]
    pub(crate) fn of(&self, cell: CellId, pointer: Pointer) -> f64 {
        let Some(usual) = self.of_cell.get(cell.index()) else { return 0.0 };
        let own = self.exceptions.get(&(cell, pointer));
        *own.or_else(|| self.of_production.get(&(cell, pointer.production))).unwrap_or(usual)
    }

    /// Gives new scores to all back-pointers of one among so many `cells`. Each that is `bundled`
    /// stands for all bundles of its production.
    pub(crate) fn set(
        &mut self,
        cells: usize,
        cell: CellId,
        bundled: &[(Pointer, f64)],
        listed: &[(Pointer, f64)],
    ) {
        let Some(&(_, usual)) = bundled.first().or(listed.first()) else { return };
        self.of_cell.resize(cells, 0.0);
        self.of_cell[cell] = usual;
        for &(pointer, score) in bundled {
            if self.of(cell, pointer) != score {
                self.of_production.insert((cell, pointer.production), score);
                self.uneven.insert(cell);
            }
        }
        for &(pointer, score) in listed {
            if self.of(cell, pointer) != score {
                self.exceptions.insert((cell, pointer), score);
            }
        }
    }

    /// The same scores, with one more for all back-pointers of each cell.
    pub(crate) fn raised_by(&self, mut added: Vec<f64>) -> Scores {
        let (mut exceptions, mut of_production) =
            (self.exceptions.clone(), self.of_production.clone());
        exceptions.iter_mut().for_each(|((cell, _), score)| *score += added[*cell]);
        of_production.iter_mut().for_each(|((cell, _), score)| *score += added[*cell]);
        added.iter_mut().zip(&self.of_cell).for_each(|(new, old)| *new += old);
        Scores { of_cell: added, exceptions, of_production, uneven: self.uneven.clone() }
    }

    pub(crate) fn bytes(&self) -> usize {
        let others = self.exceptions.len() + self.of_production.len() + self.uneven.len();
        size_of_val(&self.of_cell[..]) + 2 * others * size_of::<(CellId, Pointer, f64)>()
    }

    /// Whether the bundles of a cell do not all have its score.
    #[inline(always)]
    pub(crate) fn is_uneven(&self, cell: CellId) -> bool {
        self.uneven.contains(&cell)
    }

    /// The score of a leaf, which has just one back-pointer.
    #[inline]
    pub(crate) fn of_leaf(&self, leaf: CellId) -> f64 {
        self.of_cell.get(leaf.index()).copied().unwrap_or(0.0)
    }
}
