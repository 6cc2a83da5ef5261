//! A cell of the column that is being filled.

use crate::chart::compile::{Label, Tables};
use crate::chart::store::CellId;
use crate::grammar::State;

/// A cell of the open column, with what the fill needs to know of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) cell: CellId,
    pub(crate) label: Label,
    pub(crate) start: u32,
}

impl Entry {
    /// The state of a prefix.
    #[inline(always)]
    pub(crate) fn state(self, tables: &Tables) -> State {
        debug_assert!(self.label.0 >= tables.symbols, "the cell is a prefix, not a symbol");
        State(self.label.0 - tables.symbols)
    }
}
