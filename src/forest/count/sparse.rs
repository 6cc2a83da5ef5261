//! Counting cell by cell: machine words for the counts that fit, big integers for the rest.

use num_bigint::BigUint;

use super::number::check_digits;
use crate::chart::{CellId, Filled, Site};
use crate::forest::schedule::{Window, span_of};
use crate::util::{Magnitude, narrow};
use crate::{Limit, Limits, Result};

/// The estimate of a large count, its uses, its big integer, and the way down to it.
const BYTES_PER_LARGE: usize = 64;
const UNKNOWN: u32 = 0;
/// The least count that is not small.
const LARGE: u32 = 1 << 31;

/// What is known of one cell's count.
#[derive(Clone, Copy)]
pub(super) enum Known {
    Small(u32),
    /// Its index among the large counts.
    Large(usize),
}

/// The small counts of a forest without cycles, and a close estimate of the large ones.
pub(super) struct Estimate<'c> {
    chart: &'c Filled,
    limits: &'c Limits,
    window: Window,
    /// By index in the window: a small count, `UNKNOWN`, or `LARGE` plus a large one's index.
    counts: Vec<u32>,
    /// Children before parents.
    large: Vec<(CellId, Magnitude)>,
}

impl<'c> Estimate<'c> {
    pub(super) fn new(chart: &'c Filled, root: Site, limits: &'c Limits) -> Result<Self> {
        let window = Window::new(&chart.store, &span_of(&chart.store, root));
        let mut estimate = Estimate { chart, limits, window, counts: vec![1], large: Vec::new() };
        limits.check_room(estimate.bytes())?;
        if chart.span(root).start == 0 {
            estimate.sweep();
        }
        estimate.counts.resize(window.len, UNKNOWN);
        estimate.descend(root.cell)?;
        Ok(estimate)
    }

    /// Counts the cells in the order in which they were made. That is quick, and it works for every
    /// cell whose count is small and whose children were all made before it.
    fn sweep(&mut self) {
        let (store, counts) = (&self.chart.store, &mut self.counts);
        let skipped = store.first_empty - 1;
        counts.reserve(self.window.len);
        for cell in (store.first_empty..).take(self.window.len - 1).map(CellId) {
            let of = |cell: CellId| {
                counts.get(cell.0.saturating_sub(skipped) as usize).copied().unwrap_or(UNKNOWN)
            };
            let first = store.first_pointer(cell);
            let mut count = product(of(first.left), of(first.right));
            if store.is_packed(cell) {
                let (_, extras, bundles) = store.parts(cell);
                let mut is_known = count > 0 && bundles.is_empty();
                for extra in extras {
                    let more = product(of(extra.left), of(extra.right));
                    is_known &= more > 0;
                    count = count.saturating_add(more);
                }
                count *= u64::from(is_known);
            }
            counts.push(small(count).unwrap_or(UNKNOWN));
        }
    }

    /// Settles the unknown cells under `root`, each after its children.
    fn descend(&mut self, root: CellId) -> Result<()> {
        let store = &self.chart.store;
        let mut todo = Vec::from_iter((self.entry(root) == UNKNOWN).then_some(root));
        while let Some(&cell) = todo.last() {
            if self.entry(cell) != UNKNOWN {
                todo.pop();
                continue;
            }
            self.limits.check_cancel()?;
            let (waiting, mut count) = (todo.len(), 0u64);
            store.for_each_pointer(cell, |pointer| {
                let [left, right] = [self.entry(pointer.left), self.entry(pointer.right)];
                if left == UNKNOWN {
                    todo.push(pointer.left);
                }
                if right == UNKNOWN {
                    todo.push(pointer.right);
                }
                // The entry of a large child is at least `LARGE`, so this sum becomes large too.
                count = count.saturating_add(product(left, right));
            });
            if todo.len() == waiting {
                let entry = small(count).map_or_else(|| self.add_large(cell), Ok)?;
                self.counts[self.window.index(cell)] = entry;
                todo.pop();
            }
        }
        Ok(())
    }

    /// Returns the cell's entry in `counts`.
    fn add_large(&mut self, cell: CellId) -> Result<u32> {
        let size_of = |known: Known| match known {
            Known::Small(count) => Magnitude::new(count.into()),
            Known::Large(index) => self.large[index].1,
        };
        let mut size = Magnitude::ZERO;
        self.for_each_product(cell, |[left, right]| size += size_of(left) * size_of(right));
        check_digits(self.limits, size.log2())?;
        self.large.push((cell, size.normal()));
        self.limits.check_room(self.bytes())?;
        Ok(LARGE + narrow(self.large.len() - 1))
    }

    #[inline(always)]
    fn entry(&self, cell: CellId) -> u32 {
        self.counts[self.window.index(cell)]
    }

    /// The count of a cell in the forest.
    #[inline(always)]
    pub(super) fn known(&self, cell: CellId) -> Known {
        let entry = self.entry(cell);
        debug_assert!(entry != UNKNOWN, "every cell of the forest has been counted");
        entry.checked_sub(LARGE).map_or(Known::Small(entry), |index| Known::Large(index as usize))
    }

    #[inline(always)]
    fn for_each_product(&self, cell: CellId, mut visit: impl FnMut([Known; 2])) {
        let store = &self.chart.store;
        store.for_each_pointer(cell, |p| visit([self.known(p.left), self.known(p.right)]));
    }

    /// What it takes to count, besides the digits.
    fn bytes(&self) -> usize {
        self.window.len * size_of::<u32>() + self.large.len() * BYTES_PER_LARGE
    }

    /// The large counts. Unless all are to be kept, each but the root's is freed after its last
    /// use, or a long list would hold a long number for each of its prefixes.
    pub(super) fn large_counts(&self, keep_all: bool) -> Result<Vec<BigUint>> {
        let limits = self.limits.beside_more(self.bytes());
        let mut uses = vec![0usize; self.large.len()];
        if keep_all {
            let bits: f64 = self.large.iter().map(|(_, size)| size.log2()).sum();
            limits.check(Limit::Memory, (bits / 8.0) as usize)?;
            uses.fill(usize::MAX);
        } else {
            for &(cell, _) in &self.large {
                self.for_each_product(cell, |pair| large(pair).for_each(|used| uses[used] += 1));
            }
        }

        let mut counts: Vec<BigUint> = Vec::with_capacity(self.large.len());
        let mut held_bits = 0;
        for &(cell, size) in &self.large {
            limits.check_memory((held_bits + size.log2() as u64) as usize / 8)?;
            let mut sum = BigUint::ZERO;
            self.for_each_product(cell, |pair| {
                let term = match pair {
                    [Known::Small(a), Known::Small(b)] => product(a, b).into(),
                    [Known::Large(a), Known::Small(b)] | [Known::Small(b), Known::Large(a)] => {
                        &counts[a] * b
                    }
                    [Known::Large(a), Known::Large(b)] => &counts[a] * &counts[b],
                };
                sum = std::mem::take(&mut sum) + term;
                for used in large(pair) {
                    uses[used] -= 1;
                    if uses[used] == 0 {
                        held_bits -= std::mem::take(&mut counts[used]).bits();
                    }
                }
            });
            held_bits += sum.bits();
            counts.push(sum);
        }
        Ok(counts)
    }
}

impl Known {
    /// The count itself, which is taken out of `large` if it is there.
    pub(super) fn take(self, large: &mut [BigUint]) -> BigUint {
        match self {
            Known::Small(count) => count.into(),
            Known::Large(index) => std::mem::take(&mut large[index]),
        }
    }
}

#[inline(always)]
fn product(left: u32, right: u32) -> u64 {
    u64::from(left) * u64::from(right)
}

#[inline(always)]
fn small(count: u64) -> Option<u32> {
    (count < u64::from(LARGE)).then_some(count as u32)
}

/// The indices of those of two counts that are large.
fn large(pair: [Known; 2]) -> impl Iterator<Item = usize> {
    pair.into_iter().filter_map(|known| match known {
        Known::Small(_) => None,
        Known::Large(index) => Some(index),
    })
}
