//! The CYK chart: its cells, their back-pointers, and the fill that makes them.

mod branches;
mod compile;
mod fill;
mod filled;
mod rebuild;
mod rounds;
mod scores;
mod store;
mod view;

// Earlier releases had it here.
#[doc(hidden)]
pub use crate::parser::Rejection;
pub(crate) use branches::{Branches, Site, is_excused, on_cycle, stays_on_cycle};
pub(crate) use compile::{Cheapest, Meaning, Tables, Totals};
pub(crate) use fill::{Bookmark, Engine, Goal, Kind, Stepwise};
pub(crate) use filled::Filled;
pub(crate) use rebuild::Rebuilder;
pub(crate) use rounds::is_idle;
pub(crate) use scores::Scores;
pub(crate) use store::{Bundle, CellId, Pointer, Production, Run, Store};
pub use view::{BackPointer, Cell, Chart};
