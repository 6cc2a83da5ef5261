//! Where and why a sentence is not in the language.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::compiled::Parser;
use super::follower::Follower;
use crate::chart::{Filled, Goal};
use crate::grammar::{Grammar, Place, Split, Sym, Symbol};
use crate::{Error, Limits, Result, Tokens};

/// A sentence that is not in the language: where it goes wrong, what was found there and what
/// was expected.
///
/// What was expected is worked out when first asked for, at the cost of recognising the tokens
/// before the place once more. Without a lexer, so is the place. That work is under the parser's
/// limits, so it can [fail](Self::failure).
///
/// It displays with its place; `{:#}` leaves the place out.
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
    pub(crate) parser: Box<Parser>,
    tokens: Tokens,
    /// The end of the last whole terminal that a sentence can begin with.
    reached: usize,
    details: OnceLock<Box<Details>>,
}

/// What a second look at the sentence finds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    position: usize,
    /// The terminals of the two lists below, sorted by name.
    expected: Vec<Sym>,
    /// The terminals that could begin at the position, sorted by name.
    pub(crate) beginning: Vec<Sym>,
    /// Without a lexer: the terminals that the position is inside of, each with its first byte.
    pub(crate) unfinished: Vec<(Sym, usize)>,
    could_end: bool,
    finishers: OnceLock<Vec<Sym>>,
    failure: Option<Error>,
    pub(super) remedy: OnceLock<Option<Change>>,
    pub(super) better_start: OnceLock<Option<Sym>>,
}

/// One thing that can be changed so that a rejected text gets further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// The line ends after the text are left out.
    DropLineEnds,
    /// The line feed at the place gets a carriage return.
    UseCrlf,
    Split(Split),
    Start(Sym),
}

/// A string or a comment that has no end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unclosed {
    /// Its pattern; none for text that is ignored.
    pub(crate) terminal: Option<Sym>,
    /// The token at which it begins.
    pub(crate) position: usize,
}

/// Terminals sorted by name, each once.
pub(super) fn by_name(grammar: &Grammar, mut terminals: Vec<Sym>) -> Vec<Sym> {
    terminals.sort_unstable_by_key(|&terminal| (grammar.symbol(terminal).name(), terminal));
    terminals.dedup();
    terminals
}

impl Rejection {
    pub(super) fn new(parser: &Parser, tokens: &Tokens, reached: u32) -> Rejection {
        let parser = Box::new(parser.with_limits(parser.limits.beside(tokens.bytes())));
        Rejection {
            parser,
            tokens: tokens.clone(),
            reached: reached as usize,
            details: OnceLock::new(),
        }
    }

    /// The sentence. Up to the place, its tokens are those that the grammar chose.
    pub fn tokens(&self) -> &Tokens {
        &self.tokens
    }

    /// The number of tokens before the first that no sentence can continue with. Without a lexer
    /// the tokens are characters, so the place can be inside a terminal.
    pub fn position(&self) -> usize {
        if self.is_exact_text() { self.details().position } else { self.reached }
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

    /// The terminals that a sentence could continue with, sorted by name. If the place is inside a
    /// terminal, that is one of them.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = Symbol<'_>> + Clone {
        self.details().expected.iter().map(|&id| self.parser.grammar().symbol(id))
    }

    /// Whether the tokens before the place are a sentence.
    pub fn could_end(&self) -> bool {
        self.details().could_end
    }

    /// Why it could not be worked out what was expected: at a limit, or because long work was
    /// cancelled. Nothing is then listed as [expected](Self::expected), the input is not said to
    /// [be able to end](Self::could_end), and the message tells this error. Without a lexer, the
    /// place is then the end of the last whole terminal.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let verdict = Parser::new(&"S -> 'a'".parse()?)?.recognize("a a")?;
    /// assert_eq!(verdict.rejection().unwrap().failure(), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn failure(&self) -> Option<&Error> {
        self.details().failure.as_ref()
    }

    /// The words from the place on that no terminal matches, each once, in the order of the text.
    /// Linear in the text.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let verdict = Parser::new(&"S -> ('the' | 'dog')+".parse()?)?.recognize("the wug, the wug")?;
    /// assert_eq!(verdict.rejection().unwrap().unknown_words(), ["wug", ","]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn unknown_words(&self) -> Vec<&str> {
        let tokens = &self.tokens;
        let mut seen = FxHashSet::default();
        let is_steered = self.parser.lexer.split == Split::Auto;
        // A word that the grammar spells letter by letter is not unknown.
        let is_spelled =
            |at: usize| is_steered && self.parser.lexer.has_other_choice(tokens, at) == Ok(true);
        let unknown = (self.reached..tokens.len()).filter(|&at| self.is_unknown(at));
        let words = unknown.map(|at| (at, tokens.text_of(at..at + 1)));
        words
            .filter(|&(at, word)| seen.insert(word) && (at == self.reached || !is_spelled(at)))
            .map(|w| w.1)
            .collect()
    }

    pub(crate) fn details(&self) -> &Details {
        let failed =
            |error| Details { position: self.reached, failure: Some(error), ..Details::default() };
        self.details.get_or_init(|| Box::new(self.look_again().unwrap_or_else(failed)))
    }

    /// Those for more work on the sentence. A request is often cancelled when it is over, and its
    /// rejection should still be told.
    pub(super) fn limits(&self) -> Limits {
        self.parser.limits.with_grace()
    }

    fn look_again(&self) -> Result<Details> {
        let mut follower = Follower::new(&self.parser.engine, &self.parser.lexer);
        let limits = &self.limits();
        if self.is_exact_text() {
            follower.read_whole(self.tokens.whole_text().clone(), limits)?;
        } else {
            follower.push_tokens(&self.tokens, self.reached, limits)?;
        }
        follower.look_at_everything(limits)?;
        let grammar = self.parser.grammar();
        let unfinished = follower.unfinished().to_vec();
        let beginning = by_name(grammar, follower.expected());
        let all = beginning.iter().copied().chain(unfinished.iter().map(|&(terminal, _)| terminal));
        Ok(Details {
            position: follower.position(),
            expected: by_name(grammar, all.collect()),
            beginning,
            unfinished,
            could_end: follower.can_end(),
            ..Details::default()
        })
    }

    pub(super) fn is_exact_text(&self) -> bool {
        self.parser.lexer.split.is_exact() && self.parser.lexer.has_split(&self.tokens)
    }

    /// Whether there is a token at a position that no terminal matches.
    pub(crate) fn is_unknown(&self, position: usize) -> bool {
        !self.parser.lexer.split.is_exact()
            && position < self.tokens.len()
            && self.tokens.is_unknown(position)
    }

    /// If the input has ended too early: the terminals of which one would finish the sentence.
    pub(crate) fn finishers(&self) -> &[Sym] {
        let Details { beginning, finishers, .. } = self.details();
        if self.found().is_some() || beginning.len() < 2 {
            return &[];
        }
        // One parse tries them all, with a last token that can be any of them.
        finishers.get_or_init(|| {
            let longer = self.tokens.with_one_more(beginning);
            let chart = Filled::new(&self.parser.engine, longer, &self.limits(), Goal::Parse);
            by_name(
                self.parser.grammar(),
                chart.map(|chart| chart.last_terminals()).unwrap_or_default(),
            )
        })
    }

    /// The string or comment that is the likely cause, because it is never closed.
    pub(crate) fn unclosed(&self) -> Option<Unclosed> {
        let (lexer, tokens, position) = (&self.parser.lexer, &self.tokens, self.position());
        if lexer.split.is_exact() {
            let is_at_end = matches!(self.found(), None | Some("\n" | "\r"));
            let mut unfinished = self.details().unfinished.iter().filter(|_| is_at_end);
            let &(terminal, start) = unfinished.find(|open| lexer.has_closing_sign(open.0))?;
            let position = position - tokens.text()[start..tokens.offset(position)].chars().count();
            return Some(Unclosed { terminal: Some(terminal), position });
        }
        // The first signs of a comment can be terminals too, so it may have begun earlier.
        let has_comments = !self.parser.grammar().data().lexing.ignored.is_empty();
        let (first, scanner) = (if has_comments { 0 } else { position }, &mut *lexer.scanner());
        (first..tokens.len().min(position + 1)).find_map(|at| {
            let mut open =
                lexer.never_closed(scanner, tokens.text(), tokens.offset(at)).into_iter();
            let is_cause = |open: &Option<Sym>| {
                open.is_none_or(|terminal| {
                    at == position && self.details().beginning.contains(&terminal)
                })
            };
            open.find(is_cause).map(|terminal| Unclosed { terminal, position: at })
        })
    }
}
