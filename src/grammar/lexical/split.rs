//! The ways of cutting text into tokens, of which each grammar has one as its default.

use crate::util::known_by_name;

/// How text becomes tokens. It displays as its [name](Self::name).
///
/// ```
/// # use cyk_forest::{Parser, Split};
/// let grammar = "S -> 'to' /[0-9]+/".parse()?;
/// let tokens = |split| Parser::builder(&grammar).split(split).build().unwrap().tokenize("to 12");
/// assert_eq!(tokens(Split::Auto)?.len(), 2);
/// assert_eq!(tokens(Split::Chars)?.len(), 4);
/// assert_eq!(tokens(Split::Exact)?.len(), 5);
/// assert_eq!(Split::ALL[1].name(), "words");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Split {
    /// White space is skipped. Of the terminals that the sentence can go on with, the one with the
    /// longest match makes the token, and all that tie are kept. A keyword is never cut off the
    /// front of a longer word.
    #[default]
    Auto,
    /// What white space separates.
    Words,
    /// Each character but white space.
    Chars,
    /// No lexer: each character is a token, white space too, and a terminal may span several.
    Exact,
    /// Like [`Exact`](Self::Exact), but each byte is a token. The byte `0xC3` is read as the
    /// character U+00C3, so ABNF's `%xC3` matches it.
    Bytes,
}

impl Split {
    /// Every split.
    pub const ALL: &'static [Split] =
        &[Split::Auto, Split::Words, Split::Chars, Split::Exact, Split::Bytes];

    /// Its name in lower case, which [`str::parse`] reads back.
    pub fn name(self) -> &'static str {
        match self {
            Split::Auto => "auto",
            Split::Words => "words",
            Split::Chars => "chars",
            Split::Exact => "exact",
            Split::Bytes => "bytes",
        }
    }

    /// Whether there is no lexer, so that a terminal may cover several tokens.
    pub(crate) fn is_exact(self) -> bool {
        matches!(self, Split::Exact | Split::Bytes)
    }
}

known_by_name!(Split, "split");
