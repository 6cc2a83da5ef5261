//! The cells that some parse uses, with children before their parents.
//!
//! Every pass from the leaves up goes in this order. A cell's index in it is the cell's *slot*.

use std::cmp::Reverse;
use std::ops::Range;

use super::marks::Marks;
use super::window::Window;
use crate::chart::{CellId, Filled, Site, Store};
use crate::error::Error;
use crate::limits::Limits;

/// So many starts that lie side by side are a *strip*, which a sweep works on at once.
pub(super) const STRIP: usize = 8;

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
}

impl Schedule {
    pub(super) fn new(chart: &Filled, root: Site, limits: &Limits) -> Result<Schedule, Error> {
        let (store, start) = (&chart.store, chart.store.start_before(root.cell, root.end));
        let runs_until = |end: u32| store.runs().partition_point(|run| run.end <= end);
        let (window, runs) = (Window::new(store, root), runs_until(start)..runs_until(root.end));
        let (mut marks, mut keys) =
            (Marks::new(store, window, runs.clone(), root.cell), Vec::new());
        for end in (start + 1..=root.end).rev().chain([0]) {
            let first = marks.taken.len();
            if marks.take_column(store.column(end)) {
                untangle(chart, &mut marks.taken[first..], &mut keys);
            }
            limits.check_cancel()?;
        }
        let Marks { taken: mut order, has_bundles, .. } = marks;
        order.push(CellId::NOTHING);
        order.reverse();
        if has_bundles {
            order = by_strips(store, &order, start..root.end);
        }
        let cycles = cycles(chart, &order, |&cell| cell, |&cell| store.end(cell));
        Ok(Schedule { order, cycles, window, runs: if has_bundles { runs } else { 0..0 } })
    }

    /// The bytes that it takes.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.order[..]) + size_of_val(&self.cycles[..])
    }
}

/// Puts the cells of a column in an order with parents first. Most are prefixes that only wait,
/// which need no sorting.
fn untangle(chart: &Filled, cells: &mut [CellId], keys: &mut Vec<(u64, Reverse<CellId>)>) {
    let mut waiting = 0;
    for at in 0..cells.len() {
        let cell = cells[at];
        if chart.engine.tables.only_waits(chart.store.production(cell)) {
            cells[waiting] = cell;
            waiting += 1;
        } else {
            let place = u64::from(chart.store.start(cell)) << 32 | u64::from(!chart.rank(cell));
            keys.push((place, Reverse(cell)));
        }
    }
    keys.sort_unstable();
    cells[waiting..].iter_mut().zip(keys.drain(..)).for_each(|(cell, key)| *cell = key.1.0);
}

/// The cells by their strip, from the last to the first, and otherwise in the same order. A child
/// never starts before its parent, so it stays before it.
fn by_strips(store: &Store, cells: &[CellId], span: Range<u32>) -> Vec<CellId> {
    let after_last = span.end as usize / STRIP + 1;
    let key = |cell: CellId| after_last.saturating_sub(store.start(cell) as usize / STRIP);
    let mut places = vec![0; after_last - span.start as usize / STRIP + 1];
    cells.iter().for_each(|&cell| places[key(cell)] += 1);
    places.iter_mut().fold(0, |before, place| before + std::mem::replace(place, before));
    let mut sorted = vec![CellId::NOTHING; cells.len()];
    for &cell in cells {
        let place = &mut places[key(cell)];
        sorted[*place] = cell;
        *place += 1;
    }
    sorted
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

/// The stretches of an order whose members are each other's descendants.
pub(super) fn cycles<T>(
    chart: &Filled,
    order: &[T],
    cell: impl Fn(&T) -> CellId,
    end: impl Fn(&T) -> u32,
) -> Vec<Range<usize>> {
    let (mut stretches, mut last) = (Vec::<Range<usize>>::new(), None);
    let members = order.iter().enumerate().take_while(|_| chart.engine.tables.has_cycles);
    for (at, member) in members.filter(|(_, member)| chart.is_cyclic(cell(member))) {
        let site = Site { cell: cell(member), end: end(member) };
        let cycle = Some((chart.span(site), chart.rank(site.cell)));
        match stretches.last_mut() {
            Some(open) if cycle == last => open.end = at + 1,
            _ => stretches.push(at..at + 1),
        }
        last = cycle;
    }
    stretches
}
