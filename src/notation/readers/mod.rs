//! The readers of the notations. Each has a `read` that turns a text into rules.

pub(super) mod abnf;
#[cfg(feature = "antlr")]
pub(super) mod antlr;
pub(super) mod cfg;
pub(super) mod ebnf;
pub(super) mod gbnf;
#[cfg(feature = "lark")]
pub(super) mod lark;
pub(super) mod textbook;
pub(super) mod yacc;
