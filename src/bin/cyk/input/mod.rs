//! Reading the grammar and the sentences.

mod batches;
pub mod encoding;
pub mod grammar;
mod lines;
pub mod narrowing;
pub mod sentences;
mod source;
pub mod turn;
