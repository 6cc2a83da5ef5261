//! One reader for each notation. Each has a `read` that turns a text into rules.

pub(super) mod abnf;
pub(super) mod bnf;
pub(super) mod cfg;
pub(super) mod gbnf;
pub(super) mod iso;
pub(super) mod textbook;
pub(super) mod w3c;
pub(super) mod yacc;
