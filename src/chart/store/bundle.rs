//! Many back-pointers in one record.
//!
//! Take `S -> S S` and a column in which an `S` over `9..12` has just been made. Say that the prefix
//! `S •` ends at 9 and has each of the starts 0 to 8. Those nine prefixes are a [`Run`], and their
//! ids lie side by side. The new `S` extends every one of them, which gives a back-pointer to each of
//! the nine cells `S` over `0..12`, `1..12`, … `8..12`. One [`Bundle`] records all nine, as the
//! production, the run and the right cell. To read the back-pointer of `S` over `3..12` out of it,
//! take the run's member for the start 3. This is how a cubic number of back-pointers fits in
//! quadratic space.

use std::ops::Range;

use super::pointer::{CellId, Production};
use crate::util::index_type;

index_type!(
    /// A run of one chart. They are numbered in the order of their ends.
    RunId
);

/// Cells of one state and one column whose starts lie close together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) lowest: u32,
    pub(crate) highest: u32,
    /// Where its cells end, which is the split point of its bundles.
    pub(crate) end: u32,
    /// Where its cells begin in the store's `members`. There is one entry for each start from
    /// `lowest` to `highest`, which is `NOTHING` where the run has a gap.
    pub(super) members: u32,
    /// Where its starts begin in the store's `starts`.
    pub(crate) starts: u32,
    /// Its starts once more, as the [`early_bit`] of each.
    pub(crate) early: u64,
}

/// Starts in one word, which is enough for a sentence of ordinary length. All later ones share a bit.
#[inline(always)]
pub(super) fn early_bit(start: u32) -> u64 {
    1 << start.min(63)
}

impl Run {
    /// That shared bit.
    pub(crate) const LATE: u64 = 1 << 63;

    /// The number of its starts, gaps included.
    #[inline(always)]
    pub(crate) fn width(self) -> usize {
        (self.highest - self.lowest) as usize + 1
    }

    /// The words that it has, of a row with one bit for each position.
    #[inline(always)]
    pub(crate) fn words(self) -> Range<usize> {
        self.lowest as usize / 64..self.highest as usize / 64 + 1
    }

    /// Where the member for start 0 would be, in wrapping arithmetic.
    #[inline(always)]
    pub(super) fn origin(self) -> u32 {
        self.members.wrapping_sub(self.lowest)
    }
}

/// One back-pointer for each cell of a run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bundle {
    pub(crate) production: Production,
    pub(crate) left: RunId,
    pub(crate) right: CellId,
}
