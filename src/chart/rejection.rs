//! Where and why a sentence is not in the language.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::fill::{Engine, Goal};
use crate::grammar::regex::{class_name, merge_ranges};
use crate::grammar::symbol::{Kind, Sym};
use crate::grammar::{Place, Split, Symbol};
use crate::input::Tokens;
use crate::limits::{Limit, Limits};
use crate::util::index::narrow;
use crate::util::spelling::nearest;
use crate::util::visible::visible;

/// A message lists no more of what was expected than this.
const MOST_LISTED: usize = 12;

/// A sentence that is not in the language: where it goes wrong, what was found there and what
/// was expected.
///
/// What was expected is worked out when first asked for, at the cost of recognising the tokens
/// before the place once more. It displays with its place; `{:#}` leaves the place out.
///
/// ```
/// # use cyk_forest::{ParseError, Parser};
/// let parser = Parser::new(&"S -> 'the' N\nN -> 'map' | 'café'".parse()?)?;
/// let Err(ParseError::Rejected(rejection)) = parser.parse("the mop") else { panic!() };
/// assert_eq!((rejection.position(), rejection.found()), (1, Some("mop")));
/// assert_eq!(rejection.to_string(), "1:5: expected 'café' or 'map', found unknown 'mop'");
/// assert_eq!(rejection.hint().unwrap(), "did you mean 'map'?");
/// assert_eq!((rejection.place().column(), rejection.tokens().len()), (5, 2));
/// assert_eq!(rejection.expected().map(|t| t.name()).collect::<Vec<_>>(), ["café", "map"]);
/// assert!(!rejection.could_end());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, thiserror::Error)]
pub struct Rejection {
    engine: Arc<Engine>,
    tokens: Tokens,
    position: u32,
    /// The terminals expected, and whether the sentence could have ended.
    expected: OnceLock<(Vec<Sym>, bool)>,
}

/// A second look at tokens that a fill within the limits has already read needs none of its own.
fn unlimited() -> Limits {
    Limits::default().with(Limit::Memory, u64::MAX)
}

impl Rejection {
    pub(crate) fn new(engine: &Arc<Engine>, tokens: &Tokens, position: u32) -> Rejection {
        let (engine, tokens) = (Arc::clone(engine), tokens.clone());
        Rejection { engine, tokens, position, expected: OnceLock::new() }
    }

    /// The sentence.
    pub fn tokens(&self) -> &Tokens {
        &self.tokens
    }

    /// The number of tokens before the first that no sentence can continue with.
    pub fn position(&self) -> usize {
        self.position as usize
    }

    /// The line and column of that token, or of the end.
    pub fn place(&self) -> Place {
        self.tokens.place(self.position())
    }

    /// That token's text; `None` if the input ended too early.
    pub fn found(&self) -> Option<&str> {
        let position = self.position();
        (position < self.tokens.len()).then(|| self.tokens.text_of(position..position + 1))
    }

    /// The terminals that a sentence could continue with, sorted by name.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = Symbol<'_>> + Clone {
        self.continuations().0.iter().map(|&id| self.engine.tables.grammar.symbol(id))
    }

    /// Whether the tokens before the place are a sentence.
    pub fn could_end(&self) -> bool {
        self.continuations().1
    }

    /// A likely cure, if there is one: a near miss, the last line end, or another split.
    pub fn hint(&self) -> Option<String> {
        let is_blank = |symbol: Symbol<'_>| symbol.name().trim().is_empty();
        if self.is_only_last_newline() {
            return Some("without its last newline, the text is accepted".to_owned());
        }
        if let Some(near) = self.near_miss() {
            return Some(format!("did you mean {}?", quoted(near)));
        }
        if self.engine.split != Split::Exact && self.expected().any(is_blank) {
            return Some("white space is skipped unless the split is `exact`".to_owned());
        }
        let is_dead = self.position == 0 && self.expected().len() == 0 && !self.could_end();
        is_dead.then(|| "the grammar has no sentence at all".to_owned())
    }

    fn continuations(&self) -> &(Vec<Sym>, bool) {
        self.expected.get_or_init(|| {
            let found = self.engine.continuations(&self.tokens, &unlimited(), self.position);
            found.map(|(outcome, expected)| (expected, outcome.root.is_some())).unwrap_or_default()
        })
    }

    fn is_unknown(&self) -> bool {
        self.engine.split != Split::Exact
            && self.position() < self.tokens.len()
            && self.tokens.lexemes(self.position()).is_empty()
    }

    fn near_miss(&self) -> Option<&str> {
        let word = self.found().filter(|_| self.is_unknown())?;
        let all = || nearest(word, self.engine.tables.grammar.terminals().map(Symbol::name));
        nearest(word, self.expected().map(Symbol::name)).or_else(all)
    }

    fn is_only_last_newline(&self) -> bool {
        let text = self.tokens.text();
        let newline = ["\r\n", "\n", "\r"].into_iter().find(|end| text.ends_with(end));
        newline.filter(|_| self.engine.split == Split::Exact).is_some_and(|newline| {
            let Some(end) = self.tokens.len().checked_sub(newline.len()) else { return false };
            let goal = Goal::Prefix(narrow(end));
            let accepts = || self.engine.recognize(&self.tokens, &unlimited(), goal);
            end <= self.position() && accepts().is_ok_and(|outcome| outcome.root.is_some())
        })
    }

    /// What was expected, in words. In an exact split, single characters join into ranges.
    fn choices(&self) -> Vec<String> {
        let (mut choices, mut ranges) = (Vec::new(), Vec::new());
        for symbol in self.expected() {
            let data = symbol.grammar.symbol_data(symbol.id);
            let is_char = self.engine.split == Split::Exact && data.name.chars().count() == 1;
            match &data.kind {
                Kind::Class(class) => ranges.extend(class),
                Kind::Literal if is_char => ranges.extend(data.name.chars().map(|c| (c, c))),
                Kind::Caseless if is_char => {
                    let cases = data.name.chars().flat_map(|c| [c, c.to_ascii_uppercase()]);
                    ranges.extend(cases.map(|c| (c, c)));
                }
                Kind::Literal | Kind::Caseless => choices.push(quoted(&data.name)),
                _ => choices.push(visible(&data.name).into_owned()),
            }
        }
        for (low, high) in merge_ranges(ranges) {
            if u32::from(high) - u32::from(low) > 2 {
                choices.push(class_name(&[(low, high)]));
            } else {
                choices.extend((low..=high).map(|c| quoted(&c.to_string())));
            }
        }
        choices.dedup();
        if choices.len() > MOST_LISTED {
            let more = choices.len() - (MOST_LISTED - 1);
            choices.splice(MOST_LISTED - 1.., [format!("{more} more")]);
        }
        choices.extend(self.could_end().then(|| "the end".to_owned()));
        choices
    }
}

fn quoted(text: &str) -> String {
    let mut shown = visible(text).into_owned();
    if let Some((cut, _)) = shown.char_indices().nth(60) {
        shown.replace_range(cut.., "…");
    }
    if shown.contains('\'') { format!("\"{shown}\"") } else { format!("'{shown}'") }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !f.alternate() {
            write!(f, "{}: ", self.place())?;
        }
        match self.choices().split_last() {
            None => f.write_str("expected nothing")?,
            Some((only, [])) => write!(f, "expected {only}")?,
            Some((last, others)) => write!(f, "expected {} or {last}", others.join(", "))?,
        }
        let unknown = if self.is_unknown() { "unknown " } else { "" };
        match self.found() {
            Some(text) => write!(f, ", found {unknown}{}", quoted(text)),
            None => f.write_str(", found the end"),
        }
    }
}

impl fmt::Debug for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rejection").field(&format_args!("{self}")).finish()
    }
}
