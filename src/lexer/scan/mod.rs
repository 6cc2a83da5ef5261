//! Finding all that matches at one place in a text.

pub(super) mod automaton;
pub(super) mod dfa;
pub(super) mod scanner;
pub(super) mod vocabulary;

pub(crate) use automaton::END_BYTE;
pub(crate) use dfa::DfaState;
pub(crate) use scanner::{Competitors, Habit, Modes, Opening, Scanner};
pub(crate) use vocabulary::{
    Expression, Purpose, Vocabulary, literal_text, terminal_hir, white_space,
};
