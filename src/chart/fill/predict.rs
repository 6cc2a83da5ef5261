//! The left-corner filter: which nonterminals are worth starting at a position.
//!
//! If a prefix waits for `VP`, and a `VP` can begin with a `V`, then `V` is a *left corner* of `VP`,
//! and the position *predicts* both. A rule is begun only where its nonterminal is predicted.
//!
//! Each set of predictions is a row of bits. It is made when it is first needed, and is kept for later
//! columns and sentences.

use rustc_hash::FxHashMap;

use crate::chart::compile::Tables;
use crate::util::narrow;

/// Between sentences, a cache of more words than this is dropped.
const MOST_KEPT_WORDS: usize = 1 << 18;

/// Where a set's row starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Predicted(pub(super) u32);

impl Predicted {
    pub(super) const NONE: Predicted = Predicted(0);
}

#[derive(Debug, Default)]
pub(super) struct Predictions {
    width: usize,
    /// The rows of all sets, one after another. The first is empty, and the second is full.
    rows: Vec<u64>,
    /// By nonterminal number: its left corners at any depth, or `NONE` if not yet known.
    corners: Vec<Predicted>,
    unions: FxHashMap<(Predicted, u32), Predicted>,
    /// How often the cache has been made anew.
    pub(super) generation: u64,
    /// How much of `rows` earlier sentences made, which this one is not charged for.
    inherited: usize,
}

impl Predictions {
    /// Makes ready for a sentence.
    pub(super) fn reset(&mut self, tables: &Tables) {
        if self.rows.is_empty() || self.rows.len() > MOST_KEPT_WORDS + 2 * self.width {
            let nonterminals = tables.left_corners.len();
            let width = nonterminals.div_ceil(64);
            let rows = [vec![0; width], vec![u64::MAX; width]].concat();
            let corners = vec![Predicted::NONE; nonterminals];
            let generation = self.generation + 1;
            *self = Predictions { width, rows, corners, generation, ..Predictions::default() };
        }
        self.inherited = self.rows.len();
    }

    pub(super) fn everything(&self) -> Predicted {
        Predicted(narrow(self.width))
    }

    #[inline(always)]
    pub(super) fn contains(&self, set: Predicted, number: u32) -> bool {
        self.rows[(set.0 + number / 64) as usize] >> (number % 64) & 1 != 0
    }

    /// The set with a nonterminal and its left corners added. The number of a terminal is
    /// `u32::MAX`, and adds nothing.
    #[inline(always)]
    pub(super) fn with(&mut self, set: Predicted, number: u32, tables: &Tables) -> Predicted {
        match self.corners.get(number as usize) {
            None => set,
            Some(&known) if set == Predicted::NONE && known != Predicted::NONE => known,
            Some(_) if self.contains(set, number) => set,
            Some(_) => self.union(set, number, tables),
        }
    }

    #[inline(never)]
    fn union(&mut self, set: Predicted, number: u32, tables: &Tables) -> Predicted {
        if let Some(&known) = self.unions.get(&(set, number)) {
            return known;
        }
        if self.corners[number as usize] == Predicted::NONE {
            self.corners[number as usize] = self.search_corners(number, tables);
        }
        let mut union = self.corners[number as usize];
        if set != Predicted::NONE {
            let corners = std::mem::replace(&mut union, self.copy(set));
            self.add_to_last(corners);
        }
        self.unions.insert((set, number), union);
        union
    }

    fn search_corners(&mut self, root: u32, tables: &Tables) -> Predicted {
        let set = self.copy(Predicted::NONE);
        let mut todo = vec![root];
        while let Some(number) = todo.pop() {
            if self.contains(set, number) {
                continue;
            }
            match self.corners[number as usize] {
                Predicted::NONE => {
                    self.rows[(set.0 + number / 64) as usize] |= 1 << (number % 64);
                    todo.extend(tables.left_corners.get(number as usize));
                }
                known => self.add_to_last(known),
            }
        }
        set
    }

    fn copy(&mut self, set: Predicted) -> Predicted {
        let copy = Predicted(narrow(self.rows.len()));
        self.rows.extend_from_within(set.0 as usize..set.0 as usize + self.width);
        copy
    }

    fn add_to_last(&mut self, set: Predicted) {
        let last = self.rows.len() - self.width;
        let (earlier, row) = self.rows.split_at_mut(last);
        row.iter_mut().zip(&earlier[set.0 as usize..]).for_each(|(word, more)| *word |= more);
    }

    /// The bytes that this sentence added.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.rows[self.inherited..])
    }
}
