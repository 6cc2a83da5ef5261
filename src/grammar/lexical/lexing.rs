//! What a grammar says about turning text into tokens.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::grammar::{Indentation, Kind, Lexicon, Split, SymbolData};

#[derive(Clone, Debug, Default)]
pub(crate) struct Lexing {
    pub(crate) split: Split,
    /// Valid regular expressions for text that is skipped unless a terminal matches as much.
    pub(crate) ignored: Vec<Box<str>>,
    /// Valid regular expressions that are skipped in place of white space, if there are any.
    pub(crate) spaces: Vec<Box<str>>,
    /// The names and kinds of the literals that no pattern matches. The rules need not use them.
    pub(crate) reserved: IndexSet<(Box<str>, Kind), FxBuildHasher>,
    /// The lexer of another tool, which then says what is skipped.
    pub(crate) lexicon: Option<Arc<Lexicon>>,
    pub(crate) indentation: Option<Indentation>,
}

impl Lexing {
    /// The reserved literals, as if they were terminals.
    pub(crate) fn reserved(&self) -> impl Iterator<Item = SymbolData> {
        self.reserved.iter().cloned().map(|(name, kind)| SymbolData { name, kind, place: None })
    }

    /// Also skips and reserves what another grammar does.
    pub(crate) fn add(&mut self, other: &Lexing) {
        if self.spaces.is_empty() != other.spaces.is_empty() {
            // One of the two skips all white space, as by default.
            self.spaces.push(r"\s".into());
        }
        for (own, more) in [(&mut self.ignored, &other.ignored), (&mut self.spaces, &other.spaces)]
        {
            own.extend_from_slice(more);
            own.sort_unstable();
            own.dedup();
        }
        self.reserved.extend(other.reserved.iter().cloned());
    }
}
