//! Reading the grammar, the sentences and treebanks.

mod batches;
mod corpus;
pub mod encoding;
mod files;
pub mod grammar;
pub mod narrowing;
mod sentence;
pub mod sentences;
mod source;
pub mod treebank;
pub mod turn;

pub(crate) use grammar::Loaded;
pub(crate) use narrowing::Refusal;
pub(crate) use turn::{Job, Layout, TEXT_NAME, Turn};
