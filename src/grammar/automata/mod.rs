//! The right-hand sides of a grammar as automata.

pub(crate) mod automaton;
pub(crate) mod merge;
pub(crate) mod network;
pub(crate) mod nfa;
pub(crate) mod programs;
mod totals;
