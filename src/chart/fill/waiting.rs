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

use super::column::Entry;
use super::predict::{Predicted, Predictions};
use crate::chart::compile::{FirstStep, Lookahead, Step, Tables};
use crate::chart::store::{CellId, RunId};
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shape(pub(super) u32);

impl Shape {
    pub(super) const NONE: Shape = Shape(u32::MAX);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct ColumnIndex {
    pub(super) position: u32,
    pub(super) first_record: u32,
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

/// The next token, which decides which steps are worth waiting for.
#[derive(Clone, Copy)]
pub(super) struct Next<'a> {
    pub(super) tables: &'a Tables,
    pub(super) lookahead: &'a Lookahead<'a>,
    pub(super) lexemes: &'a [Lexeme],
}

impl Waiting {
    pub(super) fn reset(&mut self, tables: &Tables) {
        self.rewind(0);
        self.recent.resize(RECENT, 0);
        self.predictions.reset(tables);
    }

    /// Drops the columns from `end` on.
    #[inline(always)]
    pub(super) fn rewind(&mut self, end: u32) {
        while self.columns.pop_if(|column| column.position >= end).is_some() {}
        self.open = self.columns.last().map_or(0, |column| column.end_record as usize);
        self.records.truncate(self.open);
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
        let later = (self.top().position - position) as usize;
        let mut place = self.columns.len().saturating_sub(later + 1);
        if self.columns[place].position != position {
            place += self.columns[place..].partition_point(|column| column.position < position);
        }
        debug_assert_eq!(self.columns[place].position, position, "no cell starts at a popped one");
        place
    }

    /// How many columns are above that of a position.
    pub(super) fn depth(&self, position: u32) -> usize {
        self.columns.len() - 1 - self.place(position)
    }

    #[inline(always)]
    pub(super) fn columns(&self) -> &[ColumnIndex] {
        &self.columns
    }

    #[inline(always)]
    pub(super) fn records(&self) -> &[Record] {
        &self.records
    }

    #[inline(always)]
    pub(super) fn top(&self) -> ColumnIndex {
        self.columns[self.columns.len() - 1]
    }

    #[inline(always)]
    pub(super) fn columns_mut(&mut self) -> &mut Vec<ColumnIndex> {
        &mut self.columns
    }

    pub(super) fn name_top(&mut self, shape: Shape, end_cell: u32) {
        let top = self.columns.last_mut().expect("column 0 is never popped");
        (top.shape, top.end_cell) = (shape, end_cell);
    }

    /// Gives the columns above the first `kept` ones their predictions and records.
    pub(super) fn fill_in<R: Iterator<Item = Record>>(
        &mut self,
        kept: usize,
        contents: impl Fn(&ColumnIndex) -> (Predicted, R),
    ) {
        self.records.truncate(self.columns[kept - 1].end_record as usize);
        for (place, column) in self.columns.iter_mut().enumerate().skip(kept) {
            let (predicted, records) = contents(column);
            (column.predicted, column.first_record) = (predicted, narrow(self.records.len()));
            self.records.extend(records);
            column.end_record = narrow(self.records.len());
            self.recent[column.position as usize % RECENT] = narrow(place);
        }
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
        let column = self.columns[self.place(split)];
        let all = &self.records[column.first_record as usize..column.end_record as usize];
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
            self.add_searched(next.tables.searched_steps.get(state.index()), left, next.lexemes);
        }
    }

    #[inline(never)]
    fn add_searched(&mut self, steps: &[Step], left: u32, lexemes: &[Lexeme]) {
        let mut terminals: Vec<Sym> = lexemes.iter().map(|lexeme| lexeme.terminal).collect();
        terminals.sort_unstable();
        terminals.dedup();
        for symbol in terminals {
            let found = steps.binary_search_by_key(&symbol, |step| step.symbol).ok();
            self.records.extend(found.map(|at| Record { symbol, target: steps[at].target, left }));
        }
    }

    /// Finishes the open column, which is at `position`. The next one predicts `next` before any
    /// prefix waits there.
    #[inline(always)]
    pub(super) fn close(&mut self, position: u32, next: Predicted) {
        match &mut self.records[self.open..] {
            [] | [_] => {}
            few if few.len() < MANY_RECORDS => few.sort_by_key(|record| record.symbol),
            many => self.sorter.sort(many, |record| record.symbol.index()),
        }
        let predicted = std::mem::replace(&mut self.predicted, next);
        let first_record = std::mem::replace(&mut self.open, self.records.len()) as u32;
        self.recent[position as usize % RECENT] = self.columns.len() as u32;
        let end_record = narrow(self.open);
        let nameless = ColumnIndex::of_shape(position, Shape::NONE, 0);
        self.columns.push(ColumnIndex { first_record, end_record, predicted, ..nameless });
    }

    /// The bytes in use.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.columns[..]) + size_of_val(&self.records[..]) + self.predictions.bytes()
    }
}
