//! Questions about all of a grammar's sentences, answered length by length.
//!
//! A [`Generator`] counts, lists and samples the sentences of a length, and a [`Search`] looks for
//! one with two trees. Both read what the parser compiled, so they honour precedence.

mod bounds;
mod budget;
mod generate;
mod pairs;
mod patterns;
mod search;
mod table;

pub use generate::{Generator, Sentences, Slice};
pub use search::{Finding, Search};

use crate::error::Error;
use crate::grammar::Split;
use crate::input::Tokens;
use crate::parser::Parser;

/// The sentence that these texts make: each is a token, unless the split is exact.
fn join(parser: &Parser, texts: &[&str]) -> Result<Tokens, Error> {
    if is_exact(parser) { parser.tokenize(texts.concat()) } else { parser.tokenize(texts) }
}

fn is_exact(parser: &Parser) -> bool {
    parser.engine.split == Split::Exact
}
