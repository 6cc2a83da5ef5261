//! The lattice: tokens, and the terminals that start at each.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::clean::Shifts;
use crate::grammar::symbol::Sym;
use crate::grammar::{Place, Symbol};
use crate::util::index::Lists;

/// An edge of the lattice: a terminal over `length` tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Lexeme {
    pub(crate) terminal: Sym,
    pub(crate) length: u32,
}

#[derive(Debug, Default)]
pub(super) struct Lattice {
    /// The tag of the grammar whose terminals the lexemes name.
    pub(super) grammar: u64,
    pub(super) text: String,
    pub(super) shifts: Shifts,
    /// By token: its bytes in `text`.
    pub(super) bytes: Vec<Range<u32>>,
    /// By token: the edges that start there. An unknown token has none.
    pub(super) lexemes: Lists<Lexeme>,
    /// The tokens that stand for any terminal, in order.
    pub(super) wildcards: Vec<usize>,
}

/// A sentence split into tokens, each with the terminals that it can be. Cheap to clone.
///
/// ```
/// # use cyk_forest::Parser;
/// let parser = Parser::new(&"E -> E '+' E | /[0-9]+/".parse()?)?;
/// let tokens = parser.tokenize("12 +3")?;
/// assert_eq!(tokens.iter().collect::<Vec<_>>(), ["12", "+", "3"]);
/// assert_eq!(tokens.text_of(1..3), "+3");
/// assert_eq!(tokens.byte_range(1..3), 3..5);
/// assert_eq!(tokens.place(2).column(), 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Tokens(pub(super) Arc<Lattice>);

impl Tokens {
    /// The number of tokens.
    pub fn len(&self) -> usize {
        self.0.bytes.len()
    }

    /// Whether there is no token.
    pub fn is_empty(&self) -> bool {
        self.0.bytes.is_empty()
    }

    /// Each token's text.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|position| self.text_of(position..position + 1))
    }

    /// The whole text. Unless it was split [exactly](crate::Split::Exact), accents are composed,
    /// lines end in `\n`, and no-break spaces are plain ones.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The part of [`text`](Self::text) from a span's first token to its last, in constant time.
    ///
    /// # Panics
    /// If the span reaches past the last token.
    pub fn text_of(&self, span: Range<usize>) -> &str {
        &self.0.text[self.cleaned_range(span)]
    }

    /// Where a span of tokens lies in the text as it was given, in logarithmic time.
    ///
    /// # Panics
    /// If the span reaches past the last token.
    pub fn byte_range(&self, span: Range<usize>) -> Range<usize> {
        let Range { start, end } = self.cleaned_range(span);
        self.0.shifts.original(start)..self.0.shifts.original(end)
    }

    /// The line and column of the token at `position`, or of the end of the last token if that is
    /// [`len`](Self::len). Linear in the text before it.
    ///
    /// # Panics
    /// If the position is higher still.
    pub fn place(&self, position: usize) -> Place {
        let (before, after) = self.0.text.split_at(self.offset(position));
        let before =
            before.strip_suffix('\r').filter(|_| after.starts_with('\n')).unwrap_or(before);
        let line_ends = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        Place::new(line_ends + 1, line.chars().count() + 1)
    }

    /// Where the token at `position` starts in the cleaned text, or the last one ends.
    pub(crate) fn offset(&self, position: usize) -> usize {
        let bytes = &self.0.bytes;
        if position == bytes.len() {
            return bytes.last().map_or(0, |last| last.end as usize);
        }
        bytes[position].start as usize
    }

    pub(crate) fn cleaned_range(&self, span: Range<usize>) -> Range<usize> {
        let start = self.offset(span.start);
        start..if span.is_empty() { start } else { self.0.bytes[span.end - 1].end as usize }
    }

    /// The terminals that start at a token.
    #[inline]
    pub(crate) fn lexemes(&self, position: usize) -> &[Lexeme] {
        self.0.lexemes.get(position)
    }

    /// The text of a node. A `leaf` that fills a wildcard has its terminal's name.
    pub(crate) fn node_text<'a>(&'a self, span: Range<usize>, leaf: Option<Symbol<'a>>) -> &'a str {
        let is_wildcard = |_: &Symbol<'_>| self.0.wildcards.binary_search(&span.start).is_ok();
        leaf.filter(is_wildcard).map_or_else(|| self.text_of(span.clone()), Symbol::name)
    }
}

impl fmt::Debug for Tokens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
