//! Runs fills for one grammar, and keeps their buffers for the next sentence.

use rustc_hash::FxHashSet;

use crate::chart::compile::Tables;
use crate::chart::fill::chain::{Chains, Links, Top};
use crate::chart::fill::column::{Buffers, Column};
use crate::chart::fill::recurrence::{Aids, Fill, Goal};
use crate::chart::fill::waiting::Waiting;
use crate::chart::store::{CellId, Store};
use crate::util::{Pool, narrow};
use crate::{Limits, Result, Tokens};

/// A compiled grammar, with the buffers that its fills reuse.
///
/// The pools are aligned to cache lines. That also keeps the tables away from the line that holds
/// the engine's reference count, which every sentence on every thread changes.
#[derive(Debug)]
pub(crate) struct Engine {
    pub(crate) tables: Tables,
    stores: Pool<Store>,
    scratch: Pool<(Buffers, Waiting, Aids)>,
}

/// What a fill found out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    /// The cell of the start symbol over the whole input.
    pub(crate) root: Option<CellId>,
    /// How many of the first tokens are the beginning of some sentence.
    pub(crate) reached: u32,
    /// The size of the chart with its indices.
    pub(crate) bytes: usize,
}

impl Engine {
    pub(crate) fn new(tables: Tables) -> Engine {
        Engine { tables, stores: Pool::default(), scratch: Pool::default() }
    }

    /// Fills a chart with back-pointers.
    pub(crate) fn fill(
        &self,
        tokens: &Tokens,
        limits: &Limits,
        goal: Goal,
    ) -> Result<(Outcome, Store)> {
        if goal == Goal::Longest {
            return self.fill_longest(tokens, limits);
        }
        let mut fill = self.run::<true>(tokens, goal, limits, FxHashSet::default())?;
        let root = self.tables.root(&fill.column.store, narrow(tokens.len()));
        if let Some(root) = root.filter(|_| !fill.chains.taken.is_empty()) {
            let needed = fill.chains.under(
                root,
                Links {
                    tables: &self.tables,
                    waiting: &fill.waiting,
                    store: &fill.column.store,
                    last_root: 0,
                },
            );
            if !needed.is_empty() {
                self.discard(fill, tokens.len());
                fill = self.run(tokens, goal, limits, needed)?;
            }
        }
        Ok(self.finish(fill, tokens.len()))
    }

    fn fill_longest(&self, tokens: &Tokens, limits: &Limits) -> Result<(Outcome, Store)> {
        let mut search = self.new_fill(Goal::Longest, limits);
        let spans = search.find_longest(tokens)?;
        self.discard(search, 0);
        let Some(spans) = spans else { return self.fill(tokens, limits, Goal::Stretches) };
        let mut fill = self.new_fill(Goal::Chart, limits);
        fill.run_spans(tokens, &spans)?;
        Ok(self.finish(fill, tokens.len()))
    }

    /// Fills a chart without back-pointers.
    pub(crate) fn recognize(&self, tokens: &Tokens, limits: &Limits) -> Result<Outcome> {
        let fill = self.run::<false>(tokens, Goal::Parse, limits, FxHashSet::default())?;
        Ok(self.discard(fill, tokens.len()))
    }

    /// A fill with buffers from earlier sentences.
    pub(super) fn new_fill<'a, const RECORD: bool>(
        &'a self,
        goal: Goal,
        limits: &'a Limits,
    ) -> Fill<'a, RECORD> {
        let (buffers, waiting, aids) = self.scratch.take();
        let column = Column::new(&self.tables, self.stores.take(), buffers);
        Fill::new((&self.tables, limits), goal, column, waiting, aids, Chains::default())
    }

    fn run<'a, const RECORD: bool>(
        &'a self,
        tokens: &Tokens,
        goal: Goal,
        limits: &'a Limits,
        needed: FxHashSet<Top>,
    ) -> Result<Fill<'a, RECORD>> {
        let mut fill = self.new_fill(goal, limits);
        fill.chains.needed = needed;
        fill.run(tokens)?;
        Ok(fill)
    }

    /// Ends the fill of so many tokens, and keeps its buffers but for the store.
    fn finish<const RECORD: bool>(
        &self,
        fill: Fill<'_, RECORD>,
        tokens: usize,
    ) -> (Outcome, Store) {
        let root = self.tables.root(&fill.column.store, narrow(tokens));
        let outcome = Outcome { root, reached: fill.reached, bytes: fill.bytes() };
        let bytes = fill.column.store.held_bytes(outcome.bytes);
        self.scratch.give((fill.column.buffers, fill.waiting, fill.aids), bytes);
        (outcome, fill.column.store)
    }

    /// Ends the fill of so many tokens, and keeps all its buffers.
    pub(super) fn discard<const RECORD: bool>(
        &self,
        fill: Fill<'_, RECORD>,
        tokens: usize,
    ) -> Outcome {
        let (outcome, store) = self.finish(fill, tokens);
        self.keep_store(store, outcome.bytes);
        outcome
    }

    pub(crate) fn keep_store(&self, store: Store, used_bytes: usize) {
        let bytes = store.held_bytes(used_bytes);
        self.stores.give(store, bytes);
    }
}
