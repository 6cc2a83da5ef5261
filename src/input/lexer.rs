//! The four ways of splitting text, and the lookup of tokens that are already split.

use std::ops::Range;
use std::sync::Arc;

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::clean::clean;
use super::matcher::Matcher;
use super::pattern::Pattern;
use super::tokens::{Lattice, Lexeme, Tokens};
use crate::error::Error;
use crate::grammar::symbol::Sym;
use crate::grammar::{Grammar, GrammarError, Split, TerminalId};
use crate::limits::{Limit, Limits};
use crate::util::index::narrow;

/// Offsets into a text are 32 bits wide, with room for cleaning to lengthen it.
const LONGEST_TEXT: usize = 1 << 30;
/// Further into an unknown word than this, no terminal is sought: each try may read all the rest.
const FARTHEST_RESUMPTION: usize = 256;

/// Terminals that match at one place, each with the offset at which it ends.
type Found = Vec<(usize, Sym)>;

// Public, though not exported, because the sealed traits name it.
#[derive(Debug)]
pub struct Lexer {
    grammar: Grammar,
    split: Split,
    matcher: Matcher,
    ignored: Vec<Pattern>,
    wildcard: Option<String>,
}

impl Lexer {
    pub(crate) fn new(
        grammar: &Grammar,
        split: Split,
        wildcard: Option<String>,
    ) -> Result<Lexer, GrammarError> {
        let ignored = grammar.data().ignored.iter().map(|source| Pattern::new(source, Split::Auto));
        Ok(Lexer {
            grammar: grammar.clone(),
            split,
            matcher: Matcher::new(grammar, split)?,
            ignored: ignored.collect::<Result<_, _>>()?,
            wildcard: wildcard.filter(|text| !text.is_empty()),
        })
    }

    pub(super) fn adopt(&self, tokens: &Tokens) -> Result<Tokens, Error> {
        let own = tokens.0.grammar == self.grammar.tag();
        if own { Ok(tokens.clone()) } else { Err(Error::ForeignTokens) }
    }

    pub(super) fn split(&self, text: &str, limits: &Limits) -> Result<Tokens, Error> {
        self.check_length(text.len(), limits)?;
        let mut lattice = self.empty_lattice();
        if self.split == Split::Exact {
            self.split_exactly(text, &mut lattice, limits)?;
            lattice.text = text.to_owned();
        } else {
            let (text, shifts) = clean(text);
            self.split_skipping(&text, &mut lattice, limits)?;
            (lattice.text, lattice.shifts) = (text, shifts);
        }
        Ok(Tokens(Arc::new(lattice)))
    }

    pub(super) fn look_up<'w>(
        &self,
        words: impl Iterator<Item = &'w str>,
        limits: &Limits,
    ) -> Result<Tokens, Error> {
        let (mut lattice, mut found) = (self.empty_lattice(), Found::new());
        for word in words {
            let composed = (self.split != Split::Exact && !is_nfc(word)).then(|| word.nfc());
            let composed: Option<String> = composed.map(Iterator::collect);
            let word = composed.as_deref().unwrap_or(word);
            found.clear();
            self.matcher.whole(word, &mut found);
            let bytes = self.append(&mut lattice, word, limits)?;
            self.push_token(&mut lattice, bytes, word, &found, limits)?;
        }
        Ok(Tokens(Arc::new(lattice)))
    }

    pub(super) fn name(&self, ids: &[TerminalId], limits: &Limits) -> Result<Tokens, Error> {
        let mut lattice = self.empty_lattice();
        for id in ids {
            if id.tag != self.grammar.tag() {
                return Err(Error::ForeignTokens);
            }
            let bytes =
                self.append(&mut lattice, &self.grammar.symbol_data(id.sym).name, limits)?;
            self.push(&mut lattice, bytes, [Lexeme { terminal: id.sym, length: 1 }], limits)?;
        }
        Ok(Tokens(Arc::new(lattice)))
    }

    fn split_skipping(
        &self,
        text: &str,
        lattice: &mut Lattice,
        limits: &Limits,
    ) -> Result<(), Error> {
        let (mut at, mut found) = (0, Found::new());
        loop {
            at = text.len() - text[at..].trim_start().len();
            let Some(first) = text[at..].chars().next() else { return Ok(()) };
            let matched = match self.split {
                Split::Auto => self.longest(text, at, &mut found),
                split => {
                    let word = || text[at..].find(char::is_whitespace).unwrap_or(text.len() - at);
                    let end = at + if split == Split::Chars { first.len_utf8() } else { word() };
                    found.clear();
                    self.matcher.whole(&text[at..end], &mut found);
                    Some(end)
                }
            };
            // What is ignored competes by length, and a terminal wins a tie.
            let known_end = matched.filter(|_| !found.is_empty()).unwrap_or(at);
            if let Some(end) = self.ignored_end(text, at).filter(|&end| end > known_end) {
                at = end;
                continue;
            }
            let end = matched.unwrap_or_else(|| self.unknown_end(text, at));
            self.push_token(lattice, at..end, &text[at..end], &found, limits)?;
            at = end;
        }
    }

    /// The end of the longest match at `at`; `found` gets the terminals that tie for it.
    fn longest(&self, text: &str, at: usize, found: &mut Found) -> Option<usize> {
        found.clear();
        self.matcher.fixed_at(text, at, found);
        self.matcher.patterns_at(text, at, found);
        let wildcard = self.wildcard.as_ref().filter(|hole| text[at..].starts_with(*hole));
        let ends = found.iter().map(|&(end, _)| end).chain(wildcard.map(|hole| at + hole.len()));
        let longest =
            ends.filter(|&end| self.matcher.spells_by_letter || !cuts_word(text, at, end)).max();
        found.retain(|&(end, _)| Some(end) == longest);
        longest
    }

    fn ignored_end(&self, text: &str, at: usize) -> Option<usize> {
        self.ignored.iter().filter_map(|pattern| pattern.end(text, at)).max()
    }

    /// An unknown token is one character, or as much of a word as nothing matches.
    fn unknown_end(&self, text: &str, at: usize) -> usize {
        let mut found = Found::new();
        let mut later = text[at..].char_indices().skip(1).map(|(offset, c)| (at + offset, c));
        let in_word = text[at..].starts_with(is_word_char);
        let mut resumes = |offset: usize| {
            self.matcher.spells_by_letter
                && offset - at <= FARTHEST_RESUMPTION
                && self.longest(text, offset, &mut found).is_some()
        };
        let next = later.find(|&(offset, c)| !(in_word && is_word_char(c)) || resumes(offset));
        next.map_or(text.len(), |(offset, _)| offset)
    }

    fn split_exactly(
        &self,
        text: &str,
        lattice: &mut Lattice,
        limits: &Limits,
    ) -> Result<(), Error> {
        let mut found = Found::new();
        let mut caches: Vec<_> = self.matcher.patterns.iter().map(|_| None).collect();
        for (at, c) in text.char_indices() {
            let bytes = at..at + c.len_utf8();
            if self.wildcard.as_deref() == Some(&text[bytes.clone()]) {
                self.push_wildcard(lattice, bytes, limits)?;
                continue;
            }
            found.clear();
            self.matcher.fixed_at(text, at, &mut found);
            for ((terminal, pattern), cache) in self.matcher.patterns.iter().zip(&mut caches) {
                found.extend(pattern.all_ends(text, at, cache).iter().map(|&end| (end, *terminal)));
            }
            found.sort_unstable();
            let lexemes = found.iter().scan((at, 0), |(counted, length), &(end, terminal)| {
                *length += narrow(text[*counted..end].chars().count());
                *counted = end;
                Some(Lexeme { terminal, length: *length })
            });
            self.push(lattice, bytes, lexemes, limits)?;
        }
        Ok(())
    }

    fn empty_lattice(&self) -> Lattice {
        Lattice { grammar: self.grammar.tag(), ..Lattice::default() }
    }

    fn check_length(&self, bytes: usize, limits: &Limits) -> Result<(), Error> {
        // A text past the longest would need more memory than the limit can be raised to.
        let needed = if bytes > LONGEST_TEXT { usize::MAX } else { bytes };
        Ok(limits.check(Limit::Memory, needed)?)
    }

    /// Adds a word to the text, after a space.
    fn append(
        &self,
        lattice: &mut Lattice,
        word: &str,
        limits: &Limits,
    ) -> Result<Range<usize>, Error> {
        self.check_length(lattice.text.len() + 1 + word.len(), limits)?;
        if !lattice.bytes.is_empty() {
            lattice.text.push(' ');
        }
        lattice.text.push_str(word);
        Ok(lattice.text.len() - word.len()..lattice.text.len())
    }

    fn push_token(
        &self,
        lattice: &mut Lattice,
        bytes: Range<usize>,
        text: &str,
        found: &Found,
        limits: &Limits,
    ) -> Result<(), Error> {
        if self.wildcard.as_deref() == Some(text) {
            return self.push_wildcard(lattice, bytes, limits);
        }
        self.push(
            lattice,
            bytes,
            found.iter().map(|&(_, terminal)| Lexeme { terminal, length: 1 }),
            limits,
        )
    }

    fn push_wildcard(
        &self,
        lattice: &mut Lattice,
        bytes: Range<usize>,
        limits: &Limits,
    ) -> Result<(), Error> {
        lattice.wildcards.push(lattice.bytes.len());
        let all = self.matcher.terminals.iter().map(|&terminal| Lexeme { terminal, length: 1 });
        self.push(lattice, bytes, all, limits)
    }

    fn push(
        &self,
        lattice: &mut Lattice,
        bytes: Range<usize>,
        lexemes: impl IntoIterator<Item = Lexeme>,
        limits: &Limits,
    ) -> Result<(), Error> {
        lattice.bytes.push(narrow(bytes.start)..narrow(bytes.end));
        lattice.lexemes.push(lexemes);
        let size = size_of_val(&lattice.bytes[..]) + size_of_val(lattice.lexemes.values());
        limits.check(Limit::Memory, size)?;
        limits.check_cancel()
    }
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || (!c.is_ascii() && is_combining_mark(c))
}

/// Whether a token from `at` to `end` would end inside a word. A number is not a word.
fn cuts_word(text: &str, at: usize, end: usize) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let (token, rest) = (&text[at..end], &text[end..]);
    let in_number = || rest.starts_with(is_digit) && token.chars().all(is_digit);
    token.ends_with(is_word_char) && rest.starts_with(is_word_char) && !in_number()
}
