//! The cells that some parse uses, children before parents: the order of every bottom-up pass.

use std::cmp::Reverse;
use std::ops::Range;

use crate::chart::{CellId, Filled, Site};
use crate::error::Error;
use crate::index::narrow;

#[derive(Debug)]
pub(super) struct Schedule {
    /// `NOTHING` comes first. A cell's index here is its *slot*.
    pub(super) order: Vec<CellId>,
    /// The runs of slots whose cells are each other's descendants.
    pub(super) cycles: Vec<Range<usize>>,
    /// The back-pointers of all those cells.
    pub(super) pointers: usize,
    /// By cell, without the columns before the root's span.
    slots: Vec<u32>,
    empties: u32,
    skipped: u32,
}

impl Schedule {
    /// Sweeps the columns backwards, marking the children of each marked cell.
    pub(super) fn new(chart: &Filled, root: Site) -> Result<Schedule, Error> {
        let store = &chart.store;
        let start = store.start_before(root.cell, root.end);
        let (empties, before) = (store.column(0).end, store.column(start).end);
        let mut schedule = Schedule {
            order: Vec::new(),
            cycles: Vec::new(),
            pointers: 0,
            slots: vec![0; (empties + store.column(root.end).end - before) as usize],
            empties,
            skipped: before - empties,
        };
        schedule.mark(root.cell);
        for end in (start + 1..=root.end).rev().chain([0]) {
            let cells = store.column(end);
            schedule.sweep(chart, cells.start.max(1)..cells.end);
            chart.engine.limits.check_cancel()?;
        }
        schedule.order.push(CellId::NOTHING);
        schedule.order.reverse();
        let length = schedule.order.len();
        schedule.cycles.reverse();
        schedule.cycles.iter_mut().for_each(|run| *run = length - run.end..length - run.start);
        for slot in 0..length {
            let index = schedule.index(schedule.order[slot]);
            schedule.slots[index] = narrow(slot);
        }
        Ok(schedule)
    }

    /// Appends a column's marked cells, parents first.
    #[inline]
    fn sweep(&mut self, chart: &Filled, cells: Range<u32>) {
        let store = &chart.store;
        let first = self.order.len();
        // Whether some child was stored after its parent, so that ids give no order.
        let mut tangled = false;
        let mut passed: Vec<CellId> = Vec::new();
        for cursor in cells.rev().map(CellId) {
            if self.slots[self.index(cursor)] == 0 {
                continue;
            }
            let mut next = Some(cursor);
            while let Some(cell) = next {
                self.order.push(cell);
                store.for_each_pointer(cell, |pointer| {
                    self.pointers += 1;
                    for child in [pointer.left, pointer.right] {
                        tangled |= child >= cell;
                        if self.mark(child) && child > cursor {
                            passed.push(child);
                        }
                    }
                });
                next = passed.pop();
            }
        }
        if tangled {
            self.untangle(chart, first);
        }
    }

    /// Sorts the cells from `first` on by span and rank, and notes their cycles.
    fn untangle(&mut self, chart: &Filled, first: usize) {
        let group = |cell: CellId| (chart.store.start(cell), Reverse(chart.rank(cell)));
        self.order[first..].sort_by_cached_key(|&cell| (group(cell), Reverse(cell)));
        if !chart.engine.tables.has_cycles {
            return;
        }
        let mut at = first;
        for run in self.order[first..].chunk_by(|&a, &b| group(a) == group(b)) {
            if chart.is_cyclic(run[0]) {
                self.cycles.push(at..at + run.len());
            }
            at += run.len();
        }
    }

    /// Returns whether the mark is new.
    #[inline(always)]
    fn mark(&mut self, cell: CellId) -> bool {
        let index = self.index(cell);
        std::mem::replace(&mut self.slots[index], 1) == 0
    }

    #[inline(always)]
    fn index(&self, cell: CellId) -> usize {
        (if cell.0 < self.empties { cell.0 } else { cell.0 - self.skipped }) as usize
    }

    /// The slot of a cell that some parse uses.
    #[inline(always)]
    pub(super) fn slot(&self, cell: CellId) -> usize {
        self.slots[self.index(cell)] as usize
    }

    /// The slots after `NOTHING`'s, one by one or a cycle at a time, and whether each is a cycle.
    /// Within a cycle, the children of a cell's first back-pointer come before it.
    pub(super) fn blocks(&self) -> impl Iterator<Item = (Range<usize>, bool)> {
        let (mut next, mut cycles) = (1, self.cycles.iter().peekable());
        std::iter::from_fn(move || {
            let cycle = cycles.next_if(|cycle| cycle.start == next);
            let block = cycle.cloned().unwrap_or(next..next + 1);
            next = block.end;
            (block.end <= self.order.len()).then_some((block, cycle.is_some()))
        })
    }
}
