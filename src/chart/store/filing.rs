//! Adding cells and back-pointers to a store.

use std::ops::Range;

use super::bundle::{Bundle, Run, RunId, early_bit};
use super::cells::{Pack, Store, StoredCell};
use super::coding::{Coding, Home, Template, Word};
use super::pointer::{CellId, Pointer, Production};
use crate::util::narrow;

/// How much a store has of what belongs to no one column.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::chart) struct Sizes {
    spilled: u32,
    packs: u32,
    extras: u32,
    bundles: u32,
    members: u32,
    bundled: usize,
}

impl Store {
    /// A store with `NOTHING`, and a leaf for each of a grammar's symbols.
    pub(in crate::chart) fn with_leaves(symbols: usize, labels: usize) -> Store {
        let (first_empty, coding) = (narrow(symbols + 1), Coding::new(2 * labels - symbols));
        let mut store = Store { first_empty, coding, ..Store::default() };
        store.push::<true>(Store::ANYWHERE, Pointer::childless(Production(0)));
        for symbol in 0..symbols {
            store.push::<true>(Store::ONE_BACK, Pointer::childless(Production::new(symbol)));
        }
        store
    }

    /// Goes back to the shared cells alone, keeping the memory, and makes room for so many columns
    /// of a few cells.
    pub(in crate::chart) fn reset(&mut self, shared: &Store, columns: usize) {
        if self.cells.is_empty() {
            self.clone_from(shared);
        }
        self.rewind(1);
        self.shrink(shared.sizes());
        self.columns.reserve(columns);
        self.cells.reserve(4 * columns);
    }

    /// Drops the cells and the runs from the column `end` on. A recogniser has nothing else.
    pub(in crate::chart) fn rewind(&mut self, end: u32) {
        self.columns.truncate(end as usize);
        self.cells.truncate(self.columns[end as usize - 1] as usize);
        while let Some(dropped) = self.runs.pop_if(|run| run.end >= end) {
            self.starts.truncate(dropped.starts as usize);
        }
    }

    #[inline]
    pub(in crate::chart) fn sizes(&self) -> Sizes {
        Sizes {
            spilled: self.spilled.len() as u32,
            packs: self.packs.len() as u32,
            extras: self.extras.len() as u32,
            bundles: self.bundles.len() as u32,
            members: self.members.len() as u32,
            bundled: self.bundled,
        }
    }

    /// Drops the back-pointers of columns that have been [rewound](Self::rewind).
    pub(in crate::chart) fn shrink(&mut self, sizes: Sizes) {
        self.spilled.truncate(sizes.spilled as usize);
        self.packs.truncate(sizes.packs as usize);
        self.extras.truncate(sizes.extras as usize);
        self.bundles.truncate(sizes.bundles as usize);
        self.members.truncate(sizes.members as usize);
        self.bundled = sizes.bundled;
    }

    /// Whether ids still fit in their words.
    pub(in crate::chart) fn has_room(&self) -> bool {
        self.cells.len().max(self.members.len()) <= Store::MOST_ENTRIES
    }

    /// The id that the next cell gets.
    #[inline(always)]
    pub(in crate::chart) fn next_id(&self) -> CellId {
        CellId(self.cells.len() as u32)
    }

    /// Adds a cell. Unless `RECORD` is set, it keeps no children.
    #[inline(always)]
    pub(in crate::chart) fn push<const RECORD: bool>(
        &mut self,
        start: u32,
        pointer: Pointer,
    ) -> CellId {
        let id = self.next_id();
        let word =
            if RECORD { self.word(id, pointer) } else { Coding::childless(pointer.production) };
        self.cells.push(StoredCell { word, start });
        id
    }

    #[inline(always)]
    fn word(&mut self, cell: CellId, pointer: Pointer) -> Word {
        debug_assert!(pointer.left <= cell && pointer.right <= cell, "children are stored first");
        self.coding.encode(cell, pointer).unwrap_or_else(|| {
            self.spilled.push(pointer);
            Word::spilled(self.spilled.len() - 1)
        })
    }

    /// A back-pointer of `cell` whose children are shared or in its column, for other cells that
    /// have the same children or those at the same distance.
    pub(in crate::chart) fn template(&self, cell: CellId, pointer: Pointer) -> Option<Template> {
        self.coding.template(cell, pointer, |child| self.is_shared(child))
    }

    /// Adds a whole column, as the start and the template of each cell.
    #[inline(always)]
    pub(in crate::chart) fn push_column(&mut self, cells: impl Iterator<Item = (u32, Template)>) {
        self.cells
            .extend(cells.map(|(start, template)| StoredCell { word: template.word(), start }));
        self.columns.push(self.next_id().0);
    }

    /// Gives such a cell the left cell that its template lacks, and returns whether that fits.
    #[inline(always)]
    pub(in crate::chart) fn add_left(
        &mut self,
        cell: CellId,
        template: Template,
        left: CellId,
    ) -> bool {
        let whole = self.coding.with_left(cell, template, left);
        whole.map(|whole| self.cells[cell].word = whole.word()).is_some()
    }

    /// Gives such a cell a whole back-pointer in place of its template.
    #[inline(never)]
    pub(in crate::chart) fn set_first_pointer(&mut self, cell: CellId, pointer: Pointer) {
        self.cells[cell].word = self.word(cell, pointer);
    }

    /// Adds the cells that a bundle makes. They share a pack, whose index it returns.
    #[inline(always)]
    pub(in crate::chart) fn push_bundled<const RECORD: bool>(
        &mut self,
        Bundle { production, left, right }: Bundle,
        starts: impl Iterator<Item = u32>,
    ) -> Option<usize> {
        let pack = RECORD.then(|| {
            let first = Pointer { production, left: CellId(self.runs[left].origin()), right };
            self.packs.push(Pack { first, is_first_bundled: true, extras: 0..0, bundles: 0..0 });
            self.packs.len() - 1
        });
        let word = pack.map_or(Coding::childless(production), Word::pack);
        self.cells.extend(starts.map(|start| StoredCell { word, start }));
        pack
    }

    /// Adds a run of the last column, which has no members yet.
    #[inline]
    pub(in crate::chart) fn push_run<const RECORD: bool>(
        &mut self,
        lowest: u32,
        highest: u32,
    ) -> RunId {
        let (members, starts) = (narrow(self.members.len()), narrow(self.starts.len()));
        let run =
            Run { lowest, highest, end: narrow(self.columns.len() - 1), members, starts, early: 0 };
        self.starts.resize(self.starts.len() + run.words().len(), 0);
        if RECORD {
            self.members.resize(self.members.len() + run.width(), CellId::NOTHING);
        }
        self.runs.push(run);
        RunId::new(self.runs.len() - 1)
    }

    /// Gives a run some of its cells, each with its start.
    #[inline(always)]
    pub(in crate::chart) fn add_members<const RECORD: bool>(
        &mut self,
        run: RunId,
        cells: impl Iterator<Item = (CellId, u32)>,
    ) {
        let run = &mut self.runs[run];
        let (mut early, lowest) = (run.early, run.lowest);
        let members = if RECORD { &mut self.members[run.members as usize..] } else { &mut [] };
        let starts = &mut self.starts[run.starts as usize..];
        for (cell, start) in cells {
            debug_assert!((lowest..=run.highest).contains(&start));
            early |= early_bit(start);
            if start >= 63 {
                starts[(start / 64 - lowest / 64) as usize] |= 1 << (start % 64);
            }
            if RECORD {
                members[(start - lowest) as usize] = cell;
            }
        }
        starts[0] |= early & !Run::LATE;
        run.early = early;
    }

    /// The pack of a cell that a bundle did not make. It is made if the cell has none.
    pub(in crate::chart) fn pack_mut(&mut self, cell: CellId) -> &mut Pack {
        self.own_pack(cell, 0)
    }

    /// The pack of a cell. It gets a new one if it has none, or shares one before `first_own`.
    #[inline(always)]
    fn own_pack(&mut self, cell: CellId, first_own: usize) -> &mut Pack {
        let pack = match self.cells[cell].word.home() {
            Home::Pack(own) if own >= first_own => return &mut self.packs[own],
            Home::Pack(shared) => self.packs[shared].clone(),
            _ => {
                let first = self.first_pointer(cell);
                Pack { first, is_first_bundled: false, extras: 0..0, bundles: 0..0 }
            }
        };
        self.cells[cell].word = Word::pack(self.packs.len());
        self.packs.push_mut(pack)
    }

    /// Files the bundles of one label of the open column, with the shared packs of the cells that
    /// they made, and returns where they are.
    pub(in crate::chart) fn file_bundles(
        &mut self,
        bundles: &[Bundle],
        are_sorted: bool,
        shared_packs: &[usize],
    ) -> Range<u32> {
        let first = self.bundles.len();
        self.bundles.extend_from_slice(bundles);
        let width = |at: usize| self.runs[bundles[at].left].width();
        // The sum is cubic in the tokens, which can be too much for 32 bits.
        let pointers = bundles.len().saturating_mul(width(bundles.len() / 2));
        self.bundled = self.bundled.saturating_add(pointers);
        if !are_sorted {
            self.bundles[first..].sort_by_key(|bundle| !self.runs[bundle.left].end);
        }
        let filed = narrow(first)..narrow(self.bundles.len());
        shared_packs.iter().for_each(|&pack| self.packs[pack].bundles = filed.clone());
        filed
    }

    /// Files further back-pointers under their cells, keeping their order, and empties the list.
    pub(in crate::chart) fn file_extras(&mut self, extras: &mut Vec<(CellId, Pointer)>) {
        // A counting sort: each pack's range first counts its pointers, then grows over them.
        let (first_own, mut next) = (self.packs.len(), narrow(self.extras.len()));
        debug_assert!(extras.iter().all(|it| self.parts(it.0).1.is_empty()), "filed once");
        for &(cell, _) in extras.iter() {
            self.own_pack(cell, first_own).extras.end += 1;
        }
        for pack in &mut self.packs[first_own..] {
            next += std::mem::replace(&mut pack.extras, next..next).end;
        }
        self.extras.extend(extras.iter().map(|extra| extra.1));
        for (cell, pointer) in extras.drain(..) {
            let range = &mut self.own_pack(cell, first_own).extras;
            let place = range.end as usize;
            range.end += 1;
            self.extras[place] = pointer;
        }
    }
}
