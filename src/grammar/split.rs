//! The ways of cutting text into tokens, of which each grammar has one as its default.

use std::fmt;
use std::str::FromStr;

use crate::util::name::{UnknownName, by_name};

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
    /// White space is skipped, the longest terminal matches, and all that tie are kept. A word
    /// is cut only if every literal with a letter in it is one character long.
    #[default]
    Auto,
    /// What white space separates.
    Words,
    /// Each character but white space.
    Chars,
    /// No lexer: each character is a token, white space too, and a terminal may span several.
    Exact,
}

impl Split {
    /// Every split.
    pub const ALL: &'static [Split] = &[Split::Auto, Split::Words, Split::Chars, Split::Exact];

    /// Its name in lower case, which [`str::parse`] reads back.
    pub fn name(self) -> &'static str {
        match self {
            Split::Auto => "auto",
            Split::Words => "words",
            Split::Chars => "chars",
            Split::Exact => "exact",
        }
    }
}

impl fmt::Display for Split {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Split {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Split, UnknownName> {
        by_name(name, "split", Split::ALL, Split::name)
    }
}
