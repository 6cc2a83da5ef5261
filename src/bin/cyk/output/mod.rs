//! Results, messages and the exit status.

pub mod cause;
pub mod findings;
pub mod messages;
pub mod sinks;
pub mod steps;
pub mod verdicts;
pub mod words;
