//! The forms in which a parser takes its input.

/// What a [`Parser`](crate::Parser) takes as one sentence: text, a slice of token strings, a
/// slice of [`TerminalId`](crate::grammar::TerminalId)s or a [`Lattice`](crate::Lattice) from your own
/// lexer, or [`Tokens`](crate::Tokens) that it split earlier.
/// A slice of bytes is taken as it is by [`Split::Bytes`](crate::Split::Bytes), and must
/// otherwise be UTF-8.
///
/// Tokens keep their text, so a `&str` is copied, and a `String` is not.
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
pub trait Sentence: sealed::AsInput {}

impl<S: sealed::AsInput + ?Sized> Sentence for S {}

// These are public, though not exported, because `Sentence` names them.
pub(crate) mod sealed {
    use std::borrow::Cow;

    use crate::grammar::TerminalId;
    use crate::input::lattice::Lattice;
    use crate::input::tokens::Tokens;

    #[derive(Clone, Debug)]
    pub enum Input<'a> {
        Text(&'a str),
        Bytes(&'a [u8]),
        Words(Vec<&'a str>),
        Ids(&'a [TerminalId]),
        Lattice(&'a Lattice),
        Tokens(&'a Tokens),
    }

    pub trait AsInput {
        fn as_input(&self) -> Input<'_>;

        /// Gives up a text that it owns, which then need not be copied.
        fn take_text(&mut self) -> Option<String> {
            None
        }
    }

    pub trait Token: Sized {
        fn as_input(tokens: &[Self]) -> Input<'_>;
    }

    impl AsInput for str {
        fn as_input(&self) -> Input<'_> {
            Input::Text(self)
        }
    }

    impl AsInput for String {
        fn as_input(&self) -> Input<'_> {
            Input::Text(self)
        }

        fn take_text(&mut self) -> Option<String> {
            Some(std::mem::take(self))
        }
    }

    impl AsInput for Cow<'_, str> {
        fn as_input(&self) -> Input<'_> {
            Input::Text(self)
        }

        fn take_text(&mut self) -> Option<String> {
            if let Cow::Owned(text) = self { text.take_text() } else { None }
        }
    }

    impl AsInput for Lattice {
        fn as_input(&self) -> Input<'_> {
            Input::Lattice(self)
        }
    }

    impl AsInput for Tokens {
        fn as_input(&self) -> Input<'_> {
            Input::Tokens(self)
        }
    }

    impl<S: AsInput + ?Sized> AsInput for &S {
        fn as_input(&self) -> Input<'_> {
            (**self).as_input()
        }
    }

    impl<T: Token> AsInput for [T] {
        fn as_input(&self) -> Input<'_> {
            T::as_input(self)
        }
    }

    impl<T: Token, const N: usize> AsInput for [T; N] {
        fn as_input(&self) -> Input<'_> {
            T::as_input(self)
        }
    }

    impl<T: Token> AsInput for Vec<T> {
        fn as_input(&self) -> Input<'_> {
            T::as_input(self)
        }
    }

    impl Token for &str {
        fn as_input(tokens: &[Self]) -> Input<'_> {
            Input::Words(tokens.to_vec())
        }
    }

    impl Token for String {
        fn as_input(tokens: &[Self]) -> Input<'_> {
            Input::Words(tokens.iter().map(String::as_str).collect())
        }
    }

    impl Token for TerminalId {
        fn as_input(tokens: &[Self]) -> Input<'_> {
            Input::Ids(tokens)
        }
    }

    impl Token for u8 {
        fn as_input(tokens: &[Self]) -> Input<'_> {
            Input::Bytes(tokens)
        }
    }
}
