//! The cells that some parse uses, with children before their parents.
//!
//! Every pass from the leaves up goes in this order. A cell's index in it is the cell's *slot*, and
//! the passes keep their values in vectors by slot.

use std::cmp::Reverse;
use std::ops::Range;

use super::window::Window;
use crate::chart::{CellId, Filled, Site, Store};
use crate::error::Error;
use crate::limits::Limits;
use crate::util::index::narrow;

#[derive(Debug)]
pub(super) struct Schedule {
    /// A cell's index here is its *slot*. `NOTHING` comes first, and shared leaves have its slot.
    pub(super) order: Vec<CellId>,
    /// The runs of slots whose cells are each other's descendants.
    pub(super) cycles: Vec<Range<usize>>,
    /// The back-pointers of all those cells, but for the first of each.
    further_pointers: usize,
    /// By index in the window.
    slots: Vec<u32>,
    window: Window,
}

impl Schedule {
    /// Sweeps the columns backwards, marking the children of each marked cell.
    pub(super) fn new(chart: &Filled, root: Site, limits: &Limits) -> Result<Schedule, Error> {
        let store = &chart.store;
        let start = store.start_before(root.cell, root.end);
        let window = Window::new(store, root);
        let mut schedule = Schedule {
            order: Vec::with_capacity(window.len),
            cycles: Vec::new(),
            further_pointers: 0,
            slots: vec![0; window.len],
            window,
        };
        schedule.mark(root.cell);
        for end in (start + 1..=root.end).rev().chain([0]) {
            schedule.sweep(chart, store.column(end));
            limits.check_cancel()?;
        }
        schedule.order.push(CellId::NOTHING);
        schedule.order.reverse();
        if schedule.is_dense() {
            schedule.tile(store);
        }
        if chart.engine.tables.has_cycles {
            let site = |&cell: &CellId| Site { cell, end: store.end(cell) };
            schedule.cycles = cycles(chart, &schedule.order, site);
        }
        for slot in 0..schedule.order.len() {
            let index = window.index(schedule.order[slot]);
            schedule.slots[index] = narrow(slot);
        }
        Ok(schedule)
    }

    /// Appends a column's marked cells, parents first.
    #[inline]
    fn sweep(&mut self, chart: &Filled, cells: Range<u32>) {
        let store = &chart.store;
        let first = self.order.len();
        let mut tangled = false;
        for cell in cells.rev().map(CellId) {
            if self.slots[self.window.index(cell)] == 0 {
                continue;
            }
            if store.is_packed(cell) {
                tangled |= self.take_packed(store, cell);
            } else {
                let only = store.first_pointer(cell);
                self.order.push(cell);
                self.mark(only.left);
                self.mark(only.right);
            }
        }
        if tangled {
            let place = |&cell: &CellId| (store.start(cell), Reverse((chart.rank(cell), cell)));
            self.order[first..].sort_by_cached_key(place);
        }
    }

    /// Appends a packed cell. A later back-pointer can lead to a child with a higher id, which the
    /// sweep has already passed, so such children are appended too. Returns whether there was one,
    /// in which case the column must be sorted.
    #[inline(never)]
    fn take_packed(&mut self, store: &Store, cursor: CellId) -> bool {
        let (mut tangled, mut passed, mut next) = (false, Vec::new(), Some(cursor));
        while let Some(cell) = next {
            self.order.push(cell);
            let (mut latest, mut pointers) = (CellId::NOTHING, 0);
            store.for_each_pointer(
                cell,
                #[inline(always)]
                |pointer| {
                    pointers += 1;
                    for child in [pointer.left, pointer.right] {
                        latest = latest.max(child);
                        if self.mark(child) && child > cursor {
                            passed.push(child);
                        }
                    }
                },
            );
            tangled |= latest >= cell;
            self.further_pointers += pointers - 1;
            next = passed.pop();
        }
        tangled
    }

    /// Whether cells have many back-pointers each.
    fn is_dense(&self) -> bool {
        self.further_pointers >= 3 * self.order.len()
    }

    /// Takes several columns at a time, start by start. The cells of one start have the same left
    /// children, which are then fetched from memory once for all those columns.
    fn tile(&mut self, store: &Store) {
        const COLUMNS_PER_TILE: u32 = 8;
        self.order.sort_by_cached_key(|&cell| {
            (store.end(cell) / COLUMNS_PER_TILE, Reverse(store.start(cell)))
        });
    }

    /// Returns whether the mark is new.
    #[inline(always)]
    fn mark(&mut self, cell: CellId) -> bool {
        let index = self.window.index(cell);
        std::mem::replace(&mut self.slots[index], 1) == 0
    }

    /// Whether [`slot`](Self::slot) has any answer for a cell.
    pub(super) fn is_in_window(&self, cell: CellId) -> bool {
        self.window.index(cell) < self.window.len
    }

    /// The slot of a cell that some parse uses.
    #[inline(always)]
    pub(super) fn slot(&self, cell: CellId) -> usize {
        self.slots[self.window.index(cell)] as usize
    }

    /// The slots after `NOTHING`'s, one by one or a cycle at a time, and whether each is a cycle.
    /// Within a cycle, the children of a cell's first back-pointer come before it.
    pub(super) fn blocks(&self) -> impl Iterator<Item = (Range<usize>, bool)> {
        blocks(1..self.order.len(), &self.cycles)
    }
}

/// Some indices one by one or a cycle at a time, and whether each is a cycle.
pub(super) fn blocks(
    mut all: Range<usize>,
    cycles: &[Range<usize>],
) -> impl Iterator<Item = (Range<usize>, bool)> {
    let mut cycles = cycles.iter().peekable();
    std::iter::from_fn(move || {
        let cycle = cycles.next_if(|cycle| cycle.start == all.start);
        let block = cycle.cloned().unwrap_or(all.start..all.start + 1);
        all.start = block.end;
        (block.end <= all.end).then_some((block, cycle.is_some()))
    })
}

/// The runs of an order whose members are each other's descendants.
pub(super) fn cycles<T>(
    chart: &Filled,
    order: &[T],
    site: impl Fn(&T) -> Site,
) -> Vec<Range<usize>> {
    let cycle = |member: &T| {
        let site = site(member);
        chart.is_cyclic(site.cell).then(|| (chart.span(site), chart.rank(site.cell)))
    };
    let (mut runs, mut at) = (Vec::new(), 0);
    for run in order.chunk_by(|a, b| cycle(a) == cycle(b)) {
        runs.extend(cycle(&run[0]).map(|_| at..at + run.len()));
        at += run.len();
    }
    runs
}
