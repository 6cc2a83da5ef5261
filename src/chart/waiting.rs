//! For each finished column, the prefixes that end there, found by the symbol that they wait for.

use super::column::Entry;
use super::lookahead::Lookahead;
use super::predict::{Predicted, Predictions};
use super::store::{CellId, Run, Store};
use super::tables::{FirstStep, Step, Tables};
use crate::grammar::automaton::State;
use crate::grammar::symbol::Sym;
use crate::index::narrow;
use crate::input::Reading;

/// This many prefixes of one state are combined as a set of bits, not one by one.
pub(super) const WIDE: u32 = 6;
/// A set of bits spans no gap between starts that is wider than this.
const WIDEST_GAP: u32 = 32;
/// A column with more records than this is sorted by symbol.
const FEW_RECORDS: usize = 8;
/// The start that marks a record of a wide set.
const MANY_STARTS: u32 = u32::MAX;

/// One step that a prefix, or a wide set of them, can take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    symbol: Sym,
    pub(super) target: State,
    /// The prefix's cell, or the index of the wide set.
    left: u32,
    start: u32,
}

/// Who waits in a record.
pub(super) enum Prefixes<'w> {
    One {
        cell: CellId,
        start: u32,
    },
    /// `starts` begins with the word of the run's lowest start.
    Wide {
        run: Run,
        starts: &'w [u64],
    },
}

#[derive(Clone, Copy, Debug)]
struct ColumnIndex {
    first_record: u32,
    end_record: u32,
    predicted: Predicted,
}

#[derive(Debug, Default)]
pub(super) struct Waiting {
    columns: Vec<ColumnIndex>,
    records: Vec<Record>,
    /// Each with the place of its bits.
    wide_sets: Vec<(Run, u32)>,
    bits: Vec<u64>,
    pub(super) predictions: Predictions,
}

/// What decides which steps are worth waiting for.
#[derive(Clone, Copy)]
pub(super) struct Next<'a> {
    pub(super) tables: &'a Tables,
    pub(super) lookahead: &'a Lookahead<'a>,
    pub(super) readings: &'a [Reading],
}

impl Waiting {
    pub(super) fn reset(&mut self, tables: &Tables) {
        self.columns.clear();
        self.records.clear();
        self.wide_sets.clear();
        self.bits.clear();
        self.predictions.reset(tables);
    }

    /// The records of the column `split` that wait for `symbol`.
    #[inline(always)]
    pub(super) fn records(&self, split: u32, symbol: Sym) -> impl Iterator<Item = &Record> {
        let column = &self.columns[split as usize];
        let mut records = &self.records[column.first_record as usize..column.end_record as usize];
        if records.len() > FEW_RECORDS {
            records = &records[records.partition_point(|record| record.symbol < symbol)..];
            records = &records[..records.iter().take_while(|r| r.symbol == symbol).count()];
        }
        records.iter().filter(move |record| record.symbol == symbol)
    }

    /// The rules that may start at `split` with `symbol`.
    #[inline(always)]
    pub(super) fn first_steps<'w>(
        &'w self,
        split: u32,
        symbol: Sym,
        tables: &'w Tables,
    ) -> impl Iterator<Item = &'w FirstStep> {
        let predicted = self.columns[split as usize].predicted;
        let steps = tables.first_steps.get(symbol.index()).iter();
        steps.filter(move |step| self.predictions.contains(predicted, step.owner))
    }

    #[inline(always)]
    pub(super) fn prefixes(&self, record: &Record) -> Prefixes<'_> {
        if record.start != MANY_STARTS {
            return Prefixes::One { cell: CellId(record.left), start: record.start };
        }
        let (run, bits) = self.wide_sets[record.left as usize];
        let words = (run.highest / 64 - run.lowest / 64 + 1) as usize;
        Prefixes::Wide { run, starts: &self.bits[bits as usize..][..words] }
    }

    /// Lets one prefix of the open column wait.
    #[inline(always)]
    pub(super) fn add(&mut self, prefix: Entry, next: Next<'_>) {
        self.add_steps(prefix.state(next.tables), prefix.cell.0, prefix.start, next);
    }

    /// Lets prefixes of the open column wait, as wide sets where they are many.
    pub(super) fn add_crowd<const RECORD: bool>(
        &mut self,
        crowd: &mut [Entry],
        next: Next<'_>,
        store: &mut Store,
    ) {
        crowd.sort_unstable_by_key(|entry| u64::from(entry.label.0) << 32 | u64::from(entry.start));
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
            self.wide_sets.push((Run { lowest, highest, members: narrow(members) }, narrow(bits)));
            self.add_steps(close[0].state(next.tables), index, MANY_STARTS, next);
        }
    }

    #[inline(always)]
    fn add_steps(&mut self, state: State, left: u32, start: u32, next: Next<'_>) {
        let record = |step: &Step| Record { symbol: step.symbol, target: step.target, left, start };
        for step in next.tables.steps.get(state.index()) {
            if next.lookahead.allows(step.first) {
                self.records.push(record(step));
            }
        }
        let searched = next.tables.searched_steps.get(state.index());
        if !searched.is_empty() {
            let mut terminals: Vec<Sym> = next.readings.iter().map(|r| r.terminal).collect();
            terminals.sort_unstable();
            terminals.dedup();
            let find = |terminal: &Sym| searched.binary_search_by_key(terminal, |s| s.symbol).ok();
            self.records.extend(terminals.iter().filter_map(find).map(|at| record(&searched[at])));
        }
    }

    /// Finishes the open column. It predicts `predicted`, and all that its prefixes wait for.
    #[inline(always)]
    pub(super) fn close(&mut self, mut predicted: Predicted, tables: &Tables) {
        let first_record = self.columns.last().map_or(0, |column| column.end_record);
        let records = &mut self.records[first_record as usize..];
        if records.len() > FEW_RECORDS {
            records.sort_by_key(|record| record.symbol);
        }
        for record in records {
            predicted = self.predictions.with(predicted, record.symbol, tables);
        }
        let end_record = narrow(self.records.len());
        self.columns.push(ColumnIndex { first_record, end_record, predicted });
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
