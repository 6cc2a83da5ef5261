//! Text or tokens to a lattice of terminals.

mod clean;
mod lexer;
mod matcher;
mod pattern;
mod tokens;

pub(crate) use lexer::Lexer;
pub(crate) use tokens::Lexeme;
pub use tokens::Tokens;

use crate::error::Error;
use crate::grammar::TerminalId;
use crate::limits::Limits;

/// What a [`Parser`](crate::Parser) takes as one sentence: text, a slice of token strings, a
/// slice of [`TerminalId`]s from your own lexer, or [`Tokens`] that it split earlier.
///
/// Token strings and ids are not split again. Their text is the tokens joined by spaces.
///
/// ```
/// # use cyk_forest::{Grammar, Parser};
/// let grammar: Grammar = "S -> 'to' 'New York'".parse()?;
/// let parser = Parser::new(&grammar)?;
/// parser.parse("to New York")?;
/// parser.parse(&["to", "New York"])?;
/// let ids: Vec<_> = grammar.terminals().filter_map(|t| t.terminal_id()).collect();
/// parser.parse(&ids)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Sentence: sealed::Sentence {}

impl<S: sealed::Sentence + ?Sized> Sentence for S {}

pub(crate) mod sealed {
    use super::{Error, Lexer, Limits, TerminalId, Tokens};

    pub trait Sentence {
        fn to_tokens(&self, lexer: &Lexer, limits: &Limits) -> Result<Tokens, Error>;
    }

    pub trait Token: Sized {
        fn to_tokens(tokens: &[Self], lexer: &Lexer, limits: &Limits) -> Result<Tokens, Error>;
    }

    impl Sentence for str {
        fn to_tokens(&self, lexer: &Lexer, limits: &Limits) -> Result<Tokens, Error> {
            lexer.split(self, limits)
        }
    }

    impl Sentence for String {
        fn to_tokens(&self, lexer: &Lexer, limits: &Limits) -> Result<Tokens, Error> {
            lexer.split(self, limits)
        }
    }

    impl Sentence for std::borrow::Cow<'_, str> {
        fn to_tokens(&self, lexer: &Lexer, limits: &Limits) -> Result<Tokens, Error> {
            lexer.split(self, limits)
        }
    }

    impl Sentence for Tokens {
        fn to_tokens(&self, lexer: &Lexer, _: &Limits) -> Result<Tokens, Error> {
            lexer.adopt(self)
        }
    }

    impl<S: Sentence + ?Sized> Sentence for &S {
        fn to_tokens(&self, lexer: &Lexer, limits: &Limits) -> Result<Tokens, Error> {
            (**self).to_tokens(lexer, limits)
        }
    }

    impl<T: Token> Sentence for [T] {
        fn to_tokens(&self, lexer: &Lexer, limits: &Limits) -> Result<Tokens, Error> {
            T::to_tokens(self, lexer, limits)
        }
    }

    impl<T: Token, const N: usize> Sentence for [T; N] {
        fn to_tokens(&self, lexer: &Lexer, limits: &Limits) -> Result<Tokens, Error> {
            T::to_tokens(self, lexer, limits)
        }
    }

    impl<T: Token> Sentence for Vec<T> {
        fn to_tokens(&self, lexer: &Lexer, limits: &Limits) -> Result<Tokens, Error> {
            T::to_tokens(self, lexer, limits)
        }
    }

    impl Token for &str {
        fn to_tokens(tokens: &[Self], lexer: &Lexer, limits: &Limits) -> Result<Tokens, Error> {
            lexer.look_up(tokens.iter().copied(), limits)
        }
    }

    impl Token for String {
        fn to_tokens(tokens: &[Self], lexer: &Lexer, limits: &Limits) -> Result<Tokens, Error> {
            lexer.look_up(tokens.iter().map(String::as_str), limits)
        }
    }

    impl Token for TerminalId {
        fn to_tokens(tokens: &[Self], lexer: &Lexer, limits: &Limits) -> Result<Tokens, Error> {
            lexer.name(tokens, limits)
        }
    }
}
