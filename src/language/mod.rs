//! Questions about all of a grammar's sentences, answered length by length.
//!
//! A [`Generator`] counts, lists and samples the sentences of a length, and a [`Search`] looks for
//! one with two trees. A [`Comparer`] tells whether two grammars have the same ones. All read what
//! the parser compiled, so they honour precedence.

mod bounds;
mod compare;
pub(crate) mod cure;
mod examples;
mod generate;
mod join;
mod outline;
mod patterns;
mod search;
mod subsets;
mod table;

pub use compare::{Comparer, Comparison, CountDifference, Witness};
pub(crate) use examples::Examples;
pub use generate::{Generator, Sentences, Slice};
pub(crate) use patterns::by_characters;
pub use search::{Conflict, Finding, Proof, Search};
