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

use super::entry::Entry;
use super::predict::{Predicted, Predictions};
use crate::chart::compile::{FirstStep, Lookahead, Step, Tables};
use crate::chart::store::{CellId, RunId};
use crate::grammar::automaton::State;
use crate::grammar::symbol::Sym;
use crate::input::Lexeme;
use crate::util::index::narrow;

/// A column with more records than this is sorted by symbol.
const FEW_RECORDS: usize = 8;
/// So many of the last columns are found without a search.
const RECENT: usize = 1024;
/// Marks a run, in the place of a cell.
const RUN: u32 = 1 << 31;

/// One step that a prefix, or a run of them, can take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    symbol: Sym,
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
    #[inline(always)]
    pub(super) fn prefixes(&self) -> Prefixes {
        match self.left.checked_sub(RUN) {
            None => Prefixes::One(CellId(self.left)),
            Some(run) => Prefixes::Run(RunId(run)),
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct ColumnIndex {
    position: u32,
    first_record: u32,
    end_record: u32,
    predicted: Predicted,
}

#[derive(Debug, Default)]
pub(super) struct Waiting {
    /// The finished columns at which a later cell may start.
    columns: Vec<ColumnIndex>,
    /// By position, modulo its length: where in `columns` that position was put.
    recent: Vec<u32>,
    records: Vec<Record>,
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

    #[inline(always)]
    fn column(&self, position: u32) -> ColumnIndex {
        match self.columns.get(self.recent[position as usize % RECENT] as usize) {
            Some(&column) if column.position == position => column,
            _ => self.search_column(position),
        }
    }

    #[inline(never)]
    fn search_column(&self, position: u32) -> ColumnIndex {
        // It is at the lowest of these places unless a later column has been popped.
        let later = (self.columns[self.columns.len() - 1].position - position) as usize;
        let mut places = &self.columns[self.columns.len().saturating_sub(later + 1)..];
        if places[0].position != position {
            places = &places[places.partition_point(|column| column.position < position)..];
        }
        debug_assert_eq!(places[0].position, position, "no cell starts at a popped column");
        places[0]
    }

    /// Who can use `symbol` if it starts at `split`: the prefixes that wait for it, and the rules
    /// that may begin with it.
    #[inline(always)]
    pub(super) fn users<'w>(
        &'w self,
        split: u32,
        symbol: Sym,
        tables: &'w Tables,
    ) -> (impl Iterator<Item = &'w Record>, impl Iterator<Item = &'w FirstStep>) {
        let column = self.column(split);
        let mut records = &self.records[column.first_record as usize..column.end_record as usize];
        if records.len() > FEW_RECORDS {
            records = &records[records.partition_point(|record| record.symbol < symbol)..];
            records = &records[..records.iter().take_while(|r| r.symbol == symbol).count()];
        }
        let is_predicted =
            move |step: &&FirstStep| self.predictions.contains(column.predicted, step.owner);
        let records = records.iter().filter(move |record| record.symbol == symbol);
        (records, tables.first_steps[symbol].iter().filter(is_predicted))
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
        let (first, end) = (std::mem::replace(&mut self.open, self.records.len()), self.open);
        if end - first > FEW_RECORDS {
            self.records[first..].sort_by_key(|record| record.symbol);
        }
        let predicted = std::mem::replace(&mut self.predicted, next);
        self.recent[position as usize % RECENT] = self.columns.len() as u32;
        let (first_record, end_record) = (first as u32, narrow(end));
        self.columns.push(ColumnIndex { position, first_record, end_record, predicted });
    }

    /// The bytes in use.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.columns[..]) + size_of_val(&self.records[..]) + self.predictions.bytes()
    }
}
