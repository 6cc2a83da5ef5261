//! Where and why a sentence is not in the language.

use std::sync::{Arc, OnceLock};

use super::fill::{Engine, Goal};
use crate::grammar::symbol::Sym;
use crate::grammar::{Place, Split, Symbol};
use crate::input::Tokens;
use crate::limits::{Limit, Limits};
use crate::util::index::narrow;

/// A sentence that is not in the language: where it goes wrong, what was found there and what
/// was expected.
///
/// What was expected is worked out when first asked for, at the cost of recognising the tokens
/// before the place once more. It displays with its place; `{:#}` leaves the place out.
///
/// ```
/// # use cyk_forest::{ParseError, Parser};
/// let parser = Parser::new(&"S -> 'the' N\nN -> 'map' | 'café'".parse()?)?;
/// let Err(ParseError::Rejected(rejection)) = parser.parse("the mop") else { panic!() };
/// assert_eq!((rejection.position(), rejection.found()), (1, Some("mop")));
/// assert_eq!(rejection.to_string(), "1:5: expected 'café' or 'map', found unknown 'mop'");
/// assert_eq!(rejection.hint().unwrap(), "did you mean 'map'?");
/// assert_eq!((rejection.place().column(), rejection.tokens().len()), (5, 2));
/// assert_eq!(rejection.expected().map(|t| t.name()).collect::<Vec<_>>(), ["café", "map"]);
/// assert!(!rejection.could_end());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, thiserror::Error)]
pub struct Rejection {
    pub(crate) engine: Arc<Engine>,
    tokens: Tokens,
    position: u32,
    /// The terminals expected, and whether the sentence could have ended.
    expected: OnceLock<(Vec<Sym>, bool)>,
}

/// A second look at tokens that a fill within the limits has already read needs none of its own.
fn unlimited() -> Limits {
    Limits::default().with(Limit::Memory, u64::MAX)
}

impl Rejection {
    pub(crate) fn new(engine: &Arc<Engine>, tokens: &Tokens, position: u32) -> Rejection {
        let (engine, tokens) = (Arc::clone(engine), tokens.clone());
        Rejection { engine, tokens, position, expected: OnceLock::new() }
    }

    /// The sentence.
    pub fn tokens(&self) -> &Tokens {
        &self.tokens
    }

    /// The number of tokens before the first that no sentence can continue with.
    pub fn position(&self) -> usize {
        self.position as usize
    }

    /// The line and column of that token, or of the end.
    pub fn place(&self) -> Place {
        self.tokens.place(self.position())
    }

    /// That token's text; `None` if the input ended too early.
    pub fn found(&self) -> Option<&str> {
        let position = self.position();
        (position < self.tokens.len()).then(|| self.tokens.text_of(position..position + 1))
    }

    /// The terminals that a sentence could continue with, sorted by name.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = Symbol<'_>> + Clone {
        self.continuations().0.iter().map(|&id| self.engine.tables.grammar.symbol(id))
    }

    /// Whether the tokens before the place are a sentence.
    pub fn could_end(&self) -> bool {
        self.continuations().1
    }

    fn continuations(&self) -> &(Vec<Sym>, bool) {
        self.expected.get_or_init(|| {
            let found = self.engine.continuations(&self.tokens, &unlimited(), self.position);
            found.map(|(outcome, expected)| (expected, outcome.root.is_some())).unwrap_or_default()
        })
    }

    pub(crate) fn is_unknown(&self) -> bool {
        self.engine.split != Split::Exact
            && self.position() < self.tokens.len()
            && self.tokens.lexemes(self.position()).is_empty()
    }

    pub(crate) fn is_only_last_newline(&self) -> bool {
        let text = self.tokens.text();
        let newline = ["\r\n", "\n", "\r"].into_iter().find(|end| text.ends_with(end));
        newline.filter(|_| self.engine.split == Split::Exact).is_some_and(|newline| {
            let Some(end) = self.tokens.len().checked_sub(newline.len()) else { return false };
            let goal = Goal::Prefix(narrow(end));
            let accepts = || self.engine.recognize(&self.tokens, &unlimited(), goal);
            end <= self.position() && accepts().is_ok_and(|outcome| outcome.root.is_some())
        })
    }
}
