//! Numbering the starts that runs have, so that a sweep wastes no lane on the others.
//!
//! In `n + n + n` every operand starts at an even position. So the starts 0, 2 and 4 get the lanes
//! 0, 1 and 2. Any other position shares the lane of the next start, which keeps them all in order.

use std::ops::Range;

use crate::chart::{Run, Store};
use crate::util::narrow;

/// So many lanes that lie side by side are a strip, which a sweep works on at once.
pub(crate) const STRIP: usize = 8;

#[derive(Debug, Default)]
pub(crate) struct Lanes {
    first: u32,
    /// By position, from `first` on. Empty if there are no runs.
    of_position: Vec<u32>,
    /// By strip: the start of each lane, or `u32::MAX`.
    pub(crate) starts: Vec<[u32; STRIP]>,
}

impl Lanes {
    /// For the starts that some runs have within a span.
    pub(crate) fn new(store: &Store, runs: &[Run], span: Range<u32>) -> Lanes {
        if runs.is_empty() {
            return Lanes::default();
        }
        let first_word = span.start as usize / 64;
        let mut union = vec![0u64; span.end as usize / 64 + 1 - first_word];
        for &run in runs {
            let words = run.words().zip(store.starts_of(run));
            for (word, bits) in words.skip(first_word.saturating_sub(run.words().start)) {
                union[word - first_word] |= bits;
            }
        }
        let (mut starts, mut of_position) = (Vec::new(), Vec::with_capacity(span.len()));
        for position in span.clone() {
            of_position.push(narrow(starts.len()));
            let is_start = union[position as usize / 64 - first_word] >> (position % 64) & 1 == 1;
            starts.extend(is_start.then_some(position));
        }
        starts.resize((starts.len() + 1).next_multiple_of(STRIP), u32::MAX);
        Lanes { first: span.start, of_position, starts: starts.as_chunks().0.to_vec() }
    }

    /// The lane of a cell's start. An empty cell's is in no strip, and comes after all others.
    #[inline(always)]
    pub(crate) fn of(&self, start: u32) -> usize {
        let known = self.of_position.get(start.wrapping_sub(self.first) as usize);
        known.map_or(self.starts.len() * STRIP, |&lane| lane as usize)
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.of_position[..]) + size_of_val(&self.starts[..])
    }
}
