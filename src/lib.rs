//! Parse with any context-free grammar and keep every parse.

mod decode;
mod error;
mod graph;
mod index;
mod input;
mod limits;
#[cfg(doctest)]
mod manual;
mod parser;
mod spelling;
mod visible;

pub mod chart;
pub mod forest;
pub mod grammar;
pub mod language;
pub mod notation;
pub mod render;
pub mod tree;

pub use chart::{Chart, Rejection};
pub use decode::decode;
pub use error::Error;
pub use forest::{Count, Forest};
pub use grammar::Split;
pub use grammar::{Grammar, GrammarError};
pub use input::{Sentence, Tokens};
pub use limits::{Cancel, Limit, LimitError, Limits};
pub use notation::Notation;
pub use num_bigint::BigUint;
pub use parser::{ParseError, Parser, ParserBuilder, Verdict};
pub use rand;
pub use tree::Tree;
