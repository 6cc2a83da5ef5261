//! Parse with any context-free grammar and keep every parse.

mod graph;
mod index;
mod limits;
mod spelling;

pub mod grammar;

pub use grammar::{Grammar, GrammarError};
pub use limits::{Cancel, Limit, LimitError, Limits};
pub use num_bigint::BigUint;
