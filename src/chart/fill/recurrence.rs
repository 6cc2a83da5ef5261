//! The CYK recurrence, computed one column at a time.
//!
//! ```text
//! cell(target, start, end)  if  cell(state, start, split)  and  cell(symbol, split, end)
//!                           and the production  state --symbol--> target
//! ```
//!
//! A textbook combines two symbols by a rule `A -> B C`. Here the left half is a *prefix*: the first
//! few children of a rule, known by the state that they lead to. So rules can have any length.
//!
//! Take `S -> NP 'saw' NP` and the sentence `I saw her`. Column 1 gets `NP` over `0..1`, which
//! begins the rule, and so it also gets the prefix `NP •` over `0..1`. That prefix now *waits* for
//! `'saw'`. In column 2 the leaf `'saw'` starts at the split point 1, finds the prefix waiting there,
//! and makes `NP 'saw' •` over `0..2`. In column 3 the second `NP` finds that one. The state which it
//! reaches is the end of the rule, so the new cell is an `S`.
//!
//! `RECORD` says whether back-pointers are kept. The recogniser is this same fill without them.

use super::chain::{Chains, Links};
use super::column::{Column, Entry, Runs};
use super::memo::Memo;
use super::predict::Predicted;
use super::waiting::{Next, Prefixes, Record, Waiting};
use crate::chart::compile::{Label, Tables};
use crate::chart::store::{CellId, Pointer, Production};
use crate::grammar::{State, Sym};
use crate::input::Lexeme;
use crate::limits::Reporter;
use crate::{Limit, Limits, Result, Stage};

/// Limits are checked after about this many steps.
const STEPS_BETWEEN_CHECKS: u64 = 2048;

/// Roughly the bytes that are reserved ahead for each column.
const BYTES_PER_COLUMN: usize = 100;

/// Which cells a fill is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The cells that the sentence's parses use. Leo's shortcut may leave out others.
    Parse,
    /// Every cell that passes the two filters, with no shortcuts taken.
    Chart,
    /// The same, but from this position on, any token may come next.
    Open(u32),
    /// The cells of every stretch of the input that is a sentence.
    Stretches,
    /// The cells of the leftmost longest such stretches, at least.
    Longest,
    /// Every cell, as in a textbook.
    Table,
}

/// What a fill keeps for later ones, besides its column and its stack.
#[derive(Debug, Default)]
pub(super) struct Aids {
    runs: Runs,
    /// By `RECORD`. It is taken out while it is used.
    pub(super) memos: [Option<Box<Memo>>; 2],
}

pub(super) struct Fill<'a, const RECORD: bool> {
    pub(super) tables: &'a Tables,
    pub(super) limits: Limits,
    /// The bytes of the tokens, if they grow with the chart.
    pub(super) beside: usize,
    /// Short work has none, so that threads which share a meter need not write to it.
    reporter: Option<Reporter>,
    /// About how many tokens the sentence has, if that is known.
    pub(super) length: usize,
    /// How many positions a recogniser has [forgotten](super::forget).
    pub(super) forgotten: usize,
    pub(super) goal: Goal,
    pub(super) column: Column<'a, RECORD>,
    pub(super) waiting: Waiting,
    pub(super) aids: Aids,
    pub(super) chains: Chains,
    /// What every position predicts, whether or not a prefix waits there.
    pub(super) everywhere: Predicted,
    /// The last position at which a cell of the start symbol is wanted for its own sake.
    pub(super) last_root: u32,
    /// A leaf of more tokens than this gets a cell of its own. So does every leaf with a weight.
    pub(super) longest_shared: u32,
    /// The last position at which a leaf was of use.
    pub(super) reached: u32,
    /// The most bytes that it had when the limits were checked.
    pub(super) most_bytes: usize,
    /// The work since the limits were checked.
    steps: u64,
    /// The work before that.
    earlier_steps: u64,
}

impl<'a, const RECORD: bool> Fill<'a, RECORD> {
    /// Empties these structures, and makes column 0 for a sentence of about so many tokens.
    pub(super) fn new(
        mut column: Column<'a, RECORD>,
        mut waiting: Waiting,
        aids: Aids,
        goal: Goal,
        tokens: usize,
        limits: Limits,
    ) -> Self {
        let tables = column.tables;
        // Room is reserved now, because a vector that grows copies itself and touches twice the memory.
        let most = if RECORD { limits.get(Limit::Memory) as usize / BYTES_PER_COLUMN } else { 0 };
        column.reset(most.min(tokens + 1));
        waiting.reset(tables);
        waiting.predicted = match goal {
            Goal::Table => waiting.predictions.everything(),
            _ => waiting.predictions.with(Predicted::NONE, tables.start_number, tables),
        };
        let everywhere = match goal {
            Goal::Parse | Goal::Chart | Goal::Open(_) => Predicted::NONE,
            _ => waiting.predicted,
        };
        column.open(0);
        waiting.close(0, everywhere);
        waiting.push_last(0);
        Fill {
            tables,
            limits,
            beside: 0,
            reporter: None,
            length: tokens,
            forgotten: 0,
            goal,
            column,
            waiting,
            aids,
            chains: Chains::default(),
            everywhere,
            last_root: 0,
            longest_shared: 1,
            reached: 0,
            most_bytes: 0,
            steps: 0,
            earlier_steps: 0,
        }
    }

    /// Fills the column at `end`, from the leaves that end there. `ahead` has the terminals that can
    /// come after it, and the look-ahead filter has been set.
    #[inline(always)]
    pub(super) fn fill_column(
        &mut self,
        end: u32,
        leaves: &[Lexeme],
        ahead: &[Lexeme],
    ) -> Result<()> {
        self.column.open(end);
        for &leaf in leaves {
            self.scan(leaf);
        }
        self.combine_all()?;
        self.wait(ahead)
    }

    /// Combines a leaf that ends at the open column.
    #[inline(always)]
    fn scan(&mut self, Lexeme { terminal, length }: Lexeme) {
        let start = self.column.end - length;
        let leaf = if length > self.longest_shared {
            self.column.store.push::<RECORD>(start, Pointer::childless(Production(terminal.0)))
        } else {
            CellId::leaf(terminal)
        };
        if self.combine(leaf, terminal, start) {
            self.reached = self.column.end;
        }
    }

    /// Combines each new cell of the open column with what comes before it, until none is left.
    #[inline(always)]
    fn combine_all(&mut self) -> Result<()> {
        while let Some(Entry { cell, label, start }) = self.column.next_on_agenda() {
            if let Some(state) = label.0.checked_sub(self.tables.symbols) {
                self.skip_empties(cell, State(state), start);
            } else if !(self.chains.are_taken && self.skip_chain(cell, Sym(label.0), start)) {
                self.combine(cell, Sym(label.0), start);
            }
            self.step()?;
        }
        self.column.close();
        Ok(())
    }

    /// Combines the cell `right`, a symbol from `split` to here, with every prefix that ends at
    /// `split` and has a production for it. Returns whether there was one.
    #[inline(always)]
    fn combine(&mut self, right: CellId, symbol: Sym, split: u32) -> bool {
        debug_assert!(split < self.column.end, "empty symbols are combined by `skip_empties`");
        let (mut records, first_steps) = self.waiting.users(split, symbol, self.tables);
        let mut uses = records.len() as u64;
        while let [record, rest @ ..] = records {
            records = match record.prefixes() {
                Prefixes::One(left) => {
                    self.column.derive(record.target, self.column.store.start(left), left, right);
                    rest
                }
                Prefixes::Run(_) => self.column.derive_runs(records, right, split),
            };
        }
        for step in first_steps {
            self.column.derive(step.target, split, step.left, right);
            uses += 1;
        }
        self.steps += uses;
        uses > 0
    }

    /// Extends a prefix that ends here by each next symbol that can be empty.
    #[inline(never)]
    fn skip_empties(&mut self, prefix: CellId, state: State, start: u32) {
        for &(empty, target) in self.tables.empties.skips(state) {
            self.column.derive(target, start, prefix, empty);
        }
    }

    /// Lets the prefixes of the finished column wait for their next symbols.
    #[inline(always)]
    fn wait(&mut self, lexemes: &[Lexeme]) -> Result<()> {
        if self.column.may_have_runs() {
            self.aids.runs.wait(self.tables, &mut self.column, &mut self.waiting, lexemes);
        } else {
            let next = Next { tables: self.tables, lookahead: &self.column.lookahead, lexemes };
            for &prefix in &self.column.buffers.prefixes {
                self.waiting.add(prefix, next);
            }
        }
        self.waiting.close(self.column.end, self.everywhere);
        self.step()
    }

    /// How many columns of the stack no later cell can start at, unless a long leaf does.
    #[inline(always)]
    pub(super) fn passed_columns(&self) -> usize {
        // The shortcuts that a parse has taken are later traced through the columns.
        if RECORD && self.chains.are_taken {
            return 0;
        }
        if self.column.may_have_runs() {
            return self.waiting.depth(self.column.highest_start);
        }
        let records = self.waiting.records(self.waiting.last).iter();
        let starts = records.filter_map(Record::lone_prefix).map(|it| self.column.store.start(it));
        self.waiting.depth(starts.max().unwrap_or(0))
    }

    /// Puts the last column on the stack. It `holds` all the others there while a leaf is open
    /// that began at one of them.
    #[inline(always)]
    pub(super) fn push_column(&mut self, holds: bool) {
        self.waiting.push_last(if holds { 0 } else { self.passed_columns() });
        // Shortcuts can cost a second fill, so they start only once chains are most of the work.
        let Column { end, ref buffers, .. } = self.column;
        if buffers.repeats > 4 * (self.forgotten + end as usize + buffers.united) + 1024 {
            self.chains.are_taken = matches!(self.goal, Goal::Parse | Goal::Longest);
        }
    }

    /// Goes from a symbol straight to the top of its chain, if it has a long one.
    #[inline(never)]
    fn skip_chain(&mut self, bottom: CellId, symbol: Sym, start: u32) -> bool {
        let (tables, waiting, store) = (self.tables, &self.waiting, &self.column.store);
        let links = Links { tables, waiting, store, last_root: self.last_root };
        let from = (symbol, start, self.column.end);
        let Some(top) = self.chains.shortcut(links, from) else {
            return false;
        };
        let label = Label(self.tables.automata.owner[top.target].0);
        let hole = Pointer::childless(self.tables.completion(top.target));
        let cell = self.column.ensure(label, top.start, hole, true);
        if RECORD {
            self.chains.taken.push((cell, bottom));
        }
        true
    }

    #[inline(always)]
    fn step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps < STEPS_BETWEEN_CHECKS { Ok(()) } else { self.check() }
    }

    #[cold]
    pub(super) fn check(&mut self) -> Result<()> {
        self.earlier_steps += std::mem::take(&mut self.steps);
        let store = &self.column.store;
        let done = self.forgotten + store.last_column() as usize;
        if done < self.length {
            let reporter = self.reporter.get_or_insert_with(|| self.limits.begin(Stage::Parsing));
            reporter.report(done as f64 / self.length as f64);
        }
        let bytes = if store.has_room() { self.bytes() } else { usize::MAX };
        self.most_bytes = self.most_bytes.max(bytes);
        self.limits.check_memory(bytes)?;
        Ok(self.limits.check_room(bytes + self.beside)?)
    }

    /// Counts the cells and records of the last column as work, since a run makes many in one step.
    pub(super) fn count_column(&mut self) {
        let cells = self.column.store.column(self.column.end).len();
        self.earlier_steps += (cells + self.waiting.records(self.waiting.last).len()) as u64;
    }

    /// About how many productions it has applied, and how much it has stored.
    pub(super) fn work(&self) -> u64 {
        self.earlier_steps + self.steps
    }

    /// The bytes in use.
    pub(super) fn bytes(&self) -> usize {
        self.column.bytes() + self.waiting.bytes() + self.chains.bytes()
    }
}
