//! A parse in progress, which takes its input piece by piece.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use super::answers::ParseError;
use super::compiled::Parser;
use super::follower::{Checkpoint, Follower};
use crate::grammar::Symbol;
use crate::{Error, Forest, Limit, Limits, Sentence};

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
    parser: Parser,
    follower: Follower,
    /// The state after each push that has not been taken back, with a number that nothing else has.
    history: Vec<(u64, Checkpoint)>,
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
        let mut progress = Progress {
            parser: self.clone(),
            follower: Follower::new(&self.engine, &self.lexer),
            history: Vec::new(),
        };
        progress.note_checkpoint();
        progress.restore();
        progress
    }
}

impl Progress {
    /// Adds input, and says whether some sentence can begin with all that has then been given. If
    /// none can, or on an error, the parse stays as it was.
    ///
    /// Pieces of text are read as if they were one text, so a piece may end inside a token. A slice
    /// of token strings or ids is whole tokens, and it ends the text before it.
    ///
    /// On a deterministic grammar, a token or a character takes amortised constant time. The
    /// exception is text that is valid whether or not it lies in a comment or string that is still
    /// open: each push reads that again. With a Lark grammar, each push reads all the text again.
    ///
    /// # Errors
    /// At the memory limit, or if the input holds ids of another grammar.
    pub fn push(&mut self, input: impl Sentence) -> Result<bool, Error> {
        let limits = &self.parser.limits;
        let taken =
            self.follower.push(input.as_input(), limits).and_then(|is_taken| match is_taken {
                true => self.follower.look_at_everything(limits).map(|()| true),
                false => Ok(false),
            });
        if taken == Ok(true) {
            self.note_checkpoint()
        } else {
            self.restore()
        }
        taken
    }

    /// What can come next, sorted by the terminals' names. That is each terminal that can begin
    /// here, and each that has begun and can go on. With a lexer, a new word or number may need
    /// white space before it. It costs time in proportion to the grammar's size at most.
    pub fn expected(&self) -> Vec<Expected<'_>> {
        let text = self.follower.text().cleaned();
        let new = self.follower.expected().into_iter().map(|terminal| (terminal, text.len()));
        let expected =
            new.chain(self.follower.unfinished().iter().copied()).map(|(terminal, start)| {
                Expected::new(&self.parser, self.parser.grammar().symbol(terminal), &text[start..])
            });
        let mut expected = Vec::from_iter(expected);
        expected.sort_by_key(|next| (next.terminal.name(), next.begun.len()));
        expected
    }

    /// Whether the input so far is a sentence. On a deterministic grammar it takes constant time.
    pub fn can_end(&self) -> bool {
        !self.follower.is_stuck() && self.follower.can_end()
    }

    /// The point after the input so far, in constant time.
    pub fn mark(&self) -> Mark {
        let index = self.history.len() - 1;
        Mark { index, serial: self.history[index].0 }
    }

    /// Takes back all input after a mark, at about the cost of a push. A mark can be used any number
    /// of times.
    ///
    /// # Errors
    /// If the mark is from another parse, or the input before it has itself been taken back.
    pub fn rewind(&mut self, mark: Mark) -> Result<(), Error> {
        self.history
            .get(mark.index)
            .filter(|known| known.0 == mark.serial)
            .ok_or(Error::StaleMark)?;
        self.history.truncate(mark.index + 1);
        self.restore();
        Ok(())
    }

    /// Every parse of the input so far, at the cost of parsing it once. More can still be pushed.
    ///
    /// # Errors
    /// [`ParseError::Rejected`] unless it [can end](Self::can_end).
    pub fn forest(&self) -> Result<Forest, ParseError> {
        self.parser.parse(self.follower.to_tokens(&self.parser.limits)?)
    }

    /// The same parse under other limits, in constant time.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Progress {
        Progress { parser: self.parser.with_limits(limits), ..self }
    }

    fn note_checkpoint(&mut self) {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        self.history.push((SERIAL.fetch_add(1, Ordering::Relaxed), self.follower.checkpoint()));
    }

    /// Brings the follower back to the last checkpoint.
    fn restore(&mut self) {
        // This cannot fail, and it takes no more than reading the same input took before.
        let limits = &Limits::default().with(Limit::Memory, u64::MAX);
        let checkpoint = self.history[self.history.len() - 1].1.clone();
        let restored = self.follower.restore(checkpoint, limits);
        restored
            .and_then(|()| self.follower.look_at_everything(limits))
            .expect("this input has been read before");
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Progress")
            .field("text", &self.follower.text().cleaned())
            .finish_non_exhaustive()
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
