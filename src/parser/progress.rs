//! A parse in progress, which takes its input piece by piece.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use self_cell::self_cell;

use super::answers::ParseError;
use super::compiled::Parser;
use super::feed::{Feed, Saved};
use super::follower::Follower;
use crate::grammar::{Sym, Symbol};
use crate::input::Text;
use crate::{Error, Forest, Limit, Limits, Result, Sentence};

self_cell!(
    /// A feed, with the parser that it borrows from.
    struct OwnedFeed {
        owner: Parser,
        #[not_covariant]
        dependent: Feed,
    }
);

/// A parse in progress, from [`Parser::begin`]. It takes tokens or pieces of text, tells what may
/// follow, and can go back. Editors and constrained decoding need that. It owns a handle to its
/// parser, and is `Send + Sync`.
///
/// ```
/// # use cyk_forest::Parser;
/// let mut progress = Parser::new(&"E -> E '+' E | '(' E ')' | /[0-9]+/".parse()?)?.begin();
/// assert!(progress.push("(1")? && progress.push("2 ")?);
/// assert!(progress.expected().iter().map(|next| next.terminal().name()).eq([")", "+"]));
/// assert!(!progress.can_end() && !progress.push("3")?);
///
/// let mark = progress.mark();
/// assert!(progress.push("+ 3")?);
/// progress.rewind(mark)?;
/// assert!(progress.push([")"])? && progress.can_end());
/// assert_eq!(progress.forest()?.tree()?.to_string(), r"(E \( (E 12) \))");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Progress {
    /// It has the limits, and lends its symbols without the feed's lock.
    parser: Parser,
    text: Text,
    /// A question makes it read what it has put off.
    feed: Mutex<OwnedFeed>,
    /// The points that have been marked and not taken back, each with a number that nothing else has.
    marks: Mutex<Vec<(u64, Saved)>>,
    /// Whether the last of those is the point after the input so far.
    is_marked: AtomicBool,
}

/// A point of a [`Progress`] to go back to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mark {
    index: usize,
    serial: u64,
}

impl Parser {
    /// A parse that has had no input yet, in constant time. [`Progress`] has an example.
    pub fn begin(&self) -> Progress {
        let feed = OwnedFeed::new(self.clone(), |parser| Feed::new(parser, parser.limits.clone()));
        Progress {
            parser: self.clone(),
            text: Text::default(),
            feed: Mutex::new(feed),
            marks: Mutex::default(),
            is_marked: AtomicBool::new(false),
        }
    }
}

impl Progress {
    /// Adds input, and says whether some sentence can begin with all that has then been given. If
    /// none can, or on an error, the parse stays as it was.
    ///
    /// Pieces of text are read as if they were one text, so a piece may end inside a token. A slice
    /// of token strings or ids is whole tokens, and it ends the text before it.
    ///
    /// On a deterministic grammar, a token or a character takes amortised constant time.
    ///
    /// # Errors
    /// At the memory limit, or if the input holds ids of another grammar.
    pub fn push(&mut self, input: impl Sentence) -> Result<bool, Error> {
        let is_taken = self.change(|feed, text| feed.push(text, input.as_input()))?;
        *self.is_marked.get_mut() &= !is_taken;
        Ok(is_taken)
    }

    /// What can come next, sorted by the terminals' names. That is each terminal that can begin
    /// here, and each that has begun and can go on. With a lexer, a new word or number may need
    /// white space before it. It costs time in proportion to the grammar's size. Inside a comment or
    /// a string whose content would also be valid outside it, that content is read again too.
    pub fn expected(&self) -> Vec<Expected<'_>> {
        let text = self.text.cleaned();
        let next = self.ask(|follower| {
            let new = follower.expected(text)?.into_iter().map(|terminal| (terminal, text.len()));
            Ok(Vec::from_iter(new.chain(follower.unfinished())))
        });
        let expected = next.into_iter().map(|(terminal, start)| {
            Expected::new(&self.parser, self.parser.grammar().symbol(terminal), &text[start..])
        });
        let mut expected = Vec::from_iter(expected);
        expected.sort_by_key(|next| (next.terminal.name(), next.begun.len()));
        expected
    }

    /// How likely each [expected](Self::expected) terminal is under the grammar's weights, the
    /// likeliest first. `None` stands for the end of the sentence. They sum to 1, unless nothing has
    /// any weight. It costs what the [surprisal](Parser::surprisal) of the input so far does.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let mut progress = Parser::new(&"S -> 'a' [1] | 'a' 'b' [3]".parse()?)?.begin();
    /// progress.push(["a"])?;
    /// let named = progress.probabilities()?.into_iter().map(|(it, p)| (it.map(|it| it.name()), p));
    /// assert!(named.eq([(Some("b"), 0.75), (None, 0.25)]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the weight of all sentences [diverges](Error::Diverges), or at the memory limit.
    pub fn probabilities(&self) -> Result<Vec<(Option<Symbol<'_>>, f64)>, Error> {
        let text = self.text.cleaned();
        let look = |follower: &mut Follower<'_, false>| {
            let new = follower.expected(text)?;
            Ok((follower.to_open_tokens(self.text.clone())?, new, follower.unfinished()))
        };
        let (tokens, new, unfinished) = self.with_feed(|feed| feed.ask(&self.text, look))?;
        let with_position = |(terminal, start): (Sym, usize)| {
            let later = (0..tokens.len()).rev().take_while(|&it| tokens.offset(it) >= start);
            let is_read = |&it: &usize| !tokens.cleaned_range(it..it + 1).is_empty();
            (Some(terminal), later.filter(is_read).last().unwrap_or(tokens.len()))
        };
        let mut next = Vec::from_iter(unfinished.into_iter().map(with_position));
        next.extend(new.into_iter().map(|terminal| (Some(terminal), tokens.len())));
        next.extend(self.can_end().then_some((None, tokens.len())));
        self.parser.probabilities_after(tokens, &next)
    }

    /// Whether the input so far is a sentence. On a deterministic grammar it takes constant time.
    pub fn can_end(&self) -> bool {
        self.ask(|follower| follower.is_sentence(self.text.cleaned()))
    }

    /// The point after the input so far, in constant time.
    pub fn mark(&self) -> Mark {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let mut marks = self.marks.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.is_marked.swap(true, Ordering::Relaxed) {
            marks
                .push((SERIAL.fetch_add(1, Ordering::Relaxed), self.with_feed(|feed| feed.save())));
        }
        let index = marks.len() - 1;
        Mark { index, serial: marks[index].0 }
    }

    /// Takes back all input after a mark, at about the cost of a push. A mark can be used any number
    /// of times.
    ///
    /// # Errors
    /// If the mark is from another parse, or the input before it has itself been taken back.
    pub fn rewind(&mut self, mark: Mark) -> Result<(), Error> {
        let marks = self.marks.get_mut().unwrap_or_else(PoisonError::into_inner);
        let known = marks.get(mark.index).filter(|known| known.0 == mark.serial);
        let (_, saved) = known.ok_or(Error::StaleMark)?;
        let feed = self.feed.get_mut().unwrap_or_else(PoisonError::into_inner);
        feed.with_dependent_mut(|_, feed| feed.restore(&mut self.text, saved));
        marks.truncate(mark.index + 1);
        *self.is_marked.get_mut() = true;
        Ok(())
    }

    /// Every parse of the input so far, at the cost of parsing it once. More can still be pushed.
    ///
    /// # Errors
    /// [`ParseError::Rejected`] unless it [can end](Self::can_end).
    pub fn forest(&self) -> Result<Forest, ParseError> {
        let tokens =
            self.with_feed(|feed| feed.catch_up(&self.text)?.to_tokens(self.text.clone()))?;
        self.parser.parse(tokens)
    }

    /// The same parse under other limits, in constant time.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Progress {
        self.change(|feed, _| feed.set_limits(limits.clone()));
        Progress { parser: self.parser.with_limits(limits), ..self }
    }

    fn change<T>(&mut self, change: impl FnOnce(&mut Feed<'_>, &mut Text) -> T) -> T {
        let feed = self.feed.get_mut().unwrap_or_else(PoisonError::into_inner);
        feed.with_dependent_mut(|_, feed| change(feed, &mut self.text))
    }

    fn with_feed<T>(&self, work: impl FnOnce(&mut Feed<'_>) -> T) -> T {
        let mut feed = self.feed.lock().unwrap_or_else(PoisonError::into_inner);
        feed.with_dependent_mut(|_, feed| work(feed))
    }

    /// Asks the follower a question that has no way to fail. It reads little that the pushes have
    /// not read under the limits, so it needs none.
    fn ask<T: Default>(&self, question: impl FnOnce(&mut Follower<'_, false>) -> Result<T>) -> T {
        self.with_feed(|feed| {
            feed.set_limits(Limits::default().with(Limit::Memory, u64::MAX));
            let answer = feed.ask(&self.text, question);
            feed.set_limits(self.parser.limits.clone());
            // A pattern that takes too many steps has failed the push, so no error is left.
            answer.unwrap_or_default()
        })
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Progress").field("text", &self.text.cleaned()).finish_non_exhaustive()
    }
}

/// A terminal that can come next in a [`Progress`], or that it is inside of. Every method takes
/// constant time.
///
/// ```
/// # use cyk_forest::Parser;
/// let mut progress = Parser::new(&r#"root ::= "true" | "false""#.parse()?)?.begin();
/// progress.push("tr")?;
/// let [only] = &progress.expected()[..] else { panic!() };
/// assert_eq!((only.terminal().name(), only.begun(), only.rest()), ("true", "tr", Some("ue")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expected<'p> {
    terminal: Symbol<'p>,
    begun: &'p str,
    rest: Option<String>,
}

impl<'p> Expected<'p> {
    fn new(parser: &Parser, terminal: Symbol<'p>, begun: &'p str) -> Expected<'p> {
        Expected { terminal, begun, rest: parser.lexer.rest_of_literal(terminal.id, begun) }
    }

    /// The terminal.
    pub fn terminal(&self) -> Symbol<'p> {
        self.terminal
    }

    /// The end of the input that is already part of it. This is empty if it has not begun.
    pub fn begun(&self) -> &'p str {
        self.begun
    }

    /// The text that would finish a literal. A class or a pattern has none.
    pub fn rest(&self) -> Option<&str> {
        self.rest.as_deref()
    }
}
