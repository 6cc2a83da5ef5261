//! Splitting a whole sentence without a parser: the plain split, and lists of tokens.

use std::ops::Range;

use super::choice::{Choice, Plain, Word};
use super::lexer::Lexer;
use super::scanner::Scanner;
use super::sentence::sealed::Input;
use super::text::{Cleaning, Text};
use super::tokens::{Lexeme, TokenList, Tokens};
use super::vocabulary::Purpose;
use crate::error::Error;
use crate::grammar::symbol::Sym;
use crate::grammar::{Split, TerminalId};
use crate::limits::{Limit, Limits};
use crate::util::index::narrow;

/// Offsets into a text are 32 bits wide, with room for cleaning to lengthen it.
const LONGEST_TEXT: usize = 1 << 30;

/// Refuses a text of so many bytes if it is past the memory limit.
pub(crate) fn check_length(bytes: usize, limits: &Limits) -> Result<(), Error> {
    // A text past the longest would need more memory than the limit can be raised to.
    Ok(limits.check(Limit::Memory, if bytes > LONGEST_TEXT { usize::MAX } else { bytes })?)
}

/// The text that some bytes are.
pub(crate) fn as_utf8(bytes: &[u8]) -> Result<&str, Error> {
    str::from_utf8(bytes).map_err(|error| Error::NotUtf8 { offset: error.valid_up_to() })
}

impl Lexer {
    pub(crate) fn tokenize(&self, input: Input<'_>, limits: &Limits) -> Result<Tokens, Error> {
        match (input, self.split) {
            (Input::Text(text), Split::Bytes) => {
                self.tokenize(Input::Bytes(text.as_bytes()), limits)
            }
            (Input::Text(text), _) => {
                check_length(text.len(), limits)?;
                self.split_plainly(Text::new(text, self.cleaning()), limits)
            }
            (Input::Bytes(bytes), Split::Bytes) => {
                check_length(bytes.len(), limits)?;
                let mut text = Text::default();
                text.push_bytes(bytes);
                self.split_plainly(text, limits)
            }
            (Input::Bytes(bytes), _) => self.tokenize(Input::Text(as_utf8(bytes)?), limits),
            (Input::Words(words), _) => self.of_words(&words, limits),
            (Input::Ids(ids), _) => self.of_ids(ids, limits),
            (Input::Lattice(lattice), _) => {
                check_length(lattice.text.len(), limits)?;
                lattice.to_tokens(&self.grammar, limits)
            }
            (Input::Tokens(tokens), _) if tokens.0.grammar == self.grammar.tag() => {
                Ok(tokens.clone())
            }
            (Input::Tokens(_), _) => Err(Error::ForeignTokens),
        }
    }

    /// Whether tokens are the plain split of a text, so that they may as well be read as that text.
    pub(crate) fn has_split(&self, tokens: &Tokens) -> bool {
        tokens.0.plain_split == Some(self.split)
    }

    pub(crate) fn split_plainly(&self, text: Text, limits: &Limits) -> Result<Tokens, Error> {
        let mut list = TokenList::default();
        list.plain_split = Some(self.split);
        self.split_rest(list, text, 0, limits)
    }

    /// Finishes a list of tokens with the plain split of its text from an offset on.
    pub(crate) fn split_rest(
        &self,
        mut list: TokenList,
        text: Text,
        mut at: usize,
        limits: &Limits,
    ) -> Result<Tokens, Error> {
        let (scanner, cleaned) = (&mut *self.scanner(), text.cleaned());
        while at < cleaned.len() {
            let choice = match self.split.is_exact() {
                true => self.choose_character(scanner, cleaned, at),
                false => self.choose(scanner, cleaned, at, &mut Plain)?,
            };
            at = match choice {
                Choice::Skip(end) => end,
                Choice::Token { bytes, is_wildcard } => {
                    list.push(bytes.clone(), &scanner.lexemes, is_wildcard, limits)?;
                    bytes.end
                }
                Choice::Stuck => unreachable!("the plain split takes an unknown word"),
            };
        }
        Ok(list.finish(text, &self.grammar))
    }

    /// The policy of the exact splits: each character is a token, and every match is kept.
    #[inline]
    fn choose_character(&self, scanner: &mut Scanner, text: &str, at: usize) -> Choice {
        let bytes = at..text.ceil_char_boundary(at + 1);
        scanner.run::<true>(&self.vocabulary.automaton, text, at..text.len());
        let Scanner { dfa, ends, lexemes, .. } = scanner;
        if ends.first().is_some_and(|&(end, state)| {
            end == bytes.end && self.has(dfa.matches(state), Purpose::Wildcard)
        }) {
            lexemes.clone_from(&self.everything);
            return Choice::Token { bytes, is_wildcard: true };
        }
        lexemes.clear();
        let (mut counted, mut length) = (bytes.end, 1);
        for &(end, state) in ends.iter() {
            if end > counted {
                length += narrow(text[counted..end].chars().count());
                counted = end;
            }
            let shorter = lexemes.len();
            lexemes.extend(
                self.terminals(dfa.matches(state)).map(|(terminal, _)| Lexeme { terminal, length }),
            );
            lexemes[shorter..].sort_unstable();
        }
        Choice::Token { bytes, is_wildcard: false }
    }

    fn of_words(&self, words: &[&str], limits: &Limits) -> Result<Tokens, Error> {
        let (mut list, mut text, scanner) =
            (TokenList::default(), Text::default(), &mut *self.scanner());
        for (index, word) in words.iter().enumerate() {
            let bytes = self.append(&mut text, word, index > 0, limits)?;
            let is_wildcard =
                self.look_up(scanner, &text.cleaned()[bytes.clone()]) == Word::Wildcard;
            list.push(bytes, &scanner.lexemes, is_wildcard, limits)?;
        }
        Ok(list.finish(text, &self.grammar))
    }

    fn of_ids(&self, ids: &[TerminalId], limits: &Limits) -> Result<Tokens, Error> {
        let (mut list, mut text) = (TokenList::default(), Text::default());
        for (index, id) in ids.iter().enumerate() {
            if id.tag != self.grammar.tag() {
                return Err(Error::ForeignTokens);
            }
            let bytes =
                self.append(&mut text, &self.grammar.symbol_data(id.sym).name, index > 0, limits)?;
            list.push(bytes, &[Lexeme::single(id.sym)], false, limits)?;
        }
        Ok(list.finish(text, &self.grammar))
    }

    /// Adds a token to a text, perhaps after a separator, and returns its bytes there.
    pub(crate) fn append(
        &self,
        text: &mut Text,
        token: &str,
        is_parted: bool,
        limits: &Limits,
    ) -> Result<Range<usize>, Error> {
        check_length(text.cleaned().len() + 1 + token.len(), limits)?;
        if is_parted {
            text.push(&self.separator, Cleaning::Nothing);
        }
        let start = text.cleaned().len();
        text.push(token, if self.split.is_exact() { Cleaning::Nothing } else { Cleaning::Accents });
        Ok(start..text.cleaned().len())
    }

    /// The terminals that a parser which expects them all would read a whole text as, and that
    /// text once it is cleaned. For the split into bytes, each character is one byte.
    pub(crate) fn read_whole(
        &self,
        text: &str,
        limits: &Limits,
    ) -> Result<(Vec<Sym>, String), Error> {
        let text = Text::new(text, self.cleaning());
        let (cleaned, scanner) = (text.cleaned(), &mut *self.scanner());
        limits.check_cancel()?;
        let length = match self.split {
            _ if cleaned.is_empty() => 0,
            Split::Bytes if cleaned.contains(|c| c > '\u{FF}') => 0,
            split if split.is_exact() => {
                self.choose_character(scanner, cleaned, 0);
                cleaned.chars().count()
            }
            _ => {
                let whole = Choice::Token { bytes: 0..cleaned.len(), is_wildcard: false };
                usize::from(self.choose(scanner, cleaned, 0, &mut |_: &[Lexeme]| true)? == whole)
            }
        };
        let whole = scanner.lexemes.iter().filter(|lexeme| lexeme.length as usize == length);
        Ok((whole.map(|lexeme| lexeme.terminal).collect(), cleaned.to_owned()))
    }

    /// Whether steering could make another token of the text where the plain split has this one.
    pub(crate) fn has_other_choice(&self, tokens: &Tokens, position: usize) -> Result<bool, Error> {
        let mut offers = 0;
        let mut is_other = |lexemes: &[Lexeme]| {
            offers += 1;
            offers > 1 || lexemes != tokens.lexemes(position)
        };
        let choice = self.choose(
            &mut self.scanner(),
            tokens.text(),
            tokens.offset(position),
            &mut is_other,
        )?;
        Ok(choice != Choice::Stuck)
    }
}
