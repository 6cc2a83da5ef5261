//! What a store holds, and how it is read.
//!
//! A cell says that a label derives a span. Cells are stored column by column, so a cell holds only
//! its start. The leaf of a terminal over one token is the same at every position, and so is a cell
//! over the empty span. These *shared* cells are stored once, before the first column.
//!
//! A cell holds its first back-pointer itself, and in an unambiguous parse that is all. A cell with
//! more is *packed*: it has a [`Pack`], which also lists *extras* and *bundles*. An extra is one more
//! back-pointer. A bundle stands for many.

use std::ops::Range;

use super::bundle::{Bundle, Run, RunId};
use super::coding::{Coding, Home, Word};
use super::pointer::{CellId, Pointer, Production};
use crate::util::narrow;

#[derive(Clone, Copy, Debug)]
pub(super) struct StoredCell {
    /// Its first back-pointer, or where that is.
    pub(super) word: Word,
    pub(super) start: u32,
}

/// The back-pointers of a packed cell.
#[derive(Clone, Debug)]
pub(in crate::chart) struct Pack {
    pub(super) first: Pointer,
    /// Whether a bundle made the cell. Such cells can share a pack, so in place of its left cell,
    /// `first` has the [origin](Run::origin) of the bundle's run.
    pub(super) is_first_bundled: bool,
    pub(in crate::chart) extras: Range<u32>,
    /// The bundles of its label and column, the latest split point first.
    pub(in crate::chart) bundles: Range<u32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    /// The children of a cell's first back-pointer are stored before it.
    pub(super) cells: Vec<StoredCell>,
    pub(super) coding: Coding,
    /// The first back-pointers that do not fit in their cells.
    pub(super) spilled: Vec<Pointer>,
    /// By position: the id after the last cell that ends there. Column 0 holds the shared cells.
    pub(in crate::chart) columns: Vec<u32>,
    pub(super) packs: Vec<Pack>,
    pub(in crate::chart) extras: Vec<Pointer>,
    pub(super) bundles: Vec<Bundle>,
    pub(super) runs: Vec<Run>,
    /// The cells of each run.
    pub(super) members: Vec<CellId>,
    /// The starts of each run, as bits.
    pub(super) starts: Vec<u64>,
    /// About the widths of all bundles together.
    pub(super) bundled: usize,
    /// The id after those of the shared leaves, where the empty cells begin.
    pub(crate) first_empty: u32,
}

/// Cells and their back-pointers, one at a time.
impl Store {
    /// Ids have 31 bits; this leaves room for what is added between two checks. The 30 bits that
    /// a word has for an index are enough for any memory limit.
    pub(in crate::chart) const MOST_ENTRIES: usize = 1 << 30;
    /// The start that marks an empty cell. It is past every position.
    pub(in crate::chart) const ANYWHERE: u32 = u32::MAX;
    /// The start that marks a shared leaf.
    pub(super) const ONE_BACK: u32 = u32::MAX - 1;

    /// The number of cells.
    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// The production of a cell's first back-pointer, which gives its label.
    #[inline(always)]
    pub(crate) fn production(&self, cell: CellId) -> Production {
        let word = self.cells[cell].word;
        match word.home() {
            Home::InWord => self.coding.production(word),
            Home::Spilled(index) => self.spilled[index].production,
            Home::Pack(index) => self.packs[index].first.production,
        }
    }

    /// Where a cell that is not shared starts.
    #[inline]
    pub(crate) fn start(&self, cell: CellId) -> u32 {
        self.cells[cell].start
    }

    /// Where a cell that is not shared ends, by binary search.
    pub(crate) fn end(&self, cell: CellId) -> u32 {
        debug_assert!(cell.index() < self.cells.len());
        narrow(self.columns.partition_point(|&end| end <= cell.0))
    }

    /// Where a cell that ends at `end` starts.
    #[inline]
    pub(crate) fn start_before(&self, cell: CellId, end: u32) -> u32 {
        match self.start(cell) {
            Store::ONE_BACK => end - 1,
            start => start.min(end),
        }
    }

    /// Whether it spans no token.
    #[inline]
    pub(crate) fn is_empty(&self, cell: CellId) -> bool {
        self.start(cell) == Store::ANYWHERE
    }

    /// Whether it is `NOTHING` or a shared leaf. Such a cell has exactly one tree, of weight 1.
    #[inline]
    pub(crate) fn is_atom(&self, cell: CellId) -> bool {
        cell.0 < self.first_empty
    }

    /// Whether it is the same at every position.
    #[inline]
    pub(crate) fn is_shared(&self, cell: CellId) -> bool {
        self.start(cell) >= Store::ONE_BACK
    }

    /// The ids of the cells that end at `end`; for 0, of the empty ones.
    #[inline]
    pub(crate) fn column(&self, end: u32) -> Range<u32> {
        end.checked_sub(1).map_or(self.first_empty, |before| self.columns[before as usize])
            ..self.columns[end as usize]
    }

    /// The position up to which it has been filled.
    pub(crate) fn last_column(&self) -> u32 {
        narrow(self.columns.len() - 1)
    }

    /// Whether a cell may have more than one back-pointer.
    #[inline]
    pub(crate) fn is_packed(&self, cell: CellId) -> bool {
        matches!(self.cells[cell].word.home(), Home::Pack(_))
    }

    /// Whether a cell does have more than one back-pointer.
    #[inline]
    pub(crate) fn has_several(&self, cell: CellId) -> bool {
        self.is_packed(cell) && self.pointers(cell, 1).next().is_some()
    }

    /// Whether any cell may have more than one back-pointer.
    pub(crate) fn has_packs(&self) -> bool {
        !self.packs.is_empty()
    }

    #[inline(always)]
    fn pack(&self, cell: CellId) -> Option<&Pack> {
        match self.cells[cell].word.home() {
            Home::Pack(index) => Some(&self.packs[index]),
            _ => None,
        }
    }

    /// The back-pointer that made the cell. Following these always ends at leaves.
    #[inline(always)]
    pub(crate) fn first_pointer(&self, cell: CellId) -> Pointer {
        let StoredCell { word, start } = self.cells[cell];
        match word.home() {
            Home::InWord => self.coding.decode(cell, word),
            Home::Spilled(index) => self.spilled[index],
            Home::Pack(index) => match self.packs[index] {
                Pack { first, is_first_bundled: true, .. } => {
                    let left = self.members[first.left.0.wrapping_add(start) as usize];
                    Pointer { left, ..first }
                }
                Pack { first, .. } => first,
            },
        }
    }

    /// Visits each back-pointer of a cell once, in the order of [`pointers`](Self::pointers).
    #[inline(always)]
    pub(crate) fn for_each_pointer(&self, cell: CellId, mut visit: impl FnMut(Pointer)) {
        let first = self.first_pointer(cell);
        visit(first);
        let Some(pack) = self.pack(cell) else { return };
        for &pointer in slice(&self.extras, &pack.extras) {
            visit(pointer);
        }
        let start = self.start(cell);
        for bundle in slice(&self.bundles, &pack.bundles) {
            if self.runs[bundle.left].end <= start {
                break;
            }
            if let Some(pointer) = self.unbundle(bundle, start, first) {
                visit(pointer);
            }
        }
    }

    /// The back-pointers of a cell from the cursor `from` on, each with its cursor. The first
    /// one's is 0.
    pub(crate) fn pointers(&self, cell: CellId, from: u32) -> impl Iterator<Item = (u32, Pointer)> {
        let (first, start) = (self.first_pointer(cell), self.start(cell));
        let (extras, bundles) = self.pack(cell).map_or((&[][..], &[][..]), |pack| {
            (slice(&self.extras, &pack.extras), slice(&self.bundles, &pack.bundles))
        });
        let candidate = move |cursor: u32| match (cursor as usize).checked_sub(1) {
            None => Some(Some((cursor, first))),
            Some(index) if index < extras.len() => Some(Some((cursor, extras[index]))),
            Some(index) => {
                let bundle = bundles.get(index - extras.len())?;
                let pointer = self.unbundle(bundle, start, first);
                (self.runs[bundle.left].end > start)
                    .then_some(pointer.map(|pointer| (cursor, pointer)))
            }
        };
        (from..).map_while(candidate).flatten()
    }

    /// The bundle's back-pointer for the cell at `start`, unless that is the cell's `first`.
    #[inline(always)]
    fn unbundle(&self, bundle: &Bundle, start: u32, first: Pointer) -> Option<Pointer> {
        let left = self.member(self.runs[bundle.left], start)?;
        let is_first = left == first.left && bundle.right == first.right;
        (!is_first).then_some(Pointer { production: bundle.production, left, right: bundle.right })
    }

    /// Roughly the memory that the store holds, given that its chart uses `used` bytes. An earlier,
    /// larger chart may have left it much more.
    pub(in crate::chart) fn held_bytes(&self, used: usize) -> usize {
        used.max(self.cells.capacity() * size_of::<StoredCell>())
    }

    /// The bytes in use.
    pub(in crate::chart) fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
            + size_of_val(&self.spilled[..])
            + size_of_val(&self.columns[..])
            + size_of_val(&self.packs[..])
            + size_of_val(&self.extras[..])
            + size_of_val(&self.bundles[..])
            + size_of_val(&self.runs[..])
            + size_of_val(&self.members[..])
            + size_of_val(&self.starts[..])
    }
}

/// Back-pointers a bundle at a time.
impl Store {
    /// About how many back-pointers there are besides the first of each cell.
    pub(crate) fn further_pointers(&self) -> usize {
        self.bundled.saturating_add(self.extras.len())
    }

    /// Whether cells have many back-pointers each.
    pub(crate) fn is_dense(&self) -> bool {
        self.further_pointers() >= 3 * self.len()
    }

    #[inline(always)]
    pub(crate) fn bundles(&self) -> &[Bundle] {
        &self.bundles
    }

    #[inline(always)]
    pub(crate) fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// A cell's back-pointers in three parts: its first unless a bundle has that, its extras, and
    /// which of the bundles may have more. The cells of one label and column share those bundles.
    #[inline(always)]
    pub(crate) fn parts(&self, cell: CellId) -> (Option<Pointer>, &[Pointer], Range<usize>) {
        let Some(pack) = self.pack(cell) else {
            return (Some(self.first_pointer(cell)), &[], 0..0);
        };
        let bundles = pack.bundles.start as usize..pack.bundles.end as usize;
        ((!pack.is_first_bundled).then_some(pack.first), slice(&self.extras, &pack.extras), bundles)
    }

    /// The back-pointers of a cell that are in no bundle.
    #[inline(always)]
    pub(crate) fn unbundled(&self, cell: CellId) -> impl Iterator<Item = Pointer> {
        let (first, extras, _) = self.parts(cell);
        first.into_iter().chain(extras.iter().copied())
    }

    /// The other back-pointers of a cell, as far as their production `is_wanted`.
    #[inline(always)]
    pub(crate) fn bundled(
        &self,
        cell: CellId,
        is_wanted: impl Fn(Production) -> bool,
    ) -> impl Iterator<Item = Pointer> {
        let start = self.start(cell);
        let bundles =
            self.bundles[self.parts(cell).2].iter().filter(move |it| is_wanted(it.production));
        let in_reach = bundles.take_while(move |bundle| self.runs[bundle.left].end > start);
        in_reach.filter_map(move |&Bundle { production, left, right }| {
            Some(Pointer { production, left: self.member(self.runs[left], start)?, right })
        })
    }

    /// A run's cell for a start, if it has one.
    #[inline(always)]
    pub(crate) fn member(&self, run: Run, start: u32) -> Option<CellId> {
        let inside = (run.lowest..=run.highest).contains(&start);
        let cell = inside.then(|| self.members[run.origin().wrapping_add(start) as usize]);
        cell.filter(|&cell| cell != CellId::NOTHING)
    }

    /// The cell of a run that has just one. A recogniser gives `NOTHING` for it.
    pub(in crate::chart) fn lone_member(&self, run: RunId) -> Option<CellId> {
        let run = self.runs[run];
        let member = self.members.get(run.members as usize).copied();
        (run.width() == 1).then_some(member.unwrap_or(CellId::NOTHING))
    }

    /// A run's cells from the start `lowest` on, with `NOTHING` in its gaps.
    #[inline(always)]
    pub(crate) fn members_of(&self, run: Run) -> &[CellId] {
        &self.members[run.members as usize..][..run.width()]
    }

    /// Each start that a run has a cell for, in order.
    pub(in crate::chart) fn each_start(&self, run: Run) -> impl Iterator<Item = u32> {
        let words = self.starts_of(run);
        let has = move |&start: &u32| {
            words[(start / 64 - run.lowest / 64) as usize] >> (start % 64) & 1 != 0
        };
        (run.lowest..=run.highest).filter(has)
    }

    /// A run's starts as bits, from the first of its [words](Run::words) on.
    #[inline(always)]
    pub(crate) fn starts_of(&self, run: Run) -> &[u64] {
        &self.starts[run.starts as usize..][..run.words().len()]
    }
}

#[inline(always)]
fn slice<'s, T>(all: &'s [T], range: &Range<u32>) -> &'s [T] {
    &all[range.start as usize..range.end as usize]
}
