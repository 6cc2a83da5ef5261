//! Questions about all of a grammar's sentences, answered length by length.
//!
//! A [`Generator`] counts, lists and samples the sentences of a length, and a [`Search`] looks for
//! one with two trees. Both read what the parser compiled, so they honour precedence.

mod bounds;
pub(crate) mod cure;
mod examples;
mod generate;
mod join;
mod outline;
mod patterns;
mod search;
mod table;

pub(crate) use examples::Examples;
pub use generate::{Generator, Sentences, Slice};
pub(crate) use patterns::by_characters;
pub use search::{Conflict, Finding, Proof, Search};
