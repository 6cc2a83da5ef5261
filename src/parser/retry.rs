//! Easy causes of a rejection, each found by trying again with one thing changed.

use super::compiled::Parser;
use super::rejection::Rejection;
use crate::grammar::{Grammar, Split, Symbol};
use crate::input::Text;
use crate::limits::Limit;

/// Of a longer text only so many bytes are tried with another parser, which may be far slower.
const LONGEST_TRIED: usize = 20_000;
const MOST_MEMORY: u64 = 16 << 20;
const MOST_STARTS: usize = 4;

impl Rejection {
    /// Another split that suits the text, if one is known. The [`hint`](Self::hint) says why. It may
    /// compile the grammar again, and recognise the text once more.
    pub fn better_split(&self) -> Option<Split> {
        let grammar = self.parser.grammar();
        *self.details().better_split.get_or_init(|| match self.parser.lexer.split {
            Split::Auto => None,
            Split::Exact if self.gets_further_as_bytes() => Some(Split::Bytes),
            _ if self.expects_white_space() => Some(Split::Auto),
            _ if self.is_only_line_ends() || self.wants_crlf() => None,
            _ => self.suits(grammar, Split::Auto).then_some(Split::Auto),
        })
    }

    /// A nonterminal that suits the text, if the start symbol seems to be a mere helper. Only those
    /// are tried that no rule leads to, four at most, and each compiles the grammar again.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"Bit -> '0' | '1'\nPair -> Bit Bit".parse()?)?;
    /// let verdict = parser.recognize("0 1")?;
    /// assert_eq!(verdict.rejection().unwrap().better_start().unwrap().name(), "Pair");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn better_start(&self) -> Option<Symbol<'_>> {
        if self.is_unknown(self.position()) {
            return None;
        }
        let grammar = self.parser.grammar();
        let suits = |start: &Symbol<'_>| {
            grammar
                .with_start(start.name())
                .is_ok_and(|other| self.suits(&other, self.parser.lexer.split))
        };
        let others =
            || grammar.other_starts().into_iter().take(MOST_STARTS).map(|id| grammar.symbol(id));
        let found =
            self.details().better_start.get_or_init(|| others().find(suits).map(|start| start.id));
        found.map(|id| grammar.symbol(id))
    }

    /// Whether another parser accepts the text, or all of its beginning if it is long.
    fn suits(&self, grammar: &Grammar, split: Split) -> bool {
        let text = self.tokens().text();
        let tried = &text[..text.floor_char_boundary(LONGEST_TRIED)];
        let is_cut = tried.len() < text.len();
        if !self.parser.lexer.has_split(self.tokens())
            || is_cut && self.tokens().offset(self.position()) > tried.len() / 2
        {
            return false;
        }
        let limits = self.parser.limits.clone();
        let Ok(parser) = Parser::builder(grammar).split(split).limits(limits.clone()).build()
        else {
            return false;
        };
        let memory = limits.get(Limit::Memory).min(MOST_MEMORY);
        let verdict = parser.with_limits(limits.with(Limit::Memory, memory)).recognize(tried);
        // The cut may fall inside a token.
        let gets_far = |other: &Rejection| {
            is_cut && other.tokens().offset(other.position()) > tried.len() / 4 * 3
        };
        verdict.is_ok_and(|verdict| verdict.rejection().is_none_or(gets_far))
    }

    /// Whether the split skips white space that the grammar asks for.
    pub(crate) fn expects_white_space(&self) -> bool {
        matches!(self.parser.lexer.split, Split::Words | Split::Chars)
            && self.parser.lexer.has_split(self.tokens())
            && self.expected().any(|next| self.parser.lexer.is_blank(next.id))
    }

    fn gets_further_as_bytes(&self) -> bool {
        self.is_exact_text() && self.found().is_some_and(|found| !found.is_ascii()) && {
            let Parser { engine, lexer, limits } = &*self.parser;
            let mut bytes = Text::default();
            bytes.push_bytes(self.tokens().text().as_bytes());
            let past_found = self.tokens().offset(self.position() + 1);
            let tokens = lexer.split_plainly(bytes, limits);
            let outcome = tokens.and_then(|tokens| engine.recognize(&tokens, limits));
            outcome.is_ok_and(|outcome| outcome.reached as usize >= past_found)
        }
    }

    /// Whether the text up to the place is a sentence, and only line ends and blanks follow.
    pub(crate) fn is_only_line_ends(&self) -> bool {
        let text = self.tokens().text();
        let (before, rest) = text.split_at(self.tokens().offset(self.position()));
        let shorter =
            [before, text.trim_end()].into_iter().filter(|short| short.len() < text.len());
        let accepts = |text: &str| self.parser.recognize(text).is_ok_and(|v| v.is_accepted());
        self.is_exact_text()
            && rest.trim().is_empty()
            && text[text.trim_end().len()..].contains(['\n', '\r'])
            && { shorter }.any(accepts)
    }

    /// Whether the place is at a bare line feed, where a carriage return could stand before one.
    pub(crate) fn wants_crlf(&self) -> bool {
        self.is_exact_text() && self.found() == Some("\n") && {
            let before = &self.tokens().text()[..self.tokens().offset(self.position())];
            !before.ends_with('\r') && self.parser.next_terminals(format!("{before}\r\n")).is_ok()
        }
    }
}
