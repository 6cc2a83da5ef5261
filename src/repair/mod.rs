//! Mending a rejected text with the fewest edits, for any grammar and without error rules.
//!
//! [`Parser::repair`](crate::Parser::repair) gives the edits, the mended text and its forest. A
//! [`Repairer`] has the options, and lists every cheapest repair.

mod alphabet;
mod answer;
mod likelihood;
mod mending;
mod repairer;
mod search;
mod spelled;
mod task;
mod text;

pub use answer::{Edit, Operation, Repair};
pub use repairer::Repairer;
