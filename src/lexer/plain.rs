//! Splitting a whole sentence without a parser: the plain split, and lists of tokens.

use std::ops::Range;

use super::compiled::Lexer;
use super::layout::writing::Typesetter;
use super::policy::choice::Word;
use super::policy::{Choice, Plain};
use super::scan::{Modes, Purpose, Scanner};
use crate::grammar::{Split, Sym, TerminalId};
use crate::input::{Cleaning, Input, Lexeme, Sentence, Text, TokenList, Tokens};
use crate::util::narrow;
use crate::{Error, Limit, Limits, Result};

/// Offsets into a text are 32 bits wide, with room for cleaning to lengthen it.
const LONGEST_TEXT: usize = 1 << 30;

/// Refuses a text of so many bytes if it is past the memory limit.
pub(crate) fn check_length(bytes: usize, limits: &Limits) -> Result<()> {
    // A text past the longest would need more memory than the limit can be raised to.
    Ok(limits.check(Limit::Memory, if bytes > LONGEST_TEXT { usize::MAX } else { bytes })?)
}

/// The text that some bytes are.
pub(crate) fn as_utf8(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|error| Error::NotUtf8 { offset: error.valid_up_to() })
}

/// A sentence, as a text that has yet to be split or as tokens.
pub(crate) enum Given {
    Text(Text),
    Tokens(Tokens),
}

impl Lexer {
    /// Takes in a sentence. A text that it owns is not copied.
    pub(crate) fn take_in(&self, mut sentence: impl Sentence, limits: &Limits) -> Result<Given> {
        let owned = if self.split == Split::Bytes { None } else { sentence.take_text() };
        let Some(text) = owned else { return self.read_input(sentence.as_input(), limits) };
        check_length(text.len(), limits)?;
        Ok(Given::Text(Text::owned(text, self.cleaning())))
    }

    fn read_input(&self, input: Input<'_>, limits: &Limits) -> Result<Given> {
        let tokens = match (input, self.split) {
            (Input::Text(text), Split::Bytes) => {
                return self.read_input(Input::Bytes(text.as_bytes()), limits);
            }
            (Input::Text(text), _) => {
                check_length(text.len(), limits)?;
                return Ok(Given::Text(Text::new(text, self.cleaning())));
            }
            (Input::Bytes(bytes), Split::Bytes) => {
                check_length(bytes.len(), limits)?;
                let mut text = Text::default();
                text.push_bytes(bytes);
                return Ok(Given::Text(text));
            }
            (Input::Bytes(bytes), _) => {
                return self.read_input(Input::Text(as_utf8(bytes)?), limits);
            }
            (Input::Words(words), _) => self.of_words(&words, limits)?,
            (Input::Ids(ids), _) => self.of_ids(ids, limits)?,
            (Input::Lattice(lattice), _) => {
                check_length(lattice.text.len(), limits)?;
                lattice.to_tokens(&self.grammar, limits)?
            }
            (Input::Tokens(tokens), _) if tokens.0.grammar == self.grammar.tag() => tokens.clone(),
            (Input::Tokens(_), _) => return Err(Error::ForeignTokens),
        };
        Ok(Given::Tokens(tokens))
    }

    /// The tokens of a sentence. A text gets the plain split.
    pub(crate) fn tokenize(&self, input: Input<'_>, limits: &Limits) -> Result<Tokens> {
        match self.read_input(input, limits)? {
            Given::Text(text) => self.split_plainly(text, limits),
            Given::Tokens(tokens) => Ok(tokens),
        }
    }

    /// Whether tokens are the plain split of a text, so that they may as well be read as that text.
    pub(crate) fn has_split(&self, tokens: &Tokens) -> bool {
        tokens.0.plain_split == Some(self.split)
    }

    pub(crate) fn split_plainly(&self, text: Text, limits: &Limits) -> Result<Tokens> {
        let mut list = TokenList::with_room();
        list.plain_split = Some(self.split);
        self.split_rest(&mut list, text.cleaned(), 0, Modes::default(), limits)?;
        Ok(list.finish(text, &self.grammar))
    }

    /// Adds the plain split of a text from an offset on, where the lexer is in these modes.
    pub(crate) fn split_rest(
        &self,
        list: &mut TokenList,
        cleaned: &str,
        mut at: usize,
        modes: Modes,
        limits: &Limits,
    ) -> Result<()> {
        let scanner = &mut *self.scanner();
        scanner.modes = modes;
        loop {
            at = self.split_by_habit(scanner, cleaned, at, list);
            list.check(limits)?;
            let choice = match self.split.is_exact() {
                _ if at == cleaned.len() => {
                    match self.choose_at_end(scanner, cleaned, &mut Plain)? {
                        Some(choice) => choice,
                        None => return Ok(()),
                    }
                }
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

    fn of_words(&self, words: &[&str], limits: &Limits) -> Result<Tokens> {
        let mut list = TokenList::default();
        let mut setter = Typesetter::new(self);
        let scanner = &mut *self.scanner();
        for word in words {
            let of_layout = self.layout_terminal(word);
            let bytes = setter.add(word, of_layout, true, limits)?;
            if let Some(terminal) = of_layout {
                list.push(bytes, &[Lexeme::single(terminal)], false, limits)?;
                continue;
            }
            let word = &setter.text.cleaned()[bytes.clone()];
            let kind = match self.grammar.lexicon() {
                Some(lexicon) => self.look_up_in_modes(scanner, lexicon.modes, word)?,
                None => self.look_up(scanner, word),
            };
            let is_wildcard = kind == Word::Wildcard;
            list.push(bytes, &scanner.lexemes, is_wildcard, limits)?;
        }
        Ok(list.finish(setter.text, &self.grammar))
    }

    /// Gives the scanner what another tool's lexer makes of all of a word, in any of its modes.
    fn look_up_in_modes(&self, scanner: &mut Scanner, modes: u32, word: &str) -> Result<Word> {
        let mut lexemes = Vec::new();
        for mode in (0..modes).filter(|_| !word.is_empty()) {
            scanner.set_text(0, usize::MAX);
            scanner.modes = Modes::entered(mode);
            match self.choose_token(scanner, word, 0, &mut Plain)? {
                Choice::Token { bytes, .. } if bytes.end < word.len() => {}
                Choice::Token { is_wildcard: true, .. } => return Ok(Word::Wildcard),
                Choice::Token { .. } if scanner.lexemes != self.unknown => {
                    lexemes.append(&mut scanner.lexemes)
                }
                _ => {}
            }
        }
        if self.contenders.is_contextual && !word.is_empty() {
            lexemes.extend(self.in_any_context(scanner, word)?);
        }
        lexemes.sort_unstable();
        lexemes.dedup();
        scanner.lexemes.clone_from(if lexemes.is_empty() { &self.unknown } else { &lexemes });
        Ok(if lexemes.is_empty() { Word::Unknown } else { Word::Known })
    }

    /// Tokens with these texts, each of which is just its own terminal.
    pub(crate) fn of_terminals<'t>(
        &self,
        tokens: impl Iterator<Item = (&'t str, Sym)>,
        limits: &Limits,
    ) -> Result<Tokens> {
        let mut list = TokenList::default();
        let mut setter = Typesetter::new(self);
        let has_modes = self.grammar.lexicon().is_some_and(|lexicon| lexicon.modes > 1);
        let mut scanner = has_modes.then(|| self.scanner());
        for (index, (token, terminal)) in tokens.enumerate() {
            // Each mode skips something else, and that of a string nothing.
            if let Some(scanner) = scanner.as_deref_mut().filter(|_| !token.is_empty()) {
                setter.text.push(
                    if index > 0 { self.skipped_space(scanner) } else { "" },
                    Cleaning::Nothing,
                );
                scanner.set_text(0, usize::MAX);
                self.choose_token(scanner, token, 0, &mut Plain)?;
            }
            let bytes = setter.add(token, Some(terminal), !has_modes, limits)?;
            list.push(bytes, &[Lexeme::single(terminal)], false, limits)?;
        }
        Ok(list.finish(setter.text, &self.grammar))
    }

    fn of_ids(&self, ids: &[TerminalId], limits: &Limits) -> Result<Tokens> {
        if ids.iter().any(|id| id.tag != self.grammar.tag()) {
            return Err(Error::ForeignTokens);
        }
        self.of_terminals(
            ids.iter().map(|id| (self.grammar.symbol_data(id.sym).text(), id.sym)),
            limits,
        )
    }

    /// Adds a token to a text, perhaps after a separator, and returns its bytes there.
    pub(crate) fn append(
        &self,
        text: &mut Text,
        token: &str,
        is_parted: bool,
        limits: &Limits,
    ) -> Result<Range<usize>> {
        check_length(text.cleaned().len() + 1 + token.len(), limits)?;
        if is_parted {
            text.push(&self.separator, Cleaning::Nothing);
        }
        let start = text.cleaned().len();
        let is_cleaned = self.cleaning() != Cleaning::Nothing;
        text.push(token, if is_cleaned { Cleaning::Accents } else { Cleaning::Nothing });
        Ok(start..text.cleaned().len())
    }

    /// The terminals that a parser which expects them all would read a whole text as, and that
    /// text once it is cleaned. For the split into bytes, each character is one byte.
    pub(crate) fn read_whole(&self, text: &str, limits: &Limits) -> Result<(Vec<Sym>, String)> {
        if let Some(terminal) = self.layout_terminal(text) {
            return Ok((vec![terminal], text.to_owned()));
        }
        let text = Text::new(text, self.cleaning());
        let (cleaned, scanner) = (text.cleaned(), &mut *self.scanner());
        limits.check_cancel()?;
        let length = match self.split {
            _ if cleaned.is_empty() => 0,
            _ if let Some(lexicon) = self.grammar.lexicon() => {
                usize::from(self.look_up_in_modes(scanner, lexicon.modes, cleaned)? == Word::Known)
            }
            Split::Bytes if cleaned.contains(|c| c > '\u{FF}') => 0,
            split if split.is_exact() => {
                self.choose_character(scanner, cleaned, 0);
                cleaned.chars().count()
            }
            _ => {
                let whole = Choice::Token { bytes: 0..cleaned.len(), is_wildcard: false };
                usize::from(
                    self.choose_token(scanner, cleaned, 0, &mut |_: &[Lexeme]| true)? == whole,
                )
            }
        };
        let whole = scanner.lexemes.iter().filter(|lexeme| lexeme.length as usize == length);
        Ok((whole.map(|lexeme| lexeme.terminal).collect(), cleaned.to_owned()))
    }

    /// Whether steering could make another token of the text where the plain split has this one.
    pub(crate) fn has_other_choice(&self, tokens: &Tokens, position: usize) -> Result<bool> {
        let is_of_layout =
            self.layout.is_some() && tokens.text_of(position..position + 1).trim().is_empty();
        if self.grammar.lexicon().is_some() || is_of_layout {
            return Ok(false);
        }
        let mut offers = 0;
        let mut is_other = |lexemes: &[Lexeme]| {
            offers += 1;
            offers > 1 || lexemes != tokens.lexemes(position)
        };
        let choice = self.choose_token(
            &mut self.scanner(),
            tokens.text(),
            tokens.offset(position),
            &mut is_other,
        )?;
        Ok(choice != Choice::Stuck)
    }
}
