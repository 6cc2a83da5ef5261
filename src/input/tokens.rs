//! A sentence that has been split into tokens.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::list::{EdgeWeight, Lexeme, TokenList};
use super::origin::Origin;
use super::text::{Text, place_after};
use crate::grammar::{Grammar, Place, Symbol};
use crate::util::narrow;

impl TokenList {
    pub(crate) fn finish(mut self, text: Text, grammar: &Grammar) -> Tokens {
        if text.is_changed() {
            let is_changed = |&token: &usize| {
                let (bytes, lexemes) = (self.bytes_of(token), self.lists.get(token));
                let is_free = |lexeme: &Lexeme| is_free_text(grammar.symbol(lexeme.terminal));
                text.given_at(bytes.clone()) != &text.cleaned()[bytes]
                    && self.lexemes.get(lexemes).iter().any(is_free)
            };
            self.changed = (0..self.lists.len()).filter(is_changed).collect();
        }
        let is_plain =
            self.wildcards.is_empty() && self.changed.is_empty() && self.own_bytes.is_empty();
        Tokens(Arc::new(TokenList { grammar: grammar.tag(), text, is_plain, ..self }))
    }
}

/// Whether a terminal's tokens have a text of the user's own, which must be reported as it was given.
fn is_free_text(terminal: Symbol<'_>) -> bool {
    terminal.grammar.symbol_data(terminal.id).kind.is_free_text()
}

/// A sentence split into tokens, each with the terminals that it can be. Cheap to clone.
///
/// ```
/// # use cyk_forest::Parser;
/// let parser = Parser::new(&"E -> E '+' E | /[0-9]+/".parse()?)?;
/// let tokens = parser.tokenize("12 +3")?;
/// assert_eq!(tokens.iter().collect::<Vec<_>>(), ["12", "+", "3"]);
/// assert_eq!(tokens.text_of(1..3), "+3");
/// assert_eq!(tokens.byte_range(1..3), 3..5);
/// assert_eq!(tokens.place(2).column(), 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Tokens(pub(crate) Arc<TokenList>);

impl Tokens {
    /// The number of tokens.
    pub fn len(&self) -> usize {
        self.0.lists.len()
    }

    /// Whether there is no token.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Each token's text.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|position| self.text_of(position..position + 1))
    }

    /// The whole text. Unless it is a [lattice's](crate::Lattice) or was split
    /// [exactly](crate::Split::Exact) or by another tool's lexer, accents are composed, lines end in
    /// `\n`, and no-break spaces are plain ones. Split into [bytes](crate::Split::Bytes), it has one
    /// character for each byte.
    pub fn text(&self) -> &str {
        self.0.text.cleaned()
    }

    /// The text from a span's first token to its last, in at most logarithmic time. What a pattern
    /// has matched is never altered: a span with such a token is as it was given. Other spans are
    /// as in [`text`](Self::text).
    ///
    /// # Panics
    /// If the span reaches past the last token.
    pub fn text_of(&self, span: Range<usize>) -> &str {
        let TokenList { text, changed, .. } = &*self.0;
        let next_changed = changed.get(changed.partition_point(|&token| token < span.start));
        match next_changed.is_some_and(|&token| token < span.end) {
            true => text.given_at(self.cleaned_range(span)),
            false => &text.cleaned()[self.cleaned_range(span)],
        }
    }

    /// Where a span of tokens lies in the text as it was given, in logarithmic time.
    ///
    /// # Panics
    /// If the span reaches past the last token.
    pub fn byte_range(&self, span: Range<usize>) -> Range<usize> {
        self.given_range(self.cleaned_range(span))
    }

    /// The text that places and byte ranges refer to. That of mended tokens is not their own.
    pub(crate) fn user_text(&self) -> &Text {
        self.0.origin.as_ref().map_or(&self.0.text, |origin| &origin.text)
    }

    /// Where a range of their own text lies in that one.
    fn user_range(&self, cleaned: Range<usize>) -> Range<usize> {
        match &self.0.origin {
            Some(origin) => origin.old_range(cleaned),
            None => cleaned,
        }
    }

    fn given_range(&self, cleaned: Range<usize>) -> Range<usize> {
        let bytes = self.user_text().given_range(self.user_range(cleaned));
        let before = self.0.text.forgotten_bytes();
        before + bytes.start..before + bytes.end
    }

    /// Where the token at a position starts in the user's text, or the last one ends.
    fn user_offset(&self, position: usize) -> usize {
        match position.checked_sub(1).filter(|_| position == self.len()) {
            Some(last) => self.user_range(self.cleaned_range(last..position)).end,
            None => self.user_range(self.cleaned_range(position..position)).start,
        }
    }

    /// Whether a [repair](crate::Parser::repair) has put in all tokens of a span that is not empty.
    pub(crate) fn is_missing(&self, span: Range<usize>) -> bool {
        let Some(origin) = &self.0.origin else { return false };
        !span.is_empty() && span.into_iter().all(|position| origin.is_new(self.offset(position)))
    }

    /// The texts that a repair has deleted or replaced.
    pub(crate) fn removed(&self) -> impl Iterator<Item = &str> {
        let patches = self.0.origin.iter().flat_map(|origin| &origin.patches);
        let texts = patches.map(|patch| &self.user_text().cleaned()[patch.old.clone()]);
        texts
            .filter(|it| !it.is_empty())
            .map(|it| if it.trim().is_empty() { it } else { it.trim() })
    }

    /// The same tokens, which were made of a mended text.
    pub(crate) fn with_origin(self, origin: Origin) -> Tokens {
        let list = Arc::unwrap_or_clone(self.0);
        // A parser must not read their text again, which would lose the origin.
        Tokens(Arc::new(TokenList { origin: Some(Arc::new(origin)), plain_split: None, ..list }))
    }

    /// The same tokens with weights on some of their lexemes.
    pub(crate) fn with_weights(self, mut weights: Vec<EdgeWeight>) -> Tokens {
        weights.sort_by_key(EdgeWeight::key);
        // A parser must not read their text again, which would lose the weights.
        Tokens(Arc::new(TokenList { weights, plain_split: None, ..Arc::unwrap_or_clone(self.0) }))
    }

    /// The line and column of the token at `position`, or of the end of the last token if that is
    /// [`len`](Self::len). Linear in the text before it.
    ///
    /// # Panics
    /// If the position is higher still.
    pub fn place(&self, position: usize) -> Place {
        self.user_text().place(self.user_offset(position))
    }

    /// Where the token at `position` starts in the cleaned text, or the last one ends.
    pub(crate) fn offset(&self, position: usize) -> usize {
        if position == self.len() {
            return position.checked_sub(1).map_or(0, |last| self.0.bytes_of(last).end);
        }
        self.0.bytes_of(position).start
    }

    pub(crate) fn cleaned_range(&self, span: Range<usize>) -> Range<usize> {
        let start = self.offset(span.start);
        start..if span.is_empty() { start } else { self.0.bytes_of(span.end - 1).end }
    }

    /// The terminals that start at a token.
    #[inline]
    pub(crate) fn lexemes(&self, position: usize) -> &[Lexeme] {
        self.0.lexemes.get(self.0.lists.get(position))
    }

    /// The lists of lexemes, in the order of their numbers. Tokens can share one.
    pub(crate) fn lists(&self) -> impl Iterator<Item = &[Lexeme]> {
        self.0.lexemes.lists().iter()
    }

    /// The number of a token's list.
    #[inline(always)]
    pub(crate) fn list_number(&self, position: usize) -> usize {
        self.0.lists.get(position) as usize
    }

    /// Whether no terminal matches a token, alone or with its neighbours.
    pub(crate) fn is_unknown(&self, position: usize) -> bool {
        self.lexemes(position).is_empty() && self.0.inner.binary_search(&position).is_err()
    }

    pub(crate) fn is_weighted(&self) -> bool {
        !self.0.weights.is_empty()
    }

    /// The weight of a lexeme that starts at a token.
    pub(crate) fn weight(&self, position: usize, lexeme: Lexeme) -> f64 {
        let (weights, wanted) = (&self.0.weights, EdgeWeight { position, lexeme, weight: 1.0 });
        weights
            .binary_search_by_key(&wanted.key(), EdgeWeight::key)
            .map_or(1.0, |at| weights[at].weight)
    }

    /// The bytes of a leaf, if they are not those of its tokens. Such a text is never cleaned.
    #[inline]
    fn own_bytes(&self, span: &Range<usize>, leaf: Option<Symbol<'_>>) -> Option<Range<usize>> {
        let (all, lexeme) =
            (&self.0.own_bytes, Lexeme { terminal: leaf?.id, length: narrow(span.len()) });
        let later = all[all.partition_point(|own| own.position < span.start)..].iter();
        let mut here = later.take_while(|own| own.position == span.start);
        here.find(|own| own.lexeme == lexeme).map(|own| own.bytes.clone())
    }

    /// Where a node, which may be a `leaf`, lies in the text as it was given.
    pub(crate) fn node_bytes(&self, span: Range<usize>, leaf: Option<Symbol<'_>>) -> Range<usize> {
        self.given_range(self.own_bytes(&span, leaf).unwrap_or_else(|| self.cleaned_range(span)))
    }

    /// Where a node, which may be a `leaf`, begins. The first call is linear in the text.
    pub(crate) fn node_place(&self, span: Range<usize>, leaf: Option<Symbol<'_>>) -> Place {
        let text = self.user_text();
        let places = self.0.places.get_or_init(|| {
            let mut last = (text.place(0), 0);
            let place = |position| {
                let offset = self.user_offset(position).max(last.1);
                last = (place_after(last.0, text.cleaned(), last.1..offset), offset);
                last.0
            };
            (0..=self.len()).map(place).collect()
        });
        let Some(own) = self.own_bytes(&span, leaf) else { return places[span.start] };
        let start = self.user_range(own).start;
        match (0..=span.start).rfind(|&position| self.user_offset(position) <= start) {
            Some(before) => {
                place_after(places[before], text.cleaned(), self.user_offset(before)..start)
            }
            None => text.place(start),
        }
    }

    /// The text of a node. A `leaf` that fills a wildcard, or has no text, has its terminal's name.
    #[inline(always)]
    pub(crate) fn node_text<'a>(&'a self, span: Range<usize>, leaf: Option<Symbol<'a>>) -> &'a str {
        match (self.0.is_plain && span.len() == 1).then(|| self.0.bytes_of(span.start)) {
            Some(bytes) if !bytes.is_empty() => &self.text()[bytes],
            _ => self.any_node_text(span, leaf),
        }
    }

    fn any_node_text<'a>(&'a self, span: Range<usize>, leaf: Option<Symbol<'a>>) -> &'a str {
        if let Some(bytes) = self.own_bytes(&span, leaf) {
            return &self.text()[bytes];
        }
        let bytes = self.cleaned_range(span.clone());
        match leaf {
            Some(terminal) if bytes.is_empty() || self.is_wildcard(span.start) => terminal.name(),
            Some(terminal) if !is_free_text(terminal) => &self.text()[bytes],
            _ => self.text_of(span),
        }
    }

    pub(crate) fn is_wildcard(&self, position: usize) -> bool {
        self.0.wildcards.binary_search(&position).is_ok()
    }

    /// The bytes that they take, with their text.
    pub(crate) fn bytes(&self) -> usize {
        let copies =
            1 + usize::from(self.0.text.is_changed()) + usize::from(self.0.origin.is_some());
        self.0.bytes() + self.text().len() * copies
    }

    /// The text in both its forms.
    pub(crate) fn whole_text(&self) -> &Text {
        &self.0.text
    }
}

impl fmt::Debug for Tokens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
