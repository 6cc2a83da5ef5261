//! The prefixes that end at each finished column, listed by the symbol that they wait for.
//!
//! When the fill has made an `NP` that starts at 2, it asks here who can use it. The answer has two
//! parts: the *records* of column 2 that wait for `NP`, and the rules that begin with `NP`, if
//! column 2 predicts their nonterminal.
//!
//! In an ambiguous grammar, one state can have prefixes from many starts, such as `S -> S • S` from
//! 0, 1, 2 and so on. They all wait for the same symbols, so they share one record, called a *wide
//! set*, which holds their starts as a row of bits.

use super::entry::Entry;
use super::predict::{Predicted, Predictions};
use crate::chart::compile::{FirstStep, Lookahead, Step, Tables};
use crate::chart::store::{CellId, Run, Store};
use crate::grammar::automaton::State;
use crate::grammar::symbol::Sym;
use crate::input::Lexeme;
use crate::util::index::narrow;

/// This many prefixes of one state are combined as a set of bits, not one by one.
pub(super) const WIDE: u32 = 6;
/// A set of bits spans no gap between starts that is wider than this.
const WIDEST_GAP: u32 = 32;
/// A column with more records than this is sorted by symbol.
const FEW_RECORDS: usize = 8;
/// Marks the index of a wide set, in the place of a cell.
const WIDE_SET: u32 = 1 << 31;

/// One step that a prefix, or a wide set of them, can take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    symbol: Sym,
    pub(super) target: State,
    /// The prefix's cell, or `WIDE_SET` plus the index of a wide set.
    left: u32,
}

/// The prefixes that a record stands for.
pub(super) enum Prefixes<'w> {
    One(CellId),
    /// `starts` begins with the word of the run's lowest start.
    Wide {
        run: Run,
        starts: &'w [u64],
    },
}

#[derive(Clone, Copy, Debug)]
struct ColumnIndex {
    end_record: u32,
    predicted: Predicted,
}

#[derive(Clone, Copy, Debug)]
struct WideSet {
    run: Run,
    /// Where its starts begin in `bits`.
    bits: u32,
    /// The position at which its prefixes end.
    end: u32,
}

#[derive(Debug, Default)]
pub(super) struct Waiting {
    /// Column `n` is at index `n + 1`, so that each column's records begin where the last one's end.
    columns: Vec<ColumnIndex>,
    records: Vec<Record>,
    /// The first record of the open column.
    open: usize,
    /// What the open column predicts so far.
    pub(super) predicted: Predicted,
    wide_sets: Vec<WideSet>,
    bits: Vec<u64>,
    /// The open column's prefixes whose state has enough of them for a wide set.
    pub(super) crowd: Vec<Entry>,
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
    pub(super) fn reset(&mut self, tables: &Tables, columns: usize) {
        self.columns.clear();
        self.columns.reserve(columns + 1);
        self.columns.push(ColumnIndex { end_record: 0, predicted: Predicted::NONE });
        self.records.clear();
        self.records.reserve(columns);
        self.open = 0;
        self.wide_sets.clear();
        self.bits.clear();
        self.predictions.reset(tables);
    }

    /// Drops the columns from `end` on.
    pub(super) fn rewind(&mut self, end: u32) {
        self.columns.truncate(end as usize + 1);
        self.open = self.columns[end as usize].end_record as usize;
        self.records.truncate(self.open);
        while let Some(dropped) = self.wide_sets.pop_if(|set| set.end >= end) {
            self.bits.truncate(dropped.bits as usize);
        }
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
        debug_assert!(split as usize + 1 < self.columns.len(), "the column at `split` is closed");
        let (column, before) = (self.columns[split as usize + 1], self.columns[split as usize]);
        let mut records = &self.records[before.end_record as usize..column.end_record as usize];
        if records.len() > FEW_RECORDS {
            records = &records[records.partition_point(|record| record.symbol < symbol)..];
            records = &records[..records.iter().take_while(|r| r.symbol == symbol).count()];
        }
        let is_predicted =
            move |step: &&FirstStep| self.predictions.contains(column.predicted, step.owner);
        let records = records.iter().filter(move |record| record.symbol == symbol);
        (records, tables.first_steps[symbol].iter().filter(is_predicted))
    }

    #[inline(always)]
    pub(super) fn prefixes(&self, record: &Record) -> Prefixes<'_> {
        if record.left < WIDE_SET {
            return Prefixes::One(CellId(record.left));
        }
        let WideSet { run, bits, .. } = self.wide_sets[(record.left - WIDE_SET) as usize];
        let words = (run.highest / 64 - run.lowest / 64 + 1) as usize;
        Prefixes::Wide { run, starts: &self.bits[bits as usize..][..words] }
    }

    /// Lets one prefix of the open column wait.
    #[inline(always)]
    pub(super) fn add(&mut self, prefix: Entry, next: Next<'_>) {
        debug_assert!(prefix.cell.0 < WIDE_SET, "the memory limit keeps cell ids within 31 bits");
        self.add_steps(prefix.state(next.tables), prefix.cell.0, next);
    }

    /// Lets the prefixes in `crowd` wait, as wide sets where their starts lie close.
    pub(super) fn add_crowd<const RECORD: bool>(&mut self, next: Next<'_>, store: &mut Store) {
        let mut crowd = std::mem::take(&mut self.crowd);
        // They are already in a few sorted stretches, which the stable sort only has to merge.
        crowd.sort_by_key(|entry| u64::from(entry.label.0) << 32 | u64::from(entry.start));
        for close in crowd.chunk_by(|a, b| a.label == b.label && b.start - a.start <= WIDEST_GAP) {
            if close.len() < WIDE as usize {
                close.iter().for_each(|&prefix| self.add(prefix, next));
                continue;
            }
            let (lowest, highest) = (close[0].start, close[close.len() - 1].start);
            let (members, bits) = (store.members.len(), self.bits.len());
            self.bits.resize(bits + (highest / 64 - lowest / 64 + 1) as usize, 0);
            if RECORD {
                store.members.resize(members + (highest - lowest + 1) as usize, CellId::NOTHING);
            }
            for &Entry { cell, start, .. } in close {
                self.bits[bits + (start / 64 - lowest / 64) as usize] |= 1 << (start % 64);
                if RECORD {
                    store.members[members + (start - lowest) as usize] = cell;
                }
            }
            let index = narrow(self.wide_sets.len());
            let (run, end) =
                (Run { lowest, highest, members: narrow(members) }, self.columns.len() - 1);
            self.wide_sets.push(WideSet { run, bits: narrow(bits), end: narrow(end) });
            self.add_steps(close[0].state(next.tables), WIDE_SET + index, next);
        }
        crowd.clear();
        self.crowd = crowd;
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

    /// Finishes the open column. The next one predicts `next` before any prefix waits there.
    #[inline(always)]
    pub(super) fn close(&mut self, next: Predicted) {
        let end = self.records.len();
        if end - self.open > FEW_RECORDS {
            self.records[self.open..].sort_by_key(|record| record.symbol);
        }
        self.open = end;
        let predicted = std::mem::replace(&mut self.predicted, next);
        self.columns.push(ColumnIndex { end_record: narrow(end), predicted });
    }

    /// The bytes in use.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.columns[..])
            + size_of_val(&self.records[..])
            + size_of_val(&self.wide_sets[..])
            + size_of_val(&self.bits[..])
            + self.predictions.bytes()
    }
}
