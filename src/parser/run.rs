//! One pass over a whole sentence, with or without back-pointers.

use super::compiled::Parser;
use super::follower::Follower;
use crate::Result;
use crate::chart::Stepwise;
use crate::grammar::{Split, Sym};
use crate::input::{Text, Tokens};
use crate::lexer::Given;

/// A fill that has read a sentence, or as much of it as it could.
pub(super) struct Run<'a, const RECORD: bool> {
    pub(super) chart: Stepwise<'a, RECORD>,
    pub(super) tokens: Tokens,
    pub(super) is_sentence: bool,
    /// If it has read a text without a lexer: the terminals that it has stopped inside of, each with
    /// its first byte.
    pub(super) unfinished: Option<Vec<(Sym, usize)>>,
}

impl<'a, const RECORD: bool> Run<'a, RECORD> {
    /// The run of a follower that has read a text.
    pub(super) fn of(
        follower: Follower<'a, RECORD>,
        text: Text,
        is_sentence: bool,
    ) -> Result<Self> {
        let unfinished = Some(follower.unfinished());
        let (tokens, chart) = follower.into_parts(text)?;
        Ok(Run { chart, tokens, is_sentence, unfinished })
    }
}

impl Parser {
    pub(super) fn run<const RECORD: bool>(&self, given: Given) -> Result<Run<'_, RECORD>> {
        let tokens = match given {
            Given::Text(text) if self.is_followed() => return self.run_text(text),
            Given::Text(text) => self.lexer.split_plainly(text, &self.limits)?,
            Given::Tokens(tokens) => tokens,
        };
        // If the plain split is accepted, each of its tokens was expected, and no expected match was
        // longer, so steering would choose the same. But it misses the terminals of white space.
        let is_steered = self.lexer.split == Split::Auto && self.lexer.has_split(&tokens);
        if !(is_steered && self.lexer.has_blanks) {
            let run = self.run_tokens(tokens.clone())?;
            let reached = run.chart.len();
            if !is_steered
                || reached == tokens.len()
                || !self.lexer.has_other_choice(&tokens, reached)?
            {
                return Ok(run);
            }
        }
        self.run_text(tokens.whole_text().clone())
    }

    /// The tokens of a sentence, and if it is rejected, how many of them a sentence can begin with.
    pub(crate) fn read_through(&self, given: Given) -> Result<(Tokens, Option<usize>)> {
        let run = self.run::<false>(given)?;
        Ok((run.tokens, (!run.is_sentence).then(|| run.chart.len())))
    }

    /// Whether a text is read by a follower. Words and characters are split more quickly in a pass
    /// of their own.
    pub(super) fn is_followed(&self) -> bool {
        !matches!(self.lexer.split, Split::Words | Split::Chars)
    }

    pub(super) fn run_tokens<const RECORD: bool>(&self, tokens: Tokens) -> Result<Run<'_, RECORD>> {
        let limits = self.limits.beside(tokens.bytes());
        let mut chart = Stepwise::for_tokens(&self.engine, &tokens, limits);
        let is_sentence = chart.read_sentence(&tokens)?;
        Ok(Run { chart, tokens, is_sentence, unfinished: None })
    }

    pub(super) fn run_text<const RECORD: bool>(&self, text: Text) -> Result<Run<'_, RECORD>> {
        let mut follower = self.follower(&text);
        let is_sentence = follower.read_sentence(text.cleaned())?;
        Run::of(follower, text, is_sentence)
    }

    /// A follower for a whole text.
    pub(super) fn follower<const RECORD: bool>(&self, text: &Text) -> Follower<'_, RECORD> {
        Follower::new(self, text.cleaned().len().max(1), self.limits.clone())
    }
}
