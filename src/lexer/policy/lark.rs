//! The policy of Lark's dynamic lexer: each terminal has one match at a place, the one that
//! Python's `re.match` finds, and terminals do not compete.
//!
//! The parser follows all the matches that it expects. Where there is no parser to ask, the
//! longest wins.

use super::{Choice, Guide, unknown_end};
use crate::Result;
use crate::grammar::{Backtracking, GivenUp};
use crate::input::Lexeme;
use crate::lexer::compiled::Lexer;
use crate::lexer::scan::{Competitors, Purpose, Scanner};

/// What the automaton has matched. It stands once it is [confirmed](Lexer::confirm).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    pub(crate) purpose: Purpose,
    pub(crate) start: usize,
    end: usize,
    expression: u32,
    /// Whether the text is taken to end where it does.
    is_cut_short: bool,
}

impl Lexer {
    /// Adds the matches that begin at an offset.
    #[inline]
    pub(crate) fn add_matches(
        &self,
        scanner: &mut Scanner,
        text: &str,
        start: usize,
        found: &mut Vec<Match>,
    ) {
        self.find_matches(scanner, text, start, Competitors::All);
        found.extend(scanner.matches.iter().map(|&(end, expression)| Match {
            purpose: self.expression(expression).purpose,
            start,
            end,
            expression,
            is_cut_short: false,
        }));
        if self.grammar.lexicon().is_some_and(|lexicon| lexicon.tries_every_end) {
            let first = found.len() - scanner.matches.len();
            self.add_shorter_matches(scanner, text, first, found);
        }
    }

    /// For each terminal among the matches from `first` on, adds those in the shorter texts.
    fn add_shorter_matches(
        &self,
        scanner: &mut Scanner,
        text: &str,
        first: usize,
        found: &mut Vec<Match>,
    ) {
        for index in first..found.len() {
            let whole = found[index];
            let mut state = self.start_state(scanner);
            let characters = text[whole.start..whole.end].char_indices().skip(1);
            let mut read = whole.start;
            for end in characters
                .map(|it| whole.start + it.0)
                .filter(|_| whole.purpose.terminal().is_some())
            {
                state = self.read(scanner, state, text, read..end);
                read = end;
                let is_match = self
                    .matched(scanner, state, &text[..end], end)
                    .any(|it| Some(it) == whole.purpose.terminal());
                if is_match || self.backtracking(whole.expression).is_some() {
                    found.push(Match { end, is_cut_short: true, ..whole });
                }
            }
        }
    }

    /// The end of a match, if it is one. Only look-around and back-references are left to try.
    #[inline]
    pub(crate) fn confirm(&self, found: Match, text: &str) -> Result<Option<usize>> {
        let Match { expression, start, end, is_cut_short, .. } = found;
        if !is_cut_short {
            return self.end_of_match(expression, text, start, end);
        }
        let whole = self.end_of_match(expression, text, start, usize::MAX)?;
        let own = self.end_of_match(expression, &text[..end], start, end)?;
        Ok(own.filter(|&own| own == end && whole.is_some_and(|whole| whole > end)))
    }

    /// Where a rule's match really ends, given where the automaton has it end.
    #[inline]
    pub(super) fn end_of_match(
        &self,
        rule: u32,
        text: &str,
        start: usize,
        end: usize,
    ) -> Result<Option<usize>> {
        let Some(exactly) = self.backtracking(rule) else { return Ok(Some(end)) };
        match exactly.match_at(text, start) {
            Ok(end) => Ok(end.filter(|&end| end > start)),
            Err(GivenUp) => Err(self.costly_match(rule, text, start)),
        }
    }

    /// The pattern of an expression that the automaton can only come close to.
    #[inline]
    pub(super) fn backtracking(&self, expression: u32) -> Option<&Backtracking> {
        self.grammar.lexicon()?.rules.get(expression as usize)?.exactly.as_ref()
    }

    /// The offset up to which the text decides whether a match is confirmed.
    pub(crate) fn sight(&self, found: Match) -> usize {
        found.end.saturating_add(self.backtracking(found.expression).map_or(0, |it| it.sight))
    }

    /// The terminals that a match can be.
    pub(crate) fn lexemes_of(&self, found: Match) -> impl Iterator<Item = Lexeme> {
        let (one, many) = match found.purpose {
            Purpose::Terminal(terminal) => (Some(Lexeme::single(terminal)), &[][..]),
            Purpose::Wildcard => (None, &self.everything[..]),
            _ => (None, &[][..]),
        };
        one.into_iter().chain(many.iter().copied())
    }

    /// The longest match of all. A terminal wins a tie with what is skipped.
    pub(crate) fn choose_as_lark(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        guide: &mut impl Guide,
    ) -> Result<Choice> {
        let (mut found, mut longest) = (Vec::new(), Vec::new());
        self.add_matches(scanner, text, at, &mut found);
        found.retain(|found| !matches!(found.purpose, Purpose::Piece | Purpose::Reserved));
        let mut end = at;
        for found in found {
            let Some(own) = self.confirm(found, text)?.filter(|&own| own >= end) else { continue };
            longest.retain(|_| own == end);
            longest.push(found);
            end = own;
        }
        let wildcard = longest.iter().position(|found| found.purpose == Purpose::Wildcard);
        longest.drain(..wildcard.unwrap_or(0));
        scanner.lexemes.clear();
        scanner.lexemes.extend(longest.iter().flat_map(|&found| self.lexemes_of(found)));
        if scanner.lexemes.is_empty() && end > at {
            return Ok(Choice::Skip(end));
        }
        let bytes = at..if end > at { end } else { unknown_end(text, at) };
        let token = Choice::Token { bytes, is_wildcard: wildcard.is_some() };
        Ok(if guide.takes(&scanner.lexemes)? { token } else { Choice::Stuck })
    }
}
