//! Runs fills for one grammar, and keeps their buffers for the next sentence.

use std::sync::OnceLock;

use crate::Limits;
use crate::chart::compile::{Tables, Totals};
use crate::chart::fill::column::{Buffers, Column};
use crate::chart::fill::recurrence::{Aids, Fill, Goal};
use crate::chart::fill::waiting::Waiting;
use crate::chart::store::{CellId, Store};
use crate::tree::NodeData;
use crate::util::{Pool, Spare};

/// A compiled grammar, with the buffers that its fills reuse.
///
/// The pools are aligned to cache lines. That also keeps the tables away from the line that holds
/// the engine's reference count, which every sentence on every thread changes.
#[derive(Debug)]
pub(crate) struct Engine {
    pub(crate) tables: Tables,
    pub(crate) spare_nodes: Spare<NodeData>,
    /// Worked out when a prefix is first weighed.
    pub(crate) totals: OnceLock<Totals>,
    stores: Pool<Store>,
    scratch: Pool<(Buffers, Waiting, Aids)>,
}

/// What a fill found out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    /// The cell of the start symbol over the whole input.
    pub(crate) root: Option<CellId>,
    /// The size of the chart with its indices.
    pub(crate) bytes: usize,
}

impl Engine {
    pub(crate) fn new(tables: Tables) -> Engine {
        Engine {
            tables,
            spare_nodes: Spare::default(),
            totals: OnceLock::new(),
            stores: Pool::default(),
            scratch: Pool::default(),
        }
    }

    /// A fill for about so many tokens, with buffers from earlier sentences.
    pub(super) fn new_fill<const RECORD: bool>(
        &self,
        goal: Goal,
        tokens: usize,
        limits: Limits,
    ) -> Fill<'_, RECORD> {
        let (buffers, waiting, aids) = self.scratch.take();
        let column = Column::new(&self.tables, self.stores.take(), buffers);
        Fill::new(column, waiting, aids, goal, tokens, limits)
    }

    /// Ends a fill whose chart is not needed.
    pub(super) fn keep_buffers<const RECORD: bool>(&self, fill: &mut Fill<'_, RECORD>) {
        let bytes = fill.bytes();
        self.keep_buffers_of(fill, fill.column.store.held_bytes(bytes));
        self.keep_store(std::mem::take(&mut fill.column.store), bytes);
    }

    /// Ends a fill whose chart is needed.
    pub(super) fn hand_on(
        &self,
        fill: &mut Fill<'_, true>,
        root: Option<CellId>,
    ) -> (Outcome, Store) {
        let outcome = Outcome { root, bytes: fill.bytes() };
        let store = std::mem::take(&mut fill.column.store);
        self.keep_buffers_of(fill, store.held_bytes(outcome.bytes));
        (outcome, store)
    }

    /// Keeps all but the store of a fill that took so many bytes.
    fn keep_buffers_of<const RECORD: bool>(&self, fill: &mut Fill<'_, RECORD>, bytes: usize) {
        let buffers = std::mem::take(&mut fill.column.buffers);
        let waiting = std::mem::take(&mut fill.waiting);
        self.scratch.give((buffers, waiting, std::mem::take(&mut fill.aids)), bytes);
    }

    pub(crate) fn keep_store(&self, store: Store, used_bytes: usize) {
        let bytes = store.held_bytes(used_bytes);
        self.stores.give(store, bytes);
    }
}
