//! Parse with any context-free grammar and keep every parse.

mod decode;
mod graph;
mod index;
mod limits;
mod spelling;

pub mod grammar;
pub mod notation;

pub use decode::decode;
pub use grammar::{Grammar, GrammarError};
pub use limits::{Cancel, Limit, LimitError, Limits};
pub use notation::Notation;
pub use num_bigint::BigUint;
