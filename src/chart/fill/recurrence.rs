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

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::chain::{Chains, Links};
use super::column::{Column, Entry, Runs};
use super::memo::Memo;
use super::predict::Predicted;
use super::waiting::{Next, Prefixes, Waiting};
use crate::chart::compile::{Label, Tables};
use crate::chart::store::{CellId, Pointer, Production};
use crate::grammar::{State, Sym};
use crate::input::{Lexeme, Tokens};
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
    /// By `RECORD`. It is taken out while it is used, and lost with an error.
    pub(super) memos: [Option<Box<Memo>>; 2],
}

pub(super) struct Fill<'a, const RECORD: bool> {
    pub(super) tables: &'a Tables,
    limits: &'a Limits,
    reporter: Reporter<'a>,
    /// The tokens of the sentence, if that is known.
    length: usize,
    pub(super) goal: Goal,
    pub(super) column: Column<'a, RECORD>,
    pub(super) waiting: Waiting,
    pub(super) aids: Aids,
    pub(super) chains: Chains,
    /// Whether columns are kept waiting after no later cell can start there.
    pub(super) keeps_columns: bool,
    /// What every position predicts, whether or not a prefix waits there.
    pub(super) everywhere: Predicted,
    /// The last position at which a cell of the start symbol is wanted for its own sake.
    pub(super) last_root: u32,
    /// A leaf of more tokens than this gets a cell of its own. So does every leaf with a weight.
    pub(super) longest_shared: u32,
    /// Such leaves that have begun, as their end, start and symbol.
    pub(super) long_leaves: BinaryHeap<Reverse<(u32, u32, Sym)>>,
    /// How many of the first tokens are the beginning of some sentence.
    pub(super) reached: u32,
    /// The work so far, and when the limits are next checked.
    pub(super) steps: u64,
    pub(super) next_check: u64,
}

impl<'a, const RECORD: bool> Fill<'a, RECORD> {
    /// A fill over these structures, as they are. Call [`begin`](Self::begin) for a new sentence.
    pub(super) fn new(
        (tables, limits): (&'a Tables, &'a Limits),
        goal: Goal,
        column: Column<'a, RECORD>,
        waiting: Waiting,
        aids: Aids,
        chains: Chains,
    ) -> Self {
        Fill {
            tables,
            limits,
            reporter: limits.begin(Stage::Parsing),
            length: 0,
            goal,
            column,
            waiting,
            aids,
            chains,
            keeps_columns: false,
            everywhere: Predicted::NONE,
            last_root: 0,
            longest_shared: 1,
            long_leaves: BinaryHeap::new(),
            reached: 0,
            steps: 0,
            next_check: STEPS_BETWEEN_CHECKS,
        }
    }

    /// Empties the chart, and makes column 0 for a sentence of about so many tokens.
    pub(super) fn begin(&mut self, tokens: usize) {
        let tables = self.tables;
        // Room is reserved now, because a vector that grows copies itself and touches twice the memory.
        let columns = (tokens + 1).min(self.limits.get(Limit::Memory) as usize / BYTES_PER_COLUMN);
        self.length = tokens;
        self.column.reset(columns);
        self.waiting.reset(tables);
        self.waiting.predicted = match self.goal {
            Goal::Table => self.waiting.predictions.everything(),
            _ => self.waiting.predictions.with(Predicted::NONE, tables.start_number, tables),
        };
        if matches!(self.goal, Goal::Stretches | Goal::Longest | Goal::Table) {
            self.everywhere = self.waiting.predicted;
        }
        self.column.open(0);
        self.waiting.close(0, self.everywhere);
    }

    /// Drops the columns from `end` on. Only the recogniser can.
    pub(super) fn rewind(&mut self, end: u32) {
        self.column.rewind(end);
        self.waiting.rewind(end);
        self.chains.rewind(end);
        self.long_leaves.clear();
    }

    /// Finishes the open column. `ahead` has the terminals that can come after it.
    #[inline(always)]
    pub(super) fn complete(&mut self, ahead: &[Lexeme]) -> Result<()> {
        self.combine_all()?;
        self.wait(ahead)
    }

    /// Combines each new cell of the open column with what comes before it, until none is left.
    #[inline(always)]
    pub(super) fn combine_all(&mut self) -> Result<()> {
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

    /// Combines the leaves that end at `end`, given the lexemes of the token before it.
    #[inline(always)]
    pub(super) fn scan(&mut self, behind: &[Lexeme], end: u32) {
        for &Lexeme { terminal, length } in behind {
            if length > self.longest_shared {
                self.long_leaves.push(Reverse((end - 1 + length, end - 1, terminal)));
            } else if self.combine(CellId::leaf(terminal), terminal, end - 1) {
                self.reached = end;
            }
        }
        if !self.long_leaves.is_empty() {
            self.scan_long_leaves(end);
        }
    }

    #[inline(never)]
    fn scan_long_leaves(&mut self, end: u32) {
        while let Some(&Reverse((ends, start, terminal))) = self.long_leaves.peek()
            && ends == end
        {
            self.long_leaves.pop();
            self.scan_leaf(terminal, start);
        }
    }

    /// Combines a terminal from `start` to the open column.
    pub(super) fn scan_leaf(&mut self, terminal: Sym, start: u32) {
        let end = self.column.end;
        let leaf = if end - start > self.longest_shared {
            self.column.store.push::<RECORD>(start, Pointer::childless(Production(terminal.0)))
        } else {
            CellId::leaf(terminal)
        };
        if self.combine(leaf, terminal, start) {
            self.reached = end;
        }
    }

    /// Sets the look-ahead filter to the lexemes of the token after `end`, and returns them.
    #[inline(always)]
    pub(super) fn look_ahead<'t>(&mut self, tokens: &'t Tokens, end: u32) -> &'t [Lexeme] {
        let (lookahead, is_last) = (&mut self.column.lookahead, end as usize == tokens.len());
        let lexemes = if is_last { &[] } else { tokens.lexemes(end as usize) };
        lookahead.expect(lexemes);
        if is_last || self.goal != Goal::Parse {
            match (self.goal, is_last) {
                (Goal::Table, _) => lookahead.turn_off(),
                (Goal::Stretches | Goal::Longest, _) | (_, true) => lookahead.expect_end(),
                _ => {}
            }
        }
        lexemes
    }

    /// Lets the prefixes of the finished column wait for their next symbols.
    #[inline(always)]
    pub(super) fn wait(&mut self, lexemes: &[Lexeme]) -> Result<()> {
        // A long leaf and a chain reach back to columns that no prefix leads to.
        if !self.keeps_columns && self.long_leaves.is_empty() && !self.chains.are_taken {
            self.waiting.rewind(self.column.highest_start + 1);
        }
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
        if self.steps < self.next_check { Ok(()) } else { self.check() }
    }

    #[cold]
    pub(super) fn check(&mut self) -> Result<()> {
        self.next_check = self.steps + STEPS_BETWEEN_CHECKS;
        if (self.column.end as usize) < self.length {
            self.reporter.report(f64::from(self.column.end) / self.length as f64);
        }
        // Shortcuts can cost a second fill, so they start only once chains are most of the work.
        let Column { end, ref store, ref buffers, .. } = self.column;
        if buffers.repeats > 4 * (end as usize + buffers.united) + 1024 {
            self.chains.are_taken = matches!(self.goal, Goal::Parse | Goal::Longest);
        }
        self.limits
            .check(Limit::Memory, if store.has_room() { self.bytes() } else { usize::MAX })?;
        Ok(self.limits.check_cancel()?)
    }

    /// The bytes in use.
    pub(super) fn bytes(&self) -> usize {
        self.column.bytes() + self.waiting.bytes() + self.chains.bytes()
    }
}
