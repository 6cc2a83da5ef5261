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
pub(super) const STRIP: usize = 16;

/// A whole chart is swept only if its forest has at least one in so many of its back-pointers.
const LEAST_SHARE: usize = 128;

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
        let (mut schedule, mut keys) = (Schedule::empty(&chart.store, root), Vec::new());
        limits.check_room(schedule.window.len * (1 + 2 * size_of::<CellId>()))?;
        let mut marks = Marks::new(&chart.store, schedule.window, schedule.runs.clone(), root.cell);
        for end in columns(chart, root) {
            let first = marks.taken.len();
            if marks.take_column(chart.store.column(end)) {
                untangle(chart, &mut marks.taken[first..], &mut keys);
            }
            limits.check_cancel()?;
        }
        if !marks.has_bundles {
            schedule.runs = 0..0;
        }
        Ok(schedule.finish(chart, root, marks.taken))
    }

    /// Every cell of the chart, whether or not a parse uses it, if that is likely to save time.
    /// In a dense chart most are used, and finding out which costs as much as a sweep.
    pub(super) fn of_whole_chart(
        chart: &Filled,
        root: Site,
        limits: &Limits,
    ) -> Result<Option<Schedule>, Error> {
        let store = &chart.store;
        if chart.outcome.root != Some(root.cell)
            || !store.is_dense()
            || !holds_pointers(store, root.cell, store.further_pointers() / LEAST_SHARE)
        {
            return Ok(None);
        }
        limits.check_room(store.len() * 2 * size_of::<CellId>())?;
        let (mut cells, mut keys) = (Vec::with_capacity(store.len()), Vec::new());
        for end in columns(chart, root) {
            let first = cells.len();
            cells.extend(store.column(end).rev().map(CellId));
            untangle(chart, &mut cells[first..], &mut keys);
            limits.check_cancel()?;
        }
        Ok(Some(Schedule::empty(store, root).finish(chart, root, cells)))
    }

    fn empty(store: &Store, root: Site) -> Schedule {
        let runs_until = |end: u32| store.runs().partition_point(|run| run.end <= end);
        let runs = runs_until(store.start_before(root.cell, root.end))..runs_until(root.end);
        Schedule { order: Vec::new(), cycles: Vec::new(), window: Window::new(store, root), runs }
    }

    /// Takes in the cells, which come column by column with parents first.
    fn finish(self, chart: &Filled, root: Site, mut order: Vec<CellId>) -> Schedule {
        let store = &chart.store;
        order.push(CellId::NOTHING);
        order.reverse();
        if !self.runs.is_empty() {
            order = by_strips(store, &order, store.start_before(root.cell, root.end)..root.end);
        }
        let cycles = cycles(chart, &order, |&cell| cell, |&cell| store.end(cell));
        Schedule { order, cycles, ..self }
    }

    /// The bytes that it takes.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.order[..]) + size_of_val(&self.cycles[..])
    }
}

/// The columns that a forest can use, from the last to that of the empty cells.
fn columns(chart: &Filled, root: Site) -> impl Iterator<Item = u32> {
    (chart.store.start_before(root.cell, root.end) + 1..=root.end).rev().chain([0])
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

/// Puts the cells of a column in an order with parents first. Most are prefixes that only wait,
/// which need no sorting.
fn untangle(chart: &Filled, cells: &mut [CellId], keys: &mut Vec<(u64, Reverse<CellId>)>) {
    let (store, tables, mut waiting) = (&chart.store, &chart.engine.tables, 0);
    for at in 0..cells.len() {
        let cell = cells[at];
        if tables.ordering(store.production(cell)).only_waits {
            cells[waiting] = cell;
            waiting += 1;
        } else {
            keys.push((
                u64::from(store.start(cell)) << 32 | u64::from(!chart.rank(cell)),
                Reverse(cell),
            ));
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
