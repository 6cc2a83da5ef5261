//! Choosing the next token, out of all that matches at a place.
//!
//! The matches are offered to a [`Guide`], from the longest to the shortest, until it takes one.
//! In the *plain* split the guide takes the first. When the parser *steers*, the guide takes only
//! what the sentence can go on with. With the terminals `'-'` and `/-?[0-9]+/`, the text `3-1` has
//! two matches after the `3`. The plain split takes `-1`. The parser refuses a second number there,
//! and so gets `-`.

use std::ops::Range;

use super::{Choice, Guide};
use crate::grammar::{Policy, Split};
use crate::input::Lexeme;
use crate::lexer::compiled::Lexer;
use crate::lexer::scan::{Competitors, Expression, Purpose, Scanner};
use crate::util::{MAY_BE_IN_WORD, is_word_char};
use crate::{Error, Result};

/// Further into an unknown word than this, no terminal is sought.
const FARTHEST_RESUMPTION: usize = 256;

impl Lexer {
    /// Chooses what to do at an offset before the end of a cleaned text. The split is not exact.
    #[inline]
    pub(crate) fn choose<G: Guide>(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        guide: &mut G,
    ) -> Result<Choice> {
        let choice = match &self.layout {
            Some(layout) => self.choose_with_layout(layout, scanner, text, at, guide)?,
            None => self.choose_token(scanner, text, at, guide)?,
        };
        if let Choice::Token { .. } = choice {
            scanner.modes.context = 0;
        }
        Ok(choice)
    }

    /// The same without regard to lines and margins.
    #[inline]
    pub(crate) fn choose_token<G: Guide>(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        guide: &mut G,
    ) -> Result<Choice> {
        debug_assert!(!self.split.is_exact() && at < text.len());
        if let Some(lexicon) = self.grammar.lexicon() {
            return match lexicon.policy {
                Policy::Longest => self.choose_as_antlr(lexicon, scanner, text, at, guide),
                Policy::Dynamic => self.choose_as_lark(scanner, text, at, guide),
                Policy::Ordered => self.choose_in_order(scanner, text, at, guide),
            };
        }
        let seeks_blanks = G::STEERS && self.has_blanks;
        let lexing = &self.grammar.data().lexing;
        let first = first_char(&text[at..]);
        if lexing.spaces.is_empty() && first.is_whitespace() {
            return match seeks_blanks {
                true => self.skip_space(scanner, text, at..at + first.len_utf8(), guide),
                false => Ok(Choice::Skip(text.len() - text[at..].trim_start().len())),
            };
        }
        let is_auto = self.split == Split::Auto;
        scanner.matches.clear();
        if is_auto || !lexing.spaces.is_empty() || !lexing.ignored.is_empty() {
            self.find_matches(
                scanner,
                text,
                at,
                if is_auto { Competitors::All } else { Competitors::Skipped },
            );
        }
        match self.longest(scanner, Purpose::Space) {
            Some(end) if seeks_blanks => self.skip_space(scanner, text, at..end, guide),
            Some(end) => Ok(Choice::Skip(end)),
            None if is_auto => self.choose_match(scanner, text, at, guide),
            None => self.choose_word(scanner, text, at, guide),
        }
    }

    /// Skips a range of space, unless the guide takes a terminal of white space that begins in it.
    fn skip_space(
        &self,
        scanner: &mut Scanner,
        text: &str,
        space: Range<usize>,
        guide: &mut impl Guide,
    ) -> Result<Choice> {
        for (offset, _) in text[space.clone()].match_indices(char::is_whitespace) {
            let at = space.start + offset;
            self.find_matches(scanner, text, at, Competitors::Blank);
            if let Some(token) = self.offer(scanner, at, guide, |_, terminal| terminal.is_blank)? {
                return Ok(token);
            }
        }
        Ok(Choice::Skip(space.end))
    }

    /// The policy of the split `auto`, once the matches are found.
    #[inline]
    fn choose_match<G: Guide>(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        guide: &mut G,
    ) -> Result<Choice> {
        let ends_well = |end: usize| self.ends_well(text, at..end);
        // What is ignored competes by length. A terminal wins a tie, but the wildcard does not.
        let ignored = self.longest(scanner, Purpose::Ignored);
        let wins = |end: usize, found: &Expression| {
            ignored.is_none_or(|ignored| end >= ignored && found.purpose != Purpose::Wildcard)
                && ends_well(end)
        };
        if let Some(token) = self.offer(scanner, at, guide, wins)? {
            return Ok(token);
        }
        if let Some(end) = ignored {
            return Ok(Choice::Skip(end));
        }
        if (!G::STEERS || self.takes_unknown_words()) && !self.has_token(scanner, text, at) {
            let end = self.unknown_end(scanner, text, at);
            scanner.lexemes.clone_from(&self.unknown);
            if guide.takes(&scanner.lexemes)? {
                return Ok(Choice::Token { bytes: at..end, is_wildcard: false });
            }
            self.find_matches(scanner, text, at, Competitors::All);
        }
        let cuts = |end: usize, terminal: &Expression| terminal.may_cut && !ends_well(end);
        Ok(self.offer(scanner, at, guide, cuts)?.unwrap_or(Choice::Stuck))
    }

    /// The policy of the splits `words` and `chars`, once the matches of text to skip are found.
    #[inline]
    fn choose_word(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        guide: &mut impl Guide,
    ) -> Result<Choice> {
        let ignored = self.longest(scanner, Purpose::Ignored);
        let end = match self.split {
            Split::Chars => at + first_char(&text[at..]).len_utf8(),
            _ => self.word_end(scanner, text, at),
        };
        if self.split == Split::Words && end >= scanner.horizon {
            scanner.at_horizon.push((at, Competitors::All));
        }
        let word = self.look_up(scanner, &text[at..end]);
        Ok(match ignored {
            Some(ignored) if ignored > end || word != Word::Known => Choice::Skip(ignored),
            _ if guide.takes(&scanner.lexemes)? => {
                Choice::Token { bytes: at..end, is_wildcard: word == Word::Wildcard }
            }
            _ => Choice::Stuck,
        })
    }

    #[inline]
    fn word_end(&self, scanner: &mut Scanner, text: &str, at: usize) -> usize {
        if self.grammar.data().lexing.spaces.is_empty() {
            return text[at..].find(char::is_whitespace).map_or(text.len(), |length| at + length);
        }
        let mut later = text[at..].char_indices().skip(1).map(|(offset, _)| at + offset);
        let is_space = |&offset: &usize| {
            self.find_matches(scanner, text, offset, Competitors::Skipped);
            self.longest(scanner, Purpose::Space).is_some()
        };
        later.find(is_space).unwrap_or(text.len())
    }

    /// Gives the scanner the lexemes of a token that is already cut out.
    #[inline]
    pub(crate) fn look_up(&self, scanner: &mut Scanner, word: &str) -> Word {
        let state = scanner.read_word(&self.vocabulary.automaton, word);
        let (matches, lexemes) = (scanner.dfa.matches(state), &mut scanner.lexemes);
        if self.has(matches, Purpose::Wildcard) {
            lexemes.clone_from(&self.everything);
            return Word::Wildcard;
        }
        lexemes.clear();
        let mut literals = 0;
        for (terminal, expression) in self.terminals(matches) {
            literals += usize::from(expression.is_literal);
            lexemes.push(Lexeme::single(terminal));
        }
        // The order of the lexemes decides that of the trees, and here literals come last.
        lexemes.rotate_left(literals);
        if !self.oddly_spaced.is_empty() {
            let literal = self.oddly_spaced.get(word).copied().map(Lexeme::single);
            lexemes.extend(literal.filter(|literal| !lexemes.contains(literal)));
        }
        if lexemes.is_empty() {
            lexemes.clone_from(&self.unknown);
            return Word::Unknown;
        }
        Word::Known
    }

    /// Lists the one match of each expression at `at`, the longest first.
    #[inline]
    pub(crate) fn find_matches(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        among: Competitors,
    ) {
        scanner.scan(&self.vocabulary.automaton, text, at, among);
        let Scanner { dfa, ends, matches, is_listed, .. } = scanner;
        matches.clear();
        for &(end, state) in ends.iter().rev() {
            let is_reserved = self.has(dfa.matches(state), Purpose::Reserved);
            for &number in dfa.matches(state) {
                let is_longest = !std::mem::replace(&mut is_listed[number as usize], true);
                if is_longest && !(is_reserved && self.expression(number).is_pattern) {
                    matches.push((end, number));
                }
            }
        }
        for &(_, state) in ends.iter() {
            dfa.matches(state).iter().for_each(|&number| is_listed[number as usize] = false);
        }
    }

    /// The end of the longest of the found matches that has this purpose.
    #[inline]
    fn longest(&self, scanner: &Scanner, purpose: Purpose) -> Option<usize> {
        scanner
            .matches
            .iter()
            .find(|found| self.expression(found.1).purpose == purpose)
            .map(|found| found.0)
    }

    /// Offers the found matches that pass a test, all of one length at a time.
    #[inline]
    fn offer(
        &self,
        Scanner { matches, lexemes, .. }: &mut Scanner,
        at: usize,
        guide: &mut impl Guide,
        passes: impl Fn(usize, &Expression) -> bool,
    ) -> Result<Option<Choice>, Error> {
        for tied in matches.chunk_by(|a, b| a.0 == b.0) {
            let (end, mut is_wildcard) = (tied[0].0, false);
            lexemes.clear();
            for expression in tied.iter().map(|found| self.expression(found.1)) {
                match expression.purpose {
                    Purpose::Terminal(terminal) if passes(end, expression) => {
                        lexemes.push(Lexeme::single(terminal))
                    }
                    Purpose::Wildcard => {
                        is_wildcard = passes(end, expression) || !lexemes.is_empty()
                    }
                    _ => {}
                }
            }
            if is_wildcard {
                lexemes.clone_from(&self.everything);
            }
            if (is_wildcard || !lexemes.is_empty()) && guide.takes(lexemes)? {
                return Ok(Some(Choice::Token { bytes: at..end, is_wildcard }));
            }
        }
        Ok(None)
    }

    /// Whether one of the found matches would make a token in the plain split.
    fn has_token(&self, scanner: &Scanner, text: &str, at: usize) -> bool {
        scanner.matches.iter().any(|&(end, number)| {
            matches!(self.expression(number).purpose, Purpose::Terminal(_) | Purpose::Wildcard)
                && self.ends_well(text, at..end)
        })
    }

    /// An unknown token is one character, or as much of a word as nothing matches.
    fn unknown_end(&self, scanner: &mut Scanner, text: &str, at: usize) -> usize {
        let mut later = text[at..].char_indices().skip(1).map(|(offset, c)| (at + offset, c));
        let in_word = text[at..].starts_with(is_word_char);
        let mut resumes = |offset: usize| {
            self.vocabulary.spells_by_letter && offset - at <= FARTHEST_RESUMPTION && {
                self.find_matches(scanner, text, offset, Competitors::All);
                self.has_token(scanner, text, offset)
            }
        };
        let next = later.find(|&(offset, c)| !(in_word && is_word_char(c)) || resumes(offset));
        next.map_or(text.len(), |(offset, _)| offset)
    }

    /// Whether a token may end where this one does, whatever else matches. That is anywhere in a
    /// grammar of single letters, and otherwise not inside a word. A number is not a word, unless
    /// the grammar lists numbers.
    #[inline(always)]
    pub(crate) fn ends_well(&self, text: &str, token: Range<usize>) -> bool {
        let may_be_in_word = |at: usize| {
            text.as_bytes().get(at).is_some_and(|&byte| MAY_BE_IN_WORD[usize::from(byte)])
        };
        !(may_be_in_word(token.end) & may_be_in_word(token.end.wrapping_sub(1)))
            || self.ends_well_among_letters(text, token)
    }

    #[inline(never)]
    fn ends_well_among_letters(&self, text: &str, token: Range<usize>) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        let (rest, token) = (&text[token.end..], &text[token]);
        self.vocabulary.spells_by_letter
            || !(rest.starts_with(is_word_char) && token.ends_with(is_word_char))
            || !self.vocabulary.lists_numbers
                && rest.starts_with(is_digit)
                && token.chars().all(is_digit)
    }
}

/// What a token that is already cut out turns out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Word {
    Known,
    Wildcard,
    Unknown,
}

#[inline(always)]
fn first_char(text: &str) -> char {
    text.chars().next().unwrap_or_default()
}
