//! Finding the cells that some parse uses, one column at a time from the last.
//!
//! A cell is marked once one of its parents is, and is then *taken*: its own children are marked.
//! Bundles are not taken cell by cell. The starts of a label's taken cells are collected as bits, and
//! each of its bundles is held against up to 64 of them at once.

use std::ops::Range;

use super::{Values, Window};
use crate::chart::{CellId, Store};

/// Some cells of one label that have been taken, but for their bundles.
struct Pending {
    bundles: Range<usize>,
    /// Their starts, as one word of a row of bits.
    word: usize,
    starts: u64,
}

pub(crate) struct Used<'c> {
    store: &'c Store,
    is_marked: Values<bool>,
    /// The cells of a column that have been taken, parents first unless it is *tangled*.
    pub(crate) taken: Vec<CellId>,
    /// Marked cells of this column that the way down its ids has already passed.
    passed: Vec<CellId>,
    pending: Vec<Pending>,
    /// By word of the runs' starts, from `first_word` on: those whose cells bundles have marked.
    marked_members: Vec<u64>,
    first_word: usize,
}

impl<'c> Used<'c> {
    pub(crate) fn new(store: &'c Store, window: Window, runs: Range<usize>, root: CellId) -> Self {
        let runs = &store.runs()[runs];
        let first_word = runs.first().map_or(0, |run| run.starts as usize);
        let end_word = runs.last().map_or(0, |run| run.starts as usize + run.words().len());
        let mut is_marked = Values::new(window, false);
        is_marked[root] = true;
        Used {
            store,
            is_marked,
            taken: Vec::new(),
            passed: Vec::new(),
            pending: Vec::new(),
            marked_members: vec![0; end_word - first_word],
            first_word,
        }
    }

    /// Takes the marked cells of a column, and returns whether it is tangled.
    #[inline]
    pub(crate) fn take_column(&mut self, cells: Range<u32>) -> bool {
        let mut is_tangled = false;
        for cell in cells.clone().rev().map(CellId) {
            if self.is_marked[cell] {
                is_tangled |= self.take(cell, cell.0);
                while let Some(passed) = self.passed.pop() {
                    self.take(passed, cell.0);
                }
            }
        }
        while !self.pending.is_empty() {
            self.take_bundles();
            while let Some(passed) = self.passed.pop() {
                self.take(passed, cells.start);
            }
        }
        is_tangled
    }

    /// Takes a cell, where the ids from `passed` on have been passed. Returns whether a child may
    /// have been made after it.
    #[inline(always)]
    fn take(&mut self, cell: CellId, passed: u32) -> bool {
        self.taken.push(cell);
        let (first, extras, bundles) = self.store.parts(cell);
        let mut latest = CellId::NOTHING;
        for pointer in first.iter().chain(extras) {
            for child in [pointer.left, pointer.right] {
                latest = latest.max(child);
                if !std::mem::replace(&mut self.is_marked[child], true) && child.0 >= passed {
                    self.passed.push(child);
                }
            }
        }
        if bundles.is_empty() {
            return latest >= cell;
        }
        let start = self.store.start(cell) as usize;
        let (word, starts) = (start / 64, 1 << (start % 64));
        match self.pending.last_mut() {
            Some(last) if (last.bundles.start, last.word) == (bundles.start, word) => {
                last.starts |= starts
            }
            _ => self.pending.push(Pending { bundles, word, starts }),
        }
        true
    }

    #[inline(never)]
    fn take_bundles(&mut self) {
        let Used { store, is_marked, passed, pending, marked_members, first_word, .. } = self;
        pending.sort_unstable_by_key(|cells| (cells.bundles.start, cells.word));
        for same in pending.chunk_by(|a, b| (a.bundles.start, a.word) == (b.bundles.start, b.word))
        {
            let (word, starts) = (same[0].word, same.iter().fold(0, |all, it| all | it.starts));
            let lowest = word as u32 * 64 + starts.trailing_zeros();
            for bundle in &store.bundles()[same[0].bundles.clone()] {
                let run = store.runs()[bundle.left];
                if run.end <= lowest {
                    break;
                }
                let offset = word.wrapping_sub(run.words().start);
                let used = starts & store.starts_of(run).get(offset).unwrap_or(&0);
                if used == 0 {
                    continue;
                }
                let right = bundle.right;
                if !std::mem::replace(&mut is_marked[right], true) && !store.is_atom(right) {
                    passed.push(right);
                }
                let marked = &mut marked_members[run.starts as usize + offset - *first_word];
                let mut new = used & !std::mem::replace(marked, *marked | used);
                while new != 0 {
                    let member = store.member(run, word as u32 * 64 + new.trailing_zeros());
                    is_marked[member.expect("the run has this start")] = true;
                    new &= new - 1;
                }
            }
        }
        pending.clear();
    }
}
