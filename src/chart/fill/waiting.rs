//! The prefixes that end at each finished column, listed by the symbol that they wait for.
//!
//! When the fill has made an `NP` that starts at 2, it asks here who can use it. The answer has two
//! parts: the *records* of column 2 that wait for `NP`, and the rules that begin with `NP`, if
//! column 2 predicts their nonterminal.
//!
//! In an ambiguous grammar, one state can have prefixes from many starts, such as `S -> S • S` from
//! 0, 1, 2 and so on. They all wait for the same symbols, so they share one record, which names
//! their [run](crate::chart::Run).
//!
//! The columns are a stack, like that of an LR parser. If all prefixes that end at 9 start at 3 or
//! before, no later cell can start at 4 to 8, and those columns are popped. So in a deterministic
//! parse the stack is only as high as the tree.
//!
//! The *last* column stays off the stack until it is [pushed](Waiting::push_last). Until then it can
//! be dropped, and filled again for another next token.

use super::column::Entry;
use super::predict::{Predicted, Predictions};
use crate::chart::compile::{FirstStep, Lookahead, Step, Tables};
use crate::chart::store::{CellId, RunId, Store};
use crate::grammar::{State, Sym};
use crate::input::Lexeme;
use crate::util::{CountingSort, narrow};

/// More records than this are searched by halving. Those of a column are sorted by symbol.
const FEW_RECORDS: usize = 8;
/// So many records are sorted by counting.
const MANY_RECORDS: usize = 32;
/// So many of the last columns are found without a search.
const RECENT: usize = 1024;
/// Marks a run, in the place of a cell.
const RUN: u32 = 1 << 31;

/// One step that a prefix, or a run of them, can take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub(super) symbol: Sym,
    pub(super) target: State,
    /// The prefix's cell, or `RUN` plus the id of a run.
    left: u32,
}

/// The prefixes that a record stands for.
pub(super) enum Prefixes {
    One(CellId),
    Run(RunId),
}

impl Record {
    pub(super) fn of_one(symbol: Sym, target: State, prefix: CellId) -> Record {
        Record { symbol, target, left: prefix.0 }
    }

    pub(super) fn of_run(symbol: Sym, target: State, run: RunId) -> Record {
        Record { symbol, target, left: RUN + run.0 }
    }

    #[inline]
    pub(super) fn lone_prefix(&self) -> Option<CellId> {
        (self.left < RUN).then_some(CellId(self.left))
    }

    /// Where each of its prefixes starts.
    pub(super) fn starts(&self, store: &Store) -> impl Iterator<Item = u32> {
        let (one, run) = match self.prefixes() {
            Prefixes::One(cell) => (Some(store.start(cell)), None),
            Prefixes::Run(run) => (None, Some(store.each_start(store.runs()[run]))),
        };
        one.into_iter().chain(run.into_iter().flatten())
    }

    #[inline(always)]
    pub(super) fn prefixes(&self) -> Prefixes {
        match self.left.checked_sub(RUN) {
            None => Prefixes::One(CellId(self.left)),
            Some(run) => Prefixes::Run(RunId(run)),
        }
    }
}

/// Columns that the recurrence cannot tell apart have the same shape, which the
/// [memo](super::memo) gives them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Shape(pub(super) u32);

impl Shape {
    pub(super) const NONE: Shape = Shape(u32::MAX);
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ColumnIndex {
    pub(super) position: u32,
    first_record: u32,
    end_record: u32,
    pub(super) predicted: Predicted,
    pub(super) shape: Shape,
    /// If it has a shape: the id after its last cell.
    pub(super) end_cell: u32,
}

impl ColumnIndex {
    /// A column whose records and predictions have yet to be [filled in](Waiting::fill_in).
    #[inline(always)]
    pub(super) fn of_shape(position: u32, shape: Shape, end_cell: u32) -> ColumnIndex {
        let (first_record, end_record, predicted) = (0, 0, Predicted::NONE);
        ColumnIndex { position, first_record, end_record, predicted, shape, end_cell }
    }
}

#[derive(Debug, Default)]
pub(super) struct Waiting {
    /// The finished columns at which a later cell may start.
    columns: Vec<ColumnIndex>,
    /// So many of them have their records. The others have only their shapes so far.
    filled: usize,
    /// The column that was closed last.
    pub(super) last: ColumnIndex,
    /// The columns that were popped, if the fill may have to go back to them. Their records then
    /// stay where they are.
    pub(super) trail: Option<Vec<ColumnIndex>>,
    /// By position, modulo its length: where in `columns` that position was put.
    recent: Vec<u32>,
    records: Vec<Record>,
    sorter: CountingSort<Record>,
    /// The first record of the open column.
    open: usize,
    /// What the open column predicts so far.
    pub(super) predicted: Predicted,
    pub(super) predictions: Predictions,
}

/// What it takes to bring a stack with a trail back to how it was.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Heights {
    filled: u32,
    records: u32,
    trail: u32,
}

/// The next token, which decides which steps are worth waiting for.
#[derive(Clone, Copy)]
pub(super) struct Next<'a> {
    pub(super) tables: &'a Tables,
    pub(super) lookahead: &'a Lookahead<'a>,
    pub(super) lexemes: &'a [Lexeme],
}

impl Waiting {
    pub(super) fn reset(&mut self, tables: &Tables) {
        self.trail = None;
        self.rewind(0);
        self.recent.resize(RECENT, 0);
        self.predictions.reset(tables);
    }

    /// Drops the columns from `end` on. Those that they have popped stay popped.
    pub(super) fn rewind(&mut self, end: u32) {
        while self.columns.pop_if(|column| column.position >= end).is_some() {}
        self.filled = self.filled.min(self.columns.len());
        self.open = self.columns.last().map_or(0, |column| column.end_record as usize);
        self.records.truncate(self.open);
    }

    /// Drops the last column, which has not been pushed.
    pub(super) fn drop_last(&mut self) {
        self.records.truncate(self.open);
        self.predicted = Predicted::NONE;
    }

    pub(super) fn heights(&self) -> Heights {
        let trail = self.trail.as_ref().map_or(0, Vec::len);
        Heights { filled: narrow(self.filled), records: narrow(self.open), trail: narrow(trail) }
    }

    /// Goes back to when the column at `end` was still to be made. All that has been popped since
    /// then is on the trail.
    pub(super) fn restore(&mut self, end: u32, heights: Heights) {
        while self.columns.pop_if(|column| column.position >= end).is_some() {}
        if let Some(trail) = &mut self.trail {
            let popped = trail.drain(heights.trail as usize..).rev();
            self.columns.extend(popped.filter(|column| column.position < end));
        }
        self.filled = heights.filled as usize;
        self.open = heights.records as usize;
        self.drop_last();
    }

    /// Pops so many columns, and pushes one that has only a shape.
    #[inline(always)]
    pub(super) fn replace_top(&mut self, popped: usize, column: ColumnIndex) {
        let kept = self.columns.len() - popped;
        if let Some(trail) = &mut self.trail {
            trail.extend(self.columns[kept..].iter().rev());
        }
        self.columns.truncate(kept);
        self.columns.push(column);
        self.filled = self.filled.min(kept);
    }

    /// Pops so many columns, and pushes the last.
    #[inline(always)]
    pub(super) fn push_last(&mut self, popped: usize) {
        let mut last = self.last;
        let kept = self.columns.len() - popped;
        if popped > 0 && self.trail.is_none() {
            let first = self.columns[kept].first_record;
            self.records.drain(first as usize..last.first_record as usize);
            last.first_record = first;
            last.end_record = narrow(self.records.len());
        }
        self.replace_top(popped, last);
        self.filled = kept + 1;
        self.open = self.records.len();
        self.recent[last.position as usize % RECENT] = kept as u32;
    }

    /// Where in `columns` a position is.
    #[inline(always)]
    fn place(&self, position: u32) -> usize {
        let place = self.recent[position as usize % RECENT] as usize;
        match self.columns.get(place) {
            Some(column) if column.position == position => place,
            _ => self.search_place(position),
        }
    }

    #[inline(never)]
    fn search_place(&self, position: u32) -> usize {
        // This is right unless a later column has been popped.
        let later = (self.columns[self.columns.len() - 1].position - position) as usize;
        let mut place = self.columns.len().saturating_sub(later + 1);
        if self.columns[place].position != position {
            place += self.columns[place..].partition_point(|column| column.position < position);
        }
        debug_assert_eq!(self.columns[place].position, position, "no cell starts at a popped one");
        place
    }

    /// How many columns are above that of a position.
    #[inline]
    pub(super) fn depth(&self, position: u32) -> usize {
        self.columns.len() - 1 - self.place(position)
    }

    #[inline(always)]
    pub(super) fn columns(&self) -> &[ColumnIndex] {
        &self.columns
    }

    #[inline(always)]
    pub(super) fn records(&self, column: ColumnIndex) -> &[Record] {
        &self.records[column.first_record as usize..column.end_record as usize]
    }

    /// A column of the stack and its records, to be changed in place.
    pub(super) fn column_mut(&mut self, place: usize) -> (&mut ColumnIndex, &mut [Record]) {
        let column = &mut self.columns[place];
        let records = column.first_record as usize..column.end_record as usize;
        (column, &mut self.records[records])
    }

    /// Gives the columns that have only a shape their predictions and records.
    #[inline]
    pub(super) fn fill_in<R: Iterator<Item = Record>>(
        &mut self,
        contents: impl Fn(&ColumnIndex) -> (Predicted, R),
    ) {
        if self.filled == self.columns.len() {
            return;
        }
        if self.trail.is_none() {
            self.records.truncate(self.columns[self.filled - 1].end_record as usize);
        }
        for (place, column) in self.columns.iter_mut().enumerate().skip(self.filled) {
            let (predicted, records) = contents(column);
            column.predicted = predicted;
            column.first_record = narrow(self.records.len());
            self.records.extend(records);
            column.end_record = narrow(self.records.len());
            self.recent[column.position as usize % RECENT] = narrow(place);
        }
        self.filled = self.columns.len();
        self.open = self.records.len();
    }

    /// Who can use `symbol` if it starts at `split`: the prefixes that wait for it, and the rules
    /// that may begin with it.
    #[inline(always)]
    pub(super) fn users<'w>(
        &'w self,
        split: u32,
        symbol: Sym,
        tables: &'w Tables,
    ) -> (&'w [Record], impl Iterator<Item = &'w FirstStep>) {
        self.users_in(self.column(split), symbol, tables)
    }

    /// The column of the stack that is at a position.
    #[inline(always)]
    pub(super) fn column(&self, position: u32) -> ColumnIndex {
        self.columns[self.place(position)]
    }

    /// The same as [`users`](Self::users), for any column that has its records.
    #[inline(always)]
    pub(super) fn users_in<'w>(
        &'w self,
        column: ColumnIndex,
        symbol: Sym,
        tables: &'w Tables,
    ) -> (&'w [Record], impl Iterator<Item = &'w FirstStep>) {
        let all = self.records(column);
        let before = match all.len() {
            ..=FEW_RECORDS => all.iter().filter(|record| record.symbol < symbol).count(),
            _ => all.partition_point(|record| record.symbol < symbol),
        };
        let count = all[before..].iter().take_while(|record| record.symbol == symbol).count();
        let is_predicted =
            move |step: &&FirstStep| self.predictions.contains(column.predicted, step.owner);
        (&all[before..][..count], tables.first_steps[symbol].iter().filter(is_predicted))
    }

    /// Lets one prefix of the open column wait.
    #[inline(always)]
    pub(super) fn add(&mut self, prefix: Entry, next: Next<'_>) {
        debug_assert!(prefix.cell.0 < RUN, "the memory limit keeps cell ids within 31 bits");
        self.add_steps(prefix.state(next.tables), prefix.cell.0, next);
    }

    /// Lets a run of the open column wait.
    #[inline]
    pub(super) fn add_run(&mut self, state: State, run: RunId, next: Next<'_>) {
        self.add_steps(state, RUN + run.0, next);
    }

    #[inline(always)]
    fn add_steps(&mut self, state: State, left: u32, next: Next<'_>) {
        let arrival = &next.tables.arrivals[state];
        for step in &arrival.steps {
            if next.lookahead.allows(&step.first) {
                self.records.push(Record { symbol: step.symbol, target: step.target, left });
                self.predicted = self.predictions.with(self.predicted, step.number, next.tables);
            }
        }
        if arrival.searches {
            self.add_searched(next.tables.searched_steps.get(state.index()), left, next);
        }
    }

    #[inline(never)]
    fn add_searched(&mut self, steps: &[Step], left: u32, next: Next<'_>) {
        if next.lookahead.is_off() && next.lexemes.is_empty() {
            let record = |step: &Step| Record { symbol: step.symbol, target: step.target, left };
            self.records.extend(steps.iter().map(record));
        }
        let mut terminals: Vec<Sym> = next.lexemes.iter().map(|lexeme| lexeme.terminal).collect();
        terminals.sort_unstable();
        terminals.dedup();
        for symbol in terminals {
            let found = steps.binary_search_by_key(&symbol, |step| step.symbol).ok();
            self.records.extend(found.map(|at| Record { symbol, target: steps[at].target, left }));
        }
    }

    /// Makes the open column, which is at `position`, the last one. The next predicts `next` before
    /// any prefix waits there.
    #[inline(always)]
    pub(super) fn close(&mut self, position: u32, next: Predicted) {
        match &mut self.records[self.open..] {
            [] | [_] => {}
            few if few.len() < MANY_RECORDS => few.sort_by_key(|record| record.symbol),
            many => self.sorter.sort(many, |record| record.symbol.index()),
        }
        let predicted = std::mem::replace(&mut self.predicted, next);
        let first_record = self.open as u32;
        let end_record = narrow(self.records.len());
        let nameless = ColumnIndex::of_shape(position, Shape::NONE, 0);
        self.last = ColumnIndex { first_record, end_record, predicted, ..nameless };
    }

    /// The bytes in use.
    pub(super) fn bytes(&self) -> usize {
        let columns = self.columns.len() + self.trail.as_ref().map_or(0, Vec::len);
        columns * size_of::<ColumnIndex>()
            + size_of_val(&self.records[..])
            + self.predictions.bytes()
    }
}
