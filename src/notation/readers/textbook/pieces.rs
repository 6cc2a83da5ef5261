//! An alternative cut at white space and punctuation, and a word cut into letters and names.

use rustc_hash::FxHashSet;

use crate::grammar::Place;
use crate::grammar::is_like_token;
use crate::notation::readers::cfg::pieces::eat_continuation;
use crate::notation::syntax::{ARROWS, Cursor, is_epsilon, is_prime, is_space};
use crate::util::is_word_char;

/// Longer names are found only where they stand alone, which keeps cutting linear.
const LONGEST_GLUED: usize = 64;

const EMPTY_WORDS: [&str; 10] =
    ["eps", "epsilon", "Epsilon", "EPSILON", "EPS", "lambda", "<empty>", "<epsilon>", "∈", "є"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PieceKind {
    /// A name with rules.
    Name,
    /// Letters and digits that are no name: one symbol, or several in a row.
    Word,
    /// One terminal.
    Sign,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece<'t> {
    pub(super) shape: PieceKind,
    pub(super) text: &'t str,
    pub(super) place: Place,
    /// Whether white space parts it from the piece before.
    pub(super) spaced: bool,
}

/// The names that have rules.
#[derive(Debug)]
pub(super) struct DefinedNames<'t> {
    all: FxHashSet<&'t str>,
    /// In bytes, up to [`LONGEST_GLUED`].
    longest: usize,
}

impl<'t> DefinedNames<'t> {
    pub(super) fn new(names: impl Iterator<Item = &'t str>) -> Self {
        let all: FxHashSet<&str> = names.collect();
        let longest = all.iter().map(|name| name.len()).max().unwrap_or(0).min(LONGEST_GLUED);
        DefinedNames { all, longest }
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.all.contains(name)
    }

    /// Whether every name is a capital letter, perhaps with primes or a subscript.
    pub(super) fn are_capitals(&self) -> bool {
        let is_index = |rest: &str| rest.starts_with('_') || !rest.contains(char::is_alphabetic);
        self.all.iter().all(|name| name.strip_prefix(char::is_uppercase).is_some_and(is_index))
    }

    /// Whether any name is written as the tokens of a lexer are: `NP`, but not `S` or `Expr`.
    pub(super) fn any_is_like_token(&self) -> bool {
        self.all.iter().any(|name| is_like_token(name))
    }

    /// The names that `text` begins with, the longest first. A name takes all its primes.
    pub(super) fn prefixes(&self, text: &'t str) -> impl Iterator<Item = &'t str> {
        let splits = (1..=self.longest).rev().filter_map(|length| text.split_at_checked(length));
        let is_whole = |rest: &str| !rest.starts_with(|c| is_prime(c) || is_subscript(c));
        splits.filter(move |(name, rest)| is_whole(rest) && self.has(name)).map(|(name, _)| name)
    }

    /// The symbols of a word if it is cut: the longest name at each point, or else a letter.
    pub(super) fn cut(&self, mut word: &'t str) -> impl Iterator<Item = &'t str> {
        std::iter::from_fn(move || {
            let symbol = self.prefixes(word).next().unwrap_or_else(|| letter(word));
            word = &word[symbol.len()..];
            (!symbol.is_empty()).then_some(symbol)
        })
    }

    /// The pieces of an alternative; none if it is the empty word.
    pub(super) fn pieces(&self, mut cursor: Cursor<'t>) -> Vec<Piece<'t>> {
        let (whole, mut pieces) = (cursor.rest(), Vec::new());
        if (is_epsilon(whole) || EMPTY_WORDS.contains(&whole)) && !self.has(whole) {
            return pieces;
        }
        while cursor.peek().is_some() {
            let (place, first) = (cursor.place(), pieces.len());
            let mut chunk = Cursor::placed(cursor.take_while(|c| !is_space(c)), place);
            let is_alone = chunk.rest().len() == whole.len();
            let mut unit =
                self.unit(chunk.rest(), is_alone).map(|shape| (shape, chunk.rest().len()));
            while chunk.peek().is_some() && !(cursor.at("\n") && eat_continuation(&mut chunk)) {
                let (shape, length) = unit.take().unwrap_or_else(|| self.next_piece(chunk.rest()));
                let (place, spaced) = (chunk.place(), first > 0 && pieces.len() == first);
                pieces.push(Piece { shape, text: chunk.take(length), place, spaced });
            }
            cursor.take_while(is_space);
        }
        pieces
    }

    /// The shape of text without white space, if its punctuation does not cut it.
    fn unit(&self, chunk: &'t str, is_alone: bool) -> Option<PieceKind> {
        if self.has(chunk) {
            return Some(PieceKind::Name);
        }
        // `:=` and `->` between spaces; as a whole alternative, `<=` but not `+-` or `()`.
        let is_operator = chunk.chars().all(|c| "+-*/<>=!&|:.^%~?".contains(c))
            && (!is_alone || chunk.ends_with('=') || ["&&", "||", "<>"].contains(&chunk));
        // `don't`, `well-known`, `p.m.` and `3.14`, but not `a-b` or `E-T`.
        let parts = || chunk.split(['-', '.']).filter(|part| !part.is_empty());
        let is_compound = chunk.starts_with(is_word_char)
            && chunk.contains(['-', '.'])
            && parts().all(|part| part.chars().all(continues_word) && !self.has(part))
            && (parts().all(|part| part.len() > 1) && parts().count() > 1
                || !chunk.contains('-') && chunk.matches('.').count() > 1 && chunk.ends_with('.')
                || chunk.parse::<f64>().is_ok());
        let is_compound =
            is_compound && !self.cut(chunk).skip(1).any(|part| self.is_capital_name(part));
        (is_operator || is_compound || ARROWS.contains(&chunk)).then_some(PieceKind::Sign)
    }

    pub(super) fn is_capital_name(&self, symbol: &str) -> bool {
        symbol.starts_with(char::is_uppercase) && self.has(symbol)
    }

    /// The shape and length of the piece that `text` begins with.
    fn next_piece(&self, text: &'t str) -> (PieceKind, usize) {
        let mut word = 0;
        while text[word..].starts_with(is_word_char) {
            word += letter(&text[word..]).len();
        }
        // A name may have punctuation in it, like `stmt-list` or `[q0]`.
        let is_piece = |name: &&str| {
            let splits_word =
                name.ends_with(is_word_char) && text[name.len()..].starts_with(is_word_char);
            name.len() > word && !splits_word
        };
        match self.prefixes(text).find(is_piece) {
            Some(name) => (PieceKind::Name, name.len()),
            None if word == 0 => (PieceKind::Sign, text.chars().next().map_or(0, char::len_utf8)),
            None if self.has(&text[..word]) => (PieceKind::Name, word),
            None => (PieceKind::Word, word),
        }
    }
}

fn continues_word(c: char) -> bool {
    is_word_char(c) || is_prime(c)
}

fn is_subscript(c: char) -> bool {
    matches!(c, '₀'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ') || unicode_normalization::char::is_combining_mark(c)
}

/// The first character, with its primes and subscripts: `a`, `A'`, `x₁`, `x_1`, `X_{12}`.
pub(super) fn letter(text: &str) -> &str {
    let start = Cursor::new(text);
    let mut cursor = start;
    cursor.bump();
    let index = |cursor: &mut Cursor<'_>| {
        if cursor.eat("_{") {
            cursor.take_while(|c| c.is_alphanumeric() || c == ',');
            return cursor.eat("}").then_some(());
        }
        cursor.eat("_").then_some(())?;
        cursor.number().map(drop).or_else(|| cursor.bump().filter(|c| c.is_alphabetic()).map(drop))
    };
    cursor.take_while(is_prime);
    cursor.attempt(index);
    cursor.take_while(|c| is_prime(c) || is_subscript(c));
    cursor.since(start)
}
