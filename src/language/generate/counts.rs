//! The number of trees of each cell of a slice.

use num_bigint::BigUint;

use crate::language::table::{Layout, LengthCell, Table};

/// The trees of each cell that is used. Where there is no end of them, it counts the empty word
/// once, and one way through each cycle to each of its exits.
#[derive(Debug)]
pub(super) struct Counts {
    /// By leading cell: its place in `values`.
    pub(super) places: Table<u32>,
    pub(super) values: Vec<BigUint>,
}

impl Counts {
    pub(super) fn of(&self, layout: &Layout, cell: LengthCell) -> &BigUint {
        &self.values[self.places.get(layout.leader(cell)) as usize]
    }

    pub(super) fn product(&self, layout: &Layout, [head, tail]: [LengthCell; 2]) -> BigUint {
        self.of(layout, head) * self.of(layout, tail)
    }
}
