//! What goes to standard error, and the exit status.

pub mod failure;
pub mod progress;
pub mod report;
pub mod stats;
