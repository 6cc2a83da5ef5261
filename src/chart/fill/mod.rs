//! Filling a chart.
//!
//! Start with [`recurrence`], which is the CYK algorithm itself. The other files are the data
//! structures that make it fast, and [`engine`] runs it with buffers kept from earlier sentences.

mod chain;
mod column;
mod crowd;
mod engine;
mod entry;
mod pool;
mod predict;
mod recurrence;
mod union;
mod waiting;

pub(crate) use engine::{Engine, Filled};
pub(crate) use recurrence::Goal;
