//! Filling a chart.
//!
//! Start with [`recurrence`], which is the CYK algorithm itself. The other files are the data
//! structures that make it fast, and the [`memo`] spares it columns that it has seen before.
//! [`engine`] runs it with buffers kept from earlier sentences.
//! [`stepwise`] runs the same recurrence on a sentence that is still being read.

mod bundling;
mod chain;
mod column;
mod crowd;
mod engine;
mod entry;
mod longest;
mod memo;
mod predict;
mod recurrence;
mod runs;
mod script;
mod sentence;
mod shapes;
mod stepwise;
mod union;
mod waiting;

pub(crate) use engine::{Engine, Outcome};
pub(crate) use recurrence::Goal;
pub(crate) use stepwise::Stepwise;
