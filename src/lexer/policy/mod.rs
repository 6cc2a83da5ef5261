//! What a policy for splitting text is asked, and what it answers.

pub(super) mod antlr;
pub(super) mod choice;
pub(super) mod contenders;
pub(super) mod habit;
pub(super) mod lark;
pub(super) mod ordered;

use std::ops::Range;

use crate::Result;
use crate::input::Lexeme;
use crate::util::is_word_char;

/// Decides which tokens may come next.
pub(crate) trait Guide {
    /// Whether it knows what the sentence expects. Only then is white space offered as a token.
    const STEERS: bool = true;

    /// Whether to take a token that can be these terminals. An unknown word has none.
    fn takes(&mut self, lexemes: &[Lexeme]) -> Result<bool>;
}

/// The guide of the plain split.
pub(crate) struct Plain;

impl Guide for Plain {
    const STEERS: bool = false;

    #[inline(always)]
    fn takes(&mut self, _: &[Lexeme]) -> Result<bool> {
        Ok(true)
    }
}

impl<F: FnMut(&[Lexeme]) -> bool> Guide for F {
    fn takes(&mut self, lexemes: &[Lexeme]) -> Result<bool> {
        Ok(self(lexemes))
    }
}

/// What to do with the text at a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    /// Skip it, up to this offset.
    Skip(usize),
    /// Make a token of these bytes. The scanner has its lexemes.
    Token { bytes: Range<usize>, is_wildcard: bool },
    /// The guide took nothing.
    Stuck,
}

impl Choice {
    /// The offset at which reading goes on.
    pub(crate) fn end(&self) -> Option<usize> {
        match self {
            Choice::Skip(end) | Choice::Token { bytes: Range { end, .. }, .. } => Some(*end),
            Choice::Stuck => None,
        }
    }
}

/// Where another tool's lexer has no match, the token is the word there, or else one character.
pub(crate) fn unknown_end(text: &str, at: usize) -> usize {
    let rest = text[at..].trim_start_matches(is_word_char);
    (text.len() - rest.len()).max(text.ceil_char_boundary(at + 1))
}
