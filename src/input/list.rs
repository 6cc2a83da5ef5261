//! Tokens as they are stored, with the terminals that start at each.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::numbers::Numbers;
use super::origin::Origin;
use super::text::Text;
use crate::grammar::{Place, Split, Sym};
use crate::util::{Interner, narrow};
use crate::{Limits, Result};

/// The tokens of a short sentence.
const SHORT: usize = 28;

/// An edge of the lattice: a terminal over `length` tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lexeme {
    pub(crate) terminal: Sym,
    pub(crate) length: u32,
}

impl Lexeme {
    /// A terminal over one token.
    pub(crate) fn single(terminal: Sym) -> Lexeme {
        Lexeme { terminal, length: 1 }
    }
}

/// The weight of a lexeme that starts at a position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgeWeight {
    pub(crate) position: usize,
    pub(crate) lexeme: Lexeme,
    pub(crate) weight: f64,
}

impl EdgeWeight {
    /// What edges are sorted by.
    pub(crate) fn key(&self) -> (usize, u32, Sym) {
        (self.position, self.lexeme.length, self.lexeme.terminal)
    }
}

/// The bytes of a lexeme that starts at a position, where they are not those of its tokens. With
/// Lark's lexer, one terminal can begin with a space that is skipped before another.
#[derive(Clone, Debug)]
pub(crate) struct OwnBytes {
    pub(crate) position: usize,
    pub(crate) lexeme: Lexeme,
    pub(crate) bytes: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct TokenList {
    /// The tag of the grammar whose terminals the lexemes name.
    pub(crate) grammar: u64,
    /// The split, if these tokens are what a parser's `tokenize` makes of their text.
    pub(crate) plain_split: Option<Split>,
    pub(crate) text: Text,
    /// If the text is a mended one.
    pub(crate) origin: Option<Arc<Origin>>,
    /// How many tokens came before these, in a stream.
    pub(crate) forgotten: usize,
    /// By token: which of the lists has the edges that start there. That of an unknown one is empty.
    pub(super) lists: Numbers,
    /// So many of the first tokens are each the byte at its own position, as they are if ASCII is
    /// parsed without a lexer.
    pub(super) single_bytes: usize,
    /// By later token: its bytes in the cleaned text.
    pub(super) bytes: Vec<Range<u32>>,
    /// Lists of lexemes, which tokens can share.
    pub(crate) lexemes: Interner<Lexeme>,
    /// The tokens that stand for any terminal, in order.
    pub(super) wildcards: Vec<usize>,
    /// The tokens that cleaning has changed and that are not literals alone, in order.
    pub(super) changed: Vec<usize>,
    /// In a user's lattice, the tokens at which no edge starts, but that some edge covers, in order.
    pub(crate) inner: Vec<usize>,
    /// The weights that are not 1, in order.
    pub(crate) weights: Vec<EdgeWeight>,
    /// In the order of their positions.
    pub(crate) own_bytes: Vec<OwnBytes>,
    /// Whether the text of every token is just its bytes.
    pub(super) is_plain: bool,
    /// By position, once asked for.
    pub(super) places: OnceLock<Vec<Place>>,
}

impl TokenList {
    /// An empty list that need not grow for a short sentence.
    pub(crate) fn with_room() -> TokenList {
        TokenList {
            lists: Numbers::with_capacity(SHORT),
            bytes: Vec::with_capacity(SHORT),
            lexemes: Interner::with_capacity(SHORT),
            ..TokenList::default()
        }
    }

    /// Adds a token.
    #[inline]
    pub(crate) fn push(
        &mut self,
        bytes: Range<usize>,
        lexemes: &[Lexeme],
        is_wildcard: bool,
        limits: &Limits,
    ) -> Result<()> {
        if is_wildcard {
            self.wildcards.push(self.lists.len());
        }
        let lexemes = self.number_of(lexemes);
        self.add(bytes, lexemes);
        self.check(limits)
    }

    /// The number by which tokens name a list of lexemes.
    #[inline]
    pub(crate) fn number_of(&mut self, lexemes: &[Lexeme]) -> u32 {
        self.lexemes.intern(lexemes).0
    }

    /// Adds a token that is no wildcard. The caller must soon [check](Self::check) the limits.
    #[inline(always)]
    pub(crate) fn add(&mut self, bytes: Range<usize>, lexemes: u32) {
        if self.bytes.is_empty() && bytes == (self.single_bytes..self.single_bytes + 1) {
            self.single_bytes += 1;
        } else {
            self.bytes.push(narrow(bytes.start)..narrow(bytes.end));
        }
        self.lists.push(lexemes);
    }

    pub(crate) fn len(&self) -> usize {
        self.lists.len()
    }

    /// Keeps the first so many tokens.
    pub(crate) fn truncate(&mut self, tokens: usize) {
        self.lists.truncate(tokens);
        self.single_bytes = self.single_bytes.min(tokens);
        self.bytes.truncate(tokens - self.single_bytes);
        while self.wildcards.pop_if(|token| *token >= tokens).is_some() {}
        while self.weights.pop_if(|edge| edge.position >= tokens).is_some() {}
        while self.own_bytes.pop_if(|own| own.position >= tokens).is_some() {}
    }

    /// Drops the tokens before the last that begins at an offset or earlier, and returns the bytes
    /// before that one. The others are counted from there.
    pub(crate) fn forget(&mut self, offset: usize) -> usize {
        let Some(first) = (0..self.len()).rfind(|&token| self.bytes_of(token).start <= offset)
        else {
            return 0;
        };
        let bytes = self.bytes_of(first).start;
        let moved = |token: usize| {
            let old = self.bytes_of(token);
            narrow(old.start - bytes)..narrow(old.end - bytes)
        };
        self.bytes = (first..self.len()).map(moved).collect();
        self.single_bytes = 0;
        self.lists = (first..self.len()).map(|token| self.lists.get(token)).collect();
        self.wildcards =
            self.wildcards.iter().filter_map(|token| token.checked_sub(first)).collect();
        // Only a forest needs those.
        self.own_bytes.clear();
        bytes
    }

    /// Lets a lexeme that starts at a token also cover so many more, though its bytes stay the same.
    pub(crate) fn stretch(&mut self, position: usize, lexeme: Lexeme, more: u32) {
        let own =
            self.own_bytes.iter().rfind(|own| (own.position, own.lexeme) == (position, lexeme));
        let last = position + lexeme.length as usize - 1;
        let of_tokens = self.bytes_of(position).start..self.bytes_of(last).end;
        let bytes = own.map_or(of_tokens, |own| own.bytes.clone());
        let lexeme = Lexeme { length: lexeme.length + more, ..lexeme };
        let lexemes = [self.lexemes.get(self.lists.get(position)), &[lexeme]].concat();
        let number = self.number_of(&lexemes);
        self.lists.set(position, number);
        let place = self.own_bytes.partition_point(|own| own.position <= position);
        self.own_bytes.insert(place, OwnBytes { position, lexeme, bytes });
    }

    /// A token's bytes in the cleaned text.
    #[inline(always)]
    pub(super) fn bytes_of(&self, token: usize) -> Range<usize> {
        match token.checked_sub(self.single_bytes) {
            Some(later) => self.bytes[later].start as usize..self.bytes[later].end as usize,
            None => token..token + 1,
        }
    }

    #[inline]
    pub(crate) fn check(&self, limits: &Limits) -> Result<()> {
        Ok(limits.check_memory(self.bytes())?)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.lists.bytes() + size_of_val(&self.bytes[..]) + self.lexemes.bytes()
    }
}
