//! Putting the cells of a forest in an order with children first.
//!
//! They come in column by column, from the last. If the chart has runs, they go out by *strips* of
//! starts, the last strip first, and within a strip column by column. A child never starts before
//! its parent, so it stays before it.

use std::cmp::Reverse;
use std::ops::Range;

use super::{Lanes, STRIP};
use crate::chart::{CellId, Filled};

/// Cells with parents first, and the cycles among them.
#[derive(Clone, Default)]
struct Strip {
    cells: Vec<CellId>,
    cycles: Vec<Range<usize>>,
}

pub(crate) struct Order<'c> {
    chart: &'c Filled,
    /// From the first on. The last also has the empty cells.
    strips: Vec<Strip>,
    lanes: &'c Lanes,
    /// The cells of a column that have to be sorted, each with its start and rank.
    keys: Vec<(u64, Reverse<CellId>)>,
}

impl<'c> Order<'c> {
    pub(crate) fn new(chart: &'c Filled, lanes: &'c Lanes) -> Self {
        let strips = vec![Strip::default(); lanes.starts.len() + 1];
        Order { chart, strips, lanes, keys: Vec::new() }
    }

    #[inline(always)]
    fn strip(&mut self, start: u32) -> &mut Strip {
        &mut self.strips[self.lanes.of(start) / STRIP]
    }

    /// Adds the cells of a column, which have parents first.
    #[inline]
    pub(crate) fn add_column(&mut self, cells: impl Iterator<Item = CellId>) {
        cells.for_each(|cell| self.strip(self.chart.store.start(cell)).cells.push(cell));
    }

    /// The same for cells in any order. Most are prefixes that only wait, which need no sorting.
    pub(crate) fn add_tangled_column(&mut self, cells: impl Iterator<Item = CellId>) {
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
    pub(crate) fn finish(self) -> (Vec<CellId>, Vec<Range<usize>>) {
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
