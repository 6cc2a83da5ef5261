//! The readers of the notations. Each has a `read` that turns a text into rules.

pub(super) mod abnf;
pub(super) mod cfg;
pub(super) mod ebnf;
pub(super) mod gbnf;
pub(super) mod textbook;
pub(super) mod yacc;
