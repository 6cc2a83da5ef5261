//! The CYK chart: cells, their back-pointers, and the fill that makes them.

mod branches;
mod chain;
mod column;
mod crowd;
mod empties;
mod engine;
mod fill;
mod lookahead;
mod pool;
mod predict;
mod rejection;
mod store;
mod tables;
mod trim;
mod union;
mod view;
mod waiting;

pub(crate) use branches::{Branches, Site, is_idle_round};
pub(crate) use engine::{Engine, Filled};
pub(crate) use fill::Goal;
pub use rejection::Rejection;
pub(crate) use store::{Bundle, CellId, Pointer, Store};
pub(crate) use tables::Tables;
pub use view::{BackPointer, Cell, Chart};
