//! Results, messages and the exit status.

pub mod cause;
pub mod failure;
pub mod file;
pub mod findings;
pub mod graphviz;
pub mod json;
pub mod progress;
pub mod report;
pub mod stats;
pub mod stdout;
pub mod steps;
pub mod verdicts;
pub mod words;
