//! The tokens that have been taken, and the chart that has taken them.

use std::ops::Range;

use crate::chart::{Kind, Stepwise};
use crate::input::{Lexeme, TokenList};
use crate::lexer::{Guide, Lexer, Taker};
use crate::{Error, Result};

pub(super) struct Track<'a, const RECORD: bool> {
    pub(super) chart: Stepwise<'a, RECORD>,
    pub(super) list: TokenList,
    /// By the number of a list of lexemes, as far as they have been needed.
    kinds: Vec<Kind>,
    /// The terminals of white space, as one token.
    blanks: Vec<Lexeme>,
    kind_of_blanks: Kind,
    /// What has gone wrong while the lexer followed its habits.
    pub(super) failure: Option<Error>,
}

impl<'a, const RECORD: bool> Track<'a, RECORD> {
    pub(super) fn new(mut chart: Stepwise<'a, RECORD>, lexer: &Lexer) -> Self {
        let mut list = TokenList::with_room();
        list.plain_split = Some(lexer.split);
        let blanks = Vec::from_iter(lexer.vocabulary.blanks.iter().copied().map(Lexeme::single));
        let kind_of_blanks = chart.kind(&blanks);
        Track { chart, list, kinds: Vec::new(), blanks, kind_of_blanks, failure: None }
    }

    /// Adds a token that the sentence can go on with.
    pub(super) fn add(
        &mut self,
        bytes: Range<usize>,
        lexemes: &[Lexeme],
        is_wildcard: bool,
    ) -> Result<()> {
        let is_taken = self.chart.take(lexemes)?;
        debug_assert!(is_taken);
        self.list.push(bytes, lexemes, is_wildcard, self.chart.limits())
    }

    #[inline(never)]
    fn take_unknown(&mut self, lexemes: u32) -> bool {
        let lists = self.list.lexemes.lists();
        let unknown = self.kinds.len()..if self.chart.remembers() { lists.len() } else { 0 };
        for number in unknown {
            self.kinds.push(self.chart.kind(lists.get(number)));
        }
        let is_taken = self.chart.take(self.list.lexemes.get(lexemes));
        is_taken.map_err(|error| self.failure = Some(error)) == Ok(true)
    }

    #[inline(never)]
    fn ask_for_blank(&mut self) -> bool {
        self.chart.would_take(&self.blanks).map_err(|error| self.failure = Some(error)) != Ok(false)
    }
}

impl<const RECORD: bool> Taker for Track<'_, RECORD> {
    fn list(&mut self) -> &mut TokenList {
        &mut self.list
    }

    #[inline(always)]
    fn take(&mut self, bytes: Range<usize>, lexemes: u32) -> bool {
        let kind = self.kinds.get(lexemes as usize).copied().unwrap_or(Kind::NONE);
        let is_taken = self.chart.take_known(kind) || self.take_unknown(lexemes);
        if is_taken {
            self.list.add(bytes, lexemes);
        }
        is_taken
    }

    #[inline(always)]
    fn may_take_blank(&mut self) -> bool {
        !self.chart.is_known_to_refuse(self.kind_of_blanks) && self.ask_for_blank()
    }
}

impl<const RECORD: bool> Guide for Track<'_, RECORD> {
    fn takes(&mut self, lexemes: &[Lexeme]) -> Result<bool> {
        self.chart.would_take(lexemes)
    }
}
