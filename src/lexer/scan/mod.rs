//! Finding all that matches at one place in a text.

pub(super) mod automaton;
pub(super) mod dfa;
pub(super) mod scanner;
pub(super) mod vocabulary;
