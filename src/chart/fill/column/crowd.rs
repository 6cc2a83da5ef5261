//! A *crowd* indexes the cells of a label that has many in the open column.
//!
//! It finds a cell by its start in one step. It also keeps the starts that runs have given the
//! label as a row of bits, called its *union*, so that a run can be tested against all at once.

use std::ops::Range;

use pulp::Arch;
use rustc_hash::FxHashMap;

use super::union::adds_any;
use crate::chart::compile::Tables;
use crate::chart::store::{Bundle, CellId, Production, Run, Store};
use crate::grammar::State;

/// Cells of longer spans are hashed, so that a few starts far apart do not take a long row.
const LONGEST_IN_ROW: u32 = 4096;

/// What most bundles need comes first, in one cache line.
#[derive(Clone, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Crowd {
    pub(crate) bundles: Vec<Bundle>,
    /// The starts that runs have given the label.
    starts: Vec<u64>,
    /// The [early](Run::early) starts that it lacks, and always the bit of the late ones.
    pub(crate) lacks_early: u64,
    /// The cells by the length of their span. The row is not cleared between columns: an entry
    /// from an earlier column has a lower id than this column's first cell.
    row: Vec<CellId>,
    longer: FxHashMap<u32, CellId>,
    /// The words of `starts` that may not be zero.
    touched: Option<Range<usize>>,
    /// The packs that the cells which bundles made share.
    pub(crate) shared_packs: Vec<usize>,
    /// The cells that were there before a bundle reached them.
    pub(crate) joined: Vec<CellId>,
}

impl Crowd {
    /// The cell over the last `length` tokens, in the column that begins with `first_cell`.
    #[inline(always)]
    pub(crate) fn get(&self, length: u32, first_cell: CellId) -> Option<CellId> {
        if length > LONGEST_IN_ROW {
            return self.longer.get(&length).copied();
        }
        self.row.get(length as usize).copied().filter(|&cell| cell >= first_cell)
    }

    /// The same, but if there is none, `new` becomes that cell.
    #[inline(always)]
    pub(crate) fn get_or_insert(
        &mut self,
        length: u32,
        first_cell: CellId,
        new: CellId,
    ) -> Option<CellId> {
        match self.row.get_mut(length as usize) {
            Some(&mut known) if known >= first_cell => return Some(known),
            Some(place) => *place = new,
            None if let Some(&known) = self.longer.get(&length) => return Some(known),
            None => self.insert_past_row(length, new),
        }
        None
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, length: u32, cell: CellId) {
        match self.row.get_mut(length as usize) {
            Some(place) => *place = cell,
            None => self.insert_past_row(length, cell),
        }
    }

    #[inline(never)]
    fn insert_past_row(&mut self, length: u32, cell: CellId) {
        if length > LONGEST_IN_ROW {
            self.longer.insert(length, cell);
        } else {
            self.row.resize(length as usize, CellId::NOTHING);
            self.row.push(cell);
        }
    }

    /// Whether the union lacks any of a run's starts.
    #[inline(always)]
    pub(crate) fn lacks_any(&self, arch: Arch, run: Run, store: &Store) -> bool {
        let known = self.starts.get(run.words());
        known.is_none_or(|known| adds_any(arch, known, store.starts_of(run)))
    }

    /// Makes room in the union for some words, and returns the bytes that this took.
    pub(crate) fn touch(&mut self, words: Range<usize>) -> usize {
        let added = words.end.saturating_sub(self.starts.len());
        self.starts.resize(self.starts.len() + added, 0);
        let touched = self.touched.get_or_insert(words.clone());
        *touched = touched.start.min(words.start)..touched.end.max(words.end);
        added * size_of::<u64>()
    }

    /// Adds one word of starts to the union, and returns those that are new to it.
    #[inline(always)]
    pub(crate) fn unite(&mut self, word: usize, more: u64) -> u64 {
        debug_assert!(self.touched.as_ref().is_some_and(|touched| touched.contains(&word)));
        let new = more & !self.starts[word];
        self.starts[word] |= more;
        self.lacks_early = !self.starts[0] | Run::LATE;
        new
    }

    /// Files the bundles, and makes ready for another label. The cells that joined them are added
    /// to `joined`, each with the place of those bundles.
    pub(crate) fn close(
        &mut self,
        store: &mut Store,
        are_sorted: bool,
        joined: &mut Vec<(CellId, Range<u32>)>,
    ) {
        if !self.longer.is_empty() {
            // Clearing takes as long as the table is large, so one large column must not slow the rest.
            let used = self.longer.len();
            self.longer.clear();
            self.longer.shrink_to(4 * used);
        }
        let Some(touched) = self.touched.take() else { return };
        self.starts[touched].fill(0);
        if self.bundles.is_empty() {
            return;
        }
        let filed = store.file_bundles(&self.bundles, are_sorted, &self.shared_packs);
        joined.extend(self.joined.drain(..).map(|cell| (cell, filed.clone())));
        self.bundles.clear();
        self.shared_packs.clear();
    }

    /// Forgets cells that have been dropped, whose ids would pass for new ones.
    pub(crate) fn forget(&mut self) {
        self.row.clear();
    }
}

/// Where the bundles go that reach one state in the open column.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Route {
    pub(crate) stamp: u32,
    /// The crowd of the nonterminal that it completes, and that of the state itself. Each is no index
    /// if the next token cannot follow it.
    pub(crate) completes: u32,
    pub(crate) continues: u32,
}

impl Route {
    /// Each crowd's index, with the production of its bundles.
    #[inline(always)]
    pub(crate) fn ways(self, tables: &Tables, target: State) -> [(usize, Production); 2] {
        let prefix = tables.extension(target);
        [(self.completes as usize, tables.completion(target)), (self.continues as usize, prefix)]
    }
}
