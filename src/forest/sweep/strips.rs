//! The pass over a forest, which takes a bundle for several cells at once.
//!
//! The value of a cell is the sum, over its back-pointers, of the left value times the right value.
//! Say that a bundle has prefixes from the starts 0, 1 and 2, with the counts 5, 2 and 1, and a right
//! cell with the count 14. It adds 70, 28 and 14 to the running sums of the cells that start at 0, 1
//! and 2, and that is one vector instruction.
//!
//! So the [`Schedule`] goes by *strips* of eight starts, the last strip first, and within a strip
//! column by column. A label has one set of running sums. Before one of its cells is read off, those
//! bundles are added whose split point is after the cell's start, since their right cells are then
//! finished. The left values of a whole strip fit in the processor's cache, and each right value that
//! is fetched serves eight cells.

use pulp::{Arch, Simd, WithSimd};

use super::arithmetic::Arithmetic;
use crate::chart::{Bundle, CellId, Filled, Pointer, Run, Store};
use crate::forest::schedule::{Lanes, STRIP, Schedule, Values};
use crate::{Error, Limits, Result};

const CELLS_BETWEEN_CHECKS: usize = 1024;
const NO_STRIP: u32 = u32::MAX;

/// The values of a run's cells in one strip, on cache lines of their own.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lefts<L>(L);

/// What is asked of a run for each of its bundles.
#[derive(Clone, Copy)]
struct Header {
    /// The strip that its lefts are for.
    strip: u32,
    /// The split point of its bundles.
    end: u32,
}

/// The runs of a forest, from `first` on.
struct Runs<L> {
    first: usize,
    headers: Vec<Header>,
    lefts: Vec<Lefts<L>>,
}

/// The running sums of one label, in one strip and column.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Row<L> {
    sums: L,
    strip: u32,
    /// The bundles that have yet to be added.
    next: usize,
    end: usize,
    /// None of those has a split point after this.
    split: u32,
    /// How many have been added since the sums were reduced.
    terms: usize,
}

/// A forest, ready to be swept.
#[derive(Clone, Copy)]
pub(in crate::forest) struct Sweep<'f> {
    pub(in crate::forest) chart: &'f Filled,
    pub(in crate::forest) schedule: &'f Schedule,
    pub(in crate::forest) limits: &'f Limits,
    pub(in crate::forest) arch: Arch,
}

impl Sweep<'_> {
    /// The bytes that a sweep takes.
    pub(in crate::forest) fn bytes<A: Arithmetic>(self) -> usize {
        self.schedule.window.len * size_of::<A::Value>()
            + self.schedule.runs.len() * size_of::<Lefts<A::Lefts>>()
    }

    /// Room for the values of a sweep, which several can use in turn.
    pub(in crate::forest) fn values<A: Arithmetic>(self) -> Values<A::Value> {
        let mut values = Values::new(self.schedule.window, A::ZERO);
        values[CellId::NOTHING] = A::ONE;
        values
    }

    /// Gives each cell of the forest its value, and reports the share that is done. The cells of a
    /// cycle get the values of their back-pointers that leave it, and then `settle` has to finish
    /// them.
    pub(in crate::forest) fn run<A: Arithmetic>(
        self,
        arithmetic: &A,
        values: &mut Values<A::Value>,
        report: &dyn Fn(f64),
        settle: &mut Settle<'_, A>,
    ) -> Result<()> {
        self.arch.dispatch(Pass { sweep: self, arithmetic, values, report, settle })
    }
}

type Settle<'s, A> =
    dyn FnMut(&[CellId], &mut Values<<A as Arithmetic>::Value>) -> Result<(), Error> + 's;

/// One sweep, compiled once for each instruction set.
struct Pass<'p, 's, A: Arithmetic> {
    sweep: Sweep<'p>,
    arithmetic: &'p A,
    values: &'p mut Values<A::Value>,
    report: &'p dyn Fn(f64),
    settle: &'p mut Settle<'s, A>,
}

impl<A: Arithmetic> WithSimd for Pass<'_, '_, A> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let Pass {
            sweep: Sweep { chart, schedule, limits, .. },
            arithmetic,
            values,
            report,
            settle,
        } = self;
        let (mut sums, mut of_cycle) = (Sums::<A>::new(chart, schedule), Vec::new());
        let mut cycles = schedule.cycles.iter();
        let mut cycle = cycles.next().cloned().unwrap_or_default();
        for (slot, &cell) in schedule.order.iter().enumerate().skip(1) {
            if slot.is_multiple_of(CELLS_BETWEEN_CHECKS) {
                report(slot as f64 / schedule.order.len() as f64);
                limits.check_cancel()?;
            }
            let value = sums.value(arithmetic, values, cell);
            if !cycle.contains(&slot) {
                values[cell] = value;
                continue;
            }
            // Until all are known, the cells of a cycle are zero to each other.
            of_cycle.push(value);
            if slot + 1 == cycle.end {
                let cells = &schedule.order[cycle];
                cells.iter().zip(of_cycle.drain(..)).for_each(|(&it, value)| values[it] = value);
                settle(cells, values)?;
                cycle = cycles.next().cloned().unwrap_or_default();
            }
        }
        Ok(())
    }
}

struct Sums<'c, A: Arithmetic> {
    chart: &'c Filled,
    lanes: &'c Lanes,
    runs: Runs<A::Lefts>,
    rows: Vec<Row<A::Sums>>,
    /// By label: one more than the index of its row, or 0.
    row_of: Vec<u32>,
    /// The row that was used last, which the next cell is likely to share.
    latest: usize,
}

impl<'c, A: Arithmetic> Sums<'c, A> {
    fn new(chart: &'c Filled, schedule: &'c Schedule) -> Self {
        let runs = &chart.store.runs()[schedule.runs.clone()];
        let row_of = vec![0; if runs.is_empty() { 0 } else { chart.engine.tables.labels as usize }];
        let headers = runs.iter().map(|run| Header { strip: NO_STRIP, end: run.end }).collect();
        let lefts = vec![Lefts(A::NO_LEFTS); runs.len()];
        let runs = Runs { first: schedule.runs.start, headers, lefts };
        Sums { chart, lanes: &schedule.lanes, runs, rows: Vec::new(), row_of, latest: 0 }
    }

    #[inline(always)]
    fn value(&mut self, arithmetic: &A, values: &Values<A::Value>, cell: CellId) -> A::Value {
        if !self.chart.store.is_packed(cell) {
            let only = self.chart.store.first_pointer(cell);
            let children = [values[only.left], values[only.right]];
            return arithmetic.reduce(arithmetic.add_pointer(
                A::as_sum(A::ZERO),
                children,
                cell,
                only,
            ));
        }
        let (first, extras, bundles) = self.chart.store.parts(cell);
        let mut sum = A::as_sum(A::ZERO);
        let is_scored = A::WEIGHS && !self.chart.scores.is_empty();
        if is_scored && self.chart.scores.is_uneven(cell) {
            self.chart.store.for_each_pointer(cell, |it| {
                sum = arithmetic.add_pointer(sum, [values[it.left], values[it.right]], cell, it);
            });
            return arithmetic.reduce(sum);
        } else if !bundles.is_empty() {
            let bundled = self.bundled(arithmetic, values, cell, bundles.start, bundles.end);
            sum = match is_scored {
                true => arithmetic.add_pointer(
                    sum,
                    [arithmetic.reduce(bundled), A::ONE],
                    cell,
                    Pointer::NEUTRAL,
                ),
                false => bundled,
            };
        }
        if let Some(first) = first {
            sum =
                arithmetic.add_pointer(sum, [values[first.left], values[first.right]], cell, first);
        }
        for (terms, &extra) in extras.iter().enumerate() {
            if terms.is_multiple_of(A::MOST_TERMS) {
                sum = A::as_sum(arithmetic.reduce(sum));
            }
            sum =
                arithmetic.add_pointer(sum, [values[extra.left], values[extra.right]], cell, extra);
        }
        arithmetic.reduce(sum)
    }

    /// What the bundles from `first` to `end` give to one of their cells.
    #[inline(always)]
    fn bundled(
        &mut self,
        arithmetic: &A,
        values: &Values<A::Value>,
        cell: CellId,
        first: usize,
        end: usize,
    ) -> A::Sum {
        let (store, tables) = (&self.chart.store, &self.chart.engine.tables);
        let start = store.start(cell);
        let lane = self.lanes.of(start);
        let strip = (lane / STRIP) as u32;
        let is_right = |row: &Row<A::Sums>| row.end == end && row.strip == strip;
        if !self.rows.get(self.latest).is_some_and(is_right) {
            let fresh =
                || Row { sums: A::NO_SUMS, strip, next: first, end, split: u32::MAX, terms: 0 };
            let place = &mut self.row_of[tables.label(store.production(cell))];
            if *place == 0 {
                self.rows.push(fresh());
                *place = self.rows.len() as u32;
            }
            self.latest = *place as usize - 1;
            if !is_right(&self.rows[self.latest]) {
                self.rows[self.latest] = fresh();
            }
        }
        let row = &mut self.rows[self.latest];
        while row.split > start {
            let most = (end - row.next).min(A::MOST_TERMS - row.terms);
            let bundles = &store.bundles()[row.next..][..most];
            let added = add_bundles(
                arithmetic,
                &mut row.sums,
                bundles,
                (start, strip, &self.lanes.starts[strip as usize]),
                &mut self.runs,
                store,
                values,
            );
            (row.next, row.terms) = (row.next + added, row.terms + added);
            if row.terms < A::MOST_TERMS {
                row.split = if row.next == end { 0 } else { start };
            } else {
                arithmetic.reduce_lanes(&mut row.sums);
                row.terms = 0;
            }
        }
        A::sum(&row.sums, lane % STRIP)
    }
}

/// Adds those of some bundles whose split point is after `start`, and returns how many those are.
/// That start is in `strip`, which has these `starts`.
#[inline(always)]
fn add_bundles<A: Arithmetic>(
    arithmetic: &A,
    total: &mut A::Sums,
    bundles: &[Bundle],
    (start, strip, starts): (u32, u32, &[u32; STRIP]),
    Runs { first, headers, lefts }: &mut Runs<A::Lefts>,
    store: &Store,
    values: &Values<A::Value>,
) -> usize {
    let (mut rest, value_of) = (bundles, values.reader());
    // This copy stays in registers.
    let mut sums = *total;
    let (first, lefts, headers) = (*first, &mut lefts[..headers.len()], &mut headers[..]);
    while let [Bundle { production, left: run, right }, others @ ..] = rest
        && let place = run.index().wrapping_sub(first)
        && let Some(header) = headers.get_mut(place).filter(|header| header.end > start)
    {
        let lefts = &mut lefts[place].0;
        if header.strip != strip {
            header.strip = strip;
            gather::<A>(lefts, store, store.runs()[*run], starts, values);
        }
        arithmetic.add_bundle(&mut sums, lefts, *value_of(*right), *production);
        rest = others;
    }
    *total = sums;
    bundles.len() - rest.len()
}

/// Fetches the values that a run has in a strip.
#[inline(always)]
fn gather<A: Arithmetic>(
    lefts: &mut A::Lefts,
    store: &Store,
    run: Run,
    starts: &[u32; STRIP],
    values: &Values<A::Value>,
) {
    let (members, value_of) = (store.members_of(run), values.reader());
    for (lane, start) in starts.iter().enumerate() {
        // Which lanes a run has is hard to foresee, so nothing here branches.
        let place = start.wrapping_sub(run.lowest) as usize;
        let member = members[place.min(members.len() - 1)];
        let is_missing = (place >= members.len()) | (member == CellId::NOTHING);
        let value = std::hint::select_unpredictable(is_missing, A::ZERO, *value_of(member));
        A::set_left(lefts, lane, value);
    }
}
