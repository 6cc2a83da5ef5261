//! The cells that some parse uses, with children before their parents.
//!
//! Every pass from the leaves up goes in this [`order`]. A cell's index in it is the
//! cell's *slot*.

pub(super) mod lanes;
mod order;
pub(super) mod used;
pub(super) mod window;

pub(crate) use lanes::{Lanes, STRIP};
pub(crate) use window::{Values, Window};

use std::ops::Range;

use crate::chart::{CellId, Filled, Site, Store};
use crate::{Limits, Result};
use order::Order;
use used::Used;

/// A whole chart is swept only if its forest has at least one in so many of its back-pointers.
const LEAST_SHARE: usize = 512;

#[derive(Debug)]
pub(super) struct Schedule {
    /// `NOTHING` comes first, and stands for the shared leaves too.
    pub(super) order: Vec<CellId>,
    /// The stretches of slots whose cells are each other's descendants. Within one, the children
    /// of a cell's first back-pointer come before it.
    pub(super) cycles: Vec<Range<usize>>,
    pub(super) window: Window,
    /// The runs that the forest's bundles can have.
    pub(super) runs: Range<usize>,
    pub(super) lanes: Lanes,
}

impl Schedule {
    pub(super) fn new(chart: &Filled, root: Site, limits: &Limits) -> Result<Schedule> {
        let store = &chart.store;
        let span = span_of(store, root);
        let mut used = Used::new(store, Window::new(store, &span), runs(store, &span), root.cell);
        Schedule::of_columns(chart, span, limits, |order, cells| match used.take_column(cells) {
            true => order.add_tangled_column(used.taken.drain(..)),
            false => order.add_column(used.taken.drain(..)),
        })
    }

    /// Every cell of the chart, whether or not a parse uses it, if that is likely to save time.
    /// In a dense chart most are used, and finding out which costs as much as a sweep.
    pub(super) fn of_whole_chart(
        chart: &Filled,
        root: Site,
        limits: &Limits,
    ) -> Result<Option<Schedule>> {
        let store = &chart.store;
        if chart.outcome.root != Some(root.cell)
            || !store.is_dense()
            || !holds_pointers(store, root.cell, store.further_pointers() / LEAST_SHARE)
        {
            return Ok(None);
        }
        Schedule::of_all_cells(chart, span_of(store, root), limits).map(Some)
    }

    /// Every cell that ends within a span which begins with the text.
    pub(super) fn of_all_cells(
        chart: &Filled,
        span: Range<u32>,
        limits: &Limits,
    ) -> Result<Schedule> {
        let add = |order: &mut Order<'_>, cells: Range<u32>| {
            order.add_tangled_column(cells.rev().map(CellId))
        };
        Schedule::of_columns(chart, span, limits, add)
    }

    /// Lets `add` choose among the cells of each column, from the last to that of the empty cells.
    fn of_columns(
        chart: &Filled,
        span: Range<u32>,
        limits: &Limits,
        mut add: impl FnMut(&mut Order<'_>, Range<u32>),
    ) -> Result<Schedule> {
        let store = &chart.store;
        let window = Window::new(store, &span);
        let runs = runs(store, &span);
        limits.check_room(window.len * (1 + 2 * size_of::<CellId>()))?;
        let lanes = Lanes::new(store, &store.runs()[runs.clone()], span.clone());
        let mut order = Order::new(chart, &lanes);
        for end in (span.start + 1..=span.end).rev().chain([0]) {
            add(&mut order, store.column(end));
            limits.check_cancel()?;
        }
        let (order, cycles) = order.finish();
        Ok(Schedule { order, cycles, window, runs, lanes })
    }

    /// The bytes that it takes.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.order[..]) + size_of_val(&self.cycles[..]) + self.lanes.bytes()
    }
}

pub(super) fn span_of(store: &Store, root: Site) -> Range<u32> {
    store.start_before(root.cell, root.end)..root.end
}

/// The runs that end within a span.
fn runs(store: &Store, span: &Range<u32>) -> Range<usize> {
    let until = |end: u32| store.runs().partition_point(|run| run.end <= end);
    until(span.start)..until(span.end)
}

/// Whether the forest under `root` has more than so many back-pointers. It visits no more.
fn holds_pointers(store: &Store, root: CellId, wanted: usize) -> bool {
    let (mut seen, mut todo, mut found) = (vec![false; store.len()], vec![root], 0);
    while let Some(cell) = todo.pop().filter(|_| found <= wanted) {
        store.for_each_pointer(cell, |pointer| {
            found += 1;
            for child in [pointer.left, pointer.right] {
                if !std::mem::replace(&mut seen[child], true) {
                    todo.push(child);
                }
            }
        });
    }
    found > wanted
}
