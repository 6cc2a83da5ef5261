//! Turning text or tokens into a lattice of terminals.
//!
//! All terminals of a grammar are one [`automaton`], which a [`scanner`] runs to find everything
//! that matches at a place. A way of splitting text is then only a policy for choosing among those
//! matches, in [`choice`]. [`plain`] applies it to a whole text, and the parser can steer it. The
//! grammars of other tools bring their own policies, in [`antlr`] and [`lark`].

mod antlr;
mod automaton;
mod choice;
mod dead;
mod dfa;
mod habit;
mod lark;
mod lattice;
mod lexer;
mod plain;
mod policy;
mod scanner;
mod sentence;
mod text;
mod tokens;
mod unclosed;
mod vocabulary;

pub(crate) use dfa::DfaState;
pub(crate) use lark::Match;
pub use lattice::Lattice;
pub(crate) use lexer::{Lexer, UnknownWords};
pub(crate) use plain::{as_utf8, check_length};
pub(crate) use policy::{Choice, Guide};
pub(crate) use scanner::{Competitors, Modes, Scanner};
pub use sentence::Sentence;
pub(crate) use sentence::sealed::Input;
pub(crate) use text::{Cleaning, Offsets, Text};
pub use tokens::Tokens;
pub(crate) use tokens::{EdgeWeight, Lexeme, OwnBytes, TokenList};
pub(crate) use vocabulary::{Purpose, terminal_hir};
