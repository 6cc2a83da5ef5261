//! The commands that lead from a treebank to a model of language.

pub mod gold;
pub mod learn;
pub mod surprisal;
pub mod train;
