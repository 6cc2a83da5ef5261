//! Turning text or tokens into a lattice of terminals.
//!
//! All terminals of a grammar are one [`automaton`], which a [`scanner`] runs to find everything
//! that matches at a place. A way of splitting text is then only a policy for choosing among those
//! matches, in [`choice`]. [`plain`] applies it to a whole text, and the parser can steer it.

mod automaton;
mod choice;
mod dead;
mod lattice;
mod lexer;
mod plain;
mod scanner;
mod sentence;
mod text;
mod tokens;
mod unclosed;
mod vocabulary;

pub(crate) use automaton::DfaState;
pub(crate) use choice::{Choice, Guide};
pub use lattice::Lattice;
pub(crate) use lexer::{Lexer, UnknownWords};
pub(crate) use plain::{as_utf8, check_length};
pub(crate) use scanner::{Competitors, Scanner};
pub use sentence::Sentence;
pub(crate) use sentence::sealed::Input;
pub(crate) use text::{Cleaning, Offsets, Text};
pub use tokens::Tokens;
pub(crate) use tokens::{EdgeWeight, Lexeme, TokenList};
pub(crate) use vocabulary::{Purpose, terminal_hir};
