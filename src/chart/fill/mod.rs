//! Filling a chart.
//!
//! Start with [`recurrence`], which is the CYK algorithm itself. The other files are the data
//! structures that make it fast, and the [`memo`] spares it columns that it has seen before. The
//! [`drivers`] run it over a sentence.

mod chain;
mod column;
mod drivers;
mod forget;
mod memo;
mod predict;
mod recurrence;
mod waiting;

pub(crate) use drivers::bookmark::Bookmark;
pub(crate) use drivers::engine::{Engine, Outcome};
pub(crate) use drivers::stepwise::Stepwise;
pub(crate) use memo::Kind;
pub(crate) use recurrence::Goal;
