//! A sentence as the chart takes it: text or tokens, and the lattice of terminals that they make.

mod lattice;
mod list;
mod numbers;
mod origin;
mod sentence;
mod stored;
mod text;
mod tokens;

pub use lattice::Lattice;
pub(crate) use list::{EdgeWeight, Lexeme, OwnBytes, TokenList};
pub(crate) use origin::{Origin, Patch};
pub use sentence::Sentence;
pub(crate) use sentence::sealed::Input;
pub(crate) use text::{Cleaning, NO_BREAK_SPACES, Offsets, Text, place_after, place_in};
pub use tokens::Tokens;
