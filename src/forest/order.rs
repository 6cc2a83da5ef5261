//! Putting the cells of a forest in an order with children first.
//!
//! They come in column by column, from the last. If the chart has runs, they go out by *strips* of
//! starts, the last strip first, and within a strip column by column. A child never starts before
//! its parent, so it stays before it.

use std::cmp::Reverse;
use std::ops::Range;

use crate::chart::{CellId, Filled};

/// So many starts that lie side by side are a strip, which a sweep works on at once.
pub(super) const STRIP: usize = 8;

/// Cells with parents first, and the cycles among them.
#[derive(Clone, Default)]
struct Strip {
    cells: Vec<CellId>,
    cycles: Vec<Range<usize>>,
}

pub(super) struct Order<'c> {
    chart: &'c Filled,
    /// From the first on. The last also has the empty cells.
    strips: Vec<Strip>,
    first_strip: usize,
    /// The cells of a column that have to be sorted, each with its start and rank.
    keys: Vec<(u64, Reverse<CellId>)>,
}

impl<'c> Order<'c> {
    /// For cells with these starts. With none, all are in one strip.
    pub(super) fn new(chart: &'c Filled, starts: Range<u32>) -> Self {
        let (first_strip, end) = (starts.start as usize / STRIP, starts.end as usize / STRIP);
        let strips =
            vec![Strip::default(); if starts.is_empty() { 1 } else { end - first_strip + 2 }];
        Order { chart, strips, first_strip, keys: Vec::new() }
    }

    #[inline(always)]
    fn strip(&mut self, start: u32) -> &mut Strip {
        let last = self.strips.len() - 1;
        &mut self.strips[(start as usize / STRIP).wrapping_sub(self.first_strip).min(last)]
    }

    /// Adds the cells of a column, which have parents first.
    #[inline]
    pub(super) fn add_column(&mut self, cells: impl Iterator<Item = CellId>) {
        cells.for_each(|cell| self.strip(self.chart.store.start(cell)).cells.push(cell));
    }

    /// The same for cells in any order. Most are prefixes that only wait, which need no sorting.
    pub(super) fn add_tangled_column(&mut self, cells: impl Iterator<Item = CellId>) {
        let (chart, mut keys) = (self.chart, std::mem::take(&mut self.keys));
        for cell in cells {
            let start = chart.store.start(cell);
            match chart.engine.tables.ordering(chart.store.production(cell)).only_waits {
                true => self.strip(start).cells.push(cell),
                false => keys
                    .push((u64::from(start) << 32 | u64::from(!chart.rank(cell)), Reverse(cell))),
            }
        }
        keys.sort_unstable();
        for same in keys.chunk_by(|a, b| a.0 == b.0) {
            let Reverse(first) = same[0].1;
            let Strip { cells, cycles } = self.strip(chart.store.start(first));
            cycles.extend(chart.is_cyclic(first).then(|| cells.len()..cells.len() + same.len()));
            cells.extend(same.iter().map(|key| key.1.0));
        }
        keys.clear();
        self.keys = keys;
    }

    /// `NOTHING` and then all cells, and where the cycles are among those.
    pub(super) fn finish(self) -> (Vec<CellId>, Vec<Range<usize>>) {
        let length = self.strips.iter().map(|strip| strip.cells.len()).sum::<usize>();
        let (mut order, mut all_cycles) = (Vec::with_capacity(1 + length), Vec::new());
        order.push(CellId::NOTHING);
        for Strip { cells, cycles } in self.strips.into_iter().rev() {
            order.extend(cells.iter().rev());
            let end = order.len();
            all_cycles.extend(cycles.iter().rev().map(|cycle| end - cycle.end..end - cycle.start));
        }
        (order, all_cycles)
    }
}
