//! A repair, as users see it.

use std::fmt;
use std::ops::Range;

use crate::grammar::Place;
use crate::util::{quoted, shortened, visible};
use crate::{Error, Forest, ParseError, Parser, Tokens};

/// The edits that make a text a sentence, and that sentence. It comes from [`Parser::repair`], which
/// has an example. Its methods take constant time unless they say otherwise.
#[derive(Clone)]
pub struct Repair {
    pub(super) parser: Parser,
    pub(super) tokens: Tokens,
    pub(super) edits: Vec<Edit>,
    pub(super) cost: u64,
    /// No repair that costs less than this has been missed.
    pub(super) sure_below: u64,
}

impl Repair {
    /// The edits, in the order of the text. A sentence needs none.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The number of edits, or the sum of their [costs](super::Repairer::cost).
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// Whether it has been shown that no repair is cheaper.
    pub fn is_least(&self) -> bool {
        self.cost <= self.sure_below
    }

    /// Whether every repair of this cost has been looked at. If so, this one was chosen from them
    /// all, and a [list](super::Repairer::all) lacks none.
    pub fn is_exhaustive(&self) -> bool {
        self.cost < self.sure_below
    }

    /// The mended text. Split into [bytes](crate::Split::Bytes), it has one character for each byte.
    pub fn text(&self) -> &str {
        self.tokens.whole_text().given()
    }

    /// The text that was repaired, in the form of [`Tokens::text`], which lines and columns count in.
    pub fn given_text(&self) -> &str {
        self.tokens.user_text().cleaned()
    }

    /// Every parse of the mended text, at the cost of parsing it once.
    ///
    /// Its spans count the mended tokens, and its texts are theirs. But its places and byte ranges
    /// are in the text as it was given. A leaf that was put in is
    /// [missing](crate::tree::TreeNode::is_missing) there, and has the bytes of what it replaces, if
    /// anything.
    ///
    /// # Errors
    /// At the memory limit.
    pub fn forest(&self) -> Result<Forest, Error> {
        self.parser.parse(&self.tokens).map_err(|error| match error {
            ParseError::Failed(error) => error,
            ParseError::Rejected(_) => Error::NoRepair,
        })
    }
}

impl fmt::Debug for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Repair").field("edits", &self.edits).finish_non_exhaustive()
    }
}

/// What an [`Edit`] does. It displays as `insert`, `delete` or `replace`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// It puts a token in.
    Insert,
    /// It takes a token out.
    Delete,
    /// It does both at one place.
    Replace,
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Operation::Insert => "insert",
            Operation::Delete => "delete",
            Operation::Replace => "replace",
        })
    }
}

/// One token that a [`Repair`] puts in, takes out or replaces. Every method takes constant time.
///
/// It displays with its place; `{:#}` leaves the place out.
///
/// ```
/// # use cyk_forest::{Parser, repair::Operation};
/// let parser = Parser::new(&"S -> 'print' '(' Name ')'\nName -> /[a-z]+/".parse()?)?;
/// let repair = parser.repair("prnit()")?;
/// let [first, second] = repair.edits() else { panic!() };
/// assert_eq!(first.to_string(), "1:1: replace 'prnit' with 'print'");
/// assert_eq!((first.operation(), first.found(), first.byte_range()), (Operation::Replace, Some("prnit"), 0..5));
/// assert_eq!(format!("{second:#}"), "insert Name, such as 'a'");
/// assert_eq!((second.position(), second.terminal(), second.new_text()), (2, Some("/[a-z]+/"), "a"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub(super) position: usize,
    pub(super) place: Place,
    pub(super) found: Option<Box<str>>,
    pub(super) new: Option<NewToken>,
    pub(super) bytes: Range<usize>,
    pub(super) new_text: Box<str>,
    /// Whether each character of its texts stands for a byte.
    pub(super) is_of_bytes: bool,
    /// If it only gives its line another margin: the width of that.
    pub(super) margin: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct NewToken {
    pub(super) terminal: Box<str>,
    pub(super) sample: Box<str>,
    /// What messages call it, if the sample is only one of its texts.
    pub(super) kind: Option<Box<str>>,
}

impl Edit {
    /// What it does.
    pub fn operation(&self) -> Operation {
        match (&self.found, &self.new) {
            (None, _) => Operation::Insert,
            (Some(_), None) => Operation::Delete,
            (Some(_), Some(_)) => Operation::Replace,
        }
    }

    /// The number of tokens before it in the text as it was given.
    pub fn position(&self) -> usize {
        self.position
    }

    /// The line and column, in the text as it was given.
    pub fn place(&self) -> Place {
        self.place
    }

    /// The text of the token that it takes out.
    pub fn found(&self) -> Option<&str> {
        self.found.as_deref()
    }

    /// The [name](crate::grammar::Symbol::name) of the terminal that it puts in. Without a lexer the
    /// tokens are characters, so it is the character.
    pub fn terminal(&self) -> Option<&str> {
        self.new.as_ref().map(|new| &*new.terminal)
    }

    /// The bytes of the given text that make way for the [new text](Self::new_text). A deletion can
    /// take some space with it. Doing this for all edits gives the mended text.
    pub fn byte_range(&self) -> Range<usize> {
        self.bytes.clone()
    }

    /// What it writes there: a text of its terminal, with any space that goes with it.
    pub fn new_text(&self) -> &str {
        &self.new_text
    }

    /// The error that it mends, in words, such as `missing ';'`.
    pub fn problem(&self) -> String {
        if self.margin.is_some() {
            return "wrong indent".to_owned();
        }
        let wanted = self.new.as_ref().map(|new| match &new.kind {
            Some(kind) => shortened(&visible(kind), 60),
            None => self.quoted(&new.sample),
        });
        match (wanted, self.found().map(|found| self.quoted(found))) {
            (Some(wanted), Some(found)) => format!("expected {wanted}, found {found}"),
            (Some(wanted), None) => format!("missing {wanted}"),
            (None, found) => format!("unexpected {}", found.unwrap_or_default()),
        }
    }

    fn quoted(&self, text: &str) -> String {
        match text {
            "\n" | "\r\n" => "a line end".to_owned(),
            _ => quoted(text, self.is_of_bytes),
        }
    }
}

impl fmt::Display for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !f.alternate() {
            write!(f, "{}: ", self.place)?;
        }
        match self.margin {
            Some(0) => return f.write_str("take away the line's indent"),
            Some(width) => return write!(f, "indent the line by {width}"),
            None => {}
        }
        write!(f, "{}", self.operation())?;
        if let Some(found) = self.found() {
            write!(f, " {}{}", self.quoted(found), if self.new.is_some() { " with" } else { "" })?;
        }
        match &self.new {
            Some(NewToken { kind: Some(kind), sample, .. }) => {
                write!(f, " {}, such as {}", shortened(&visible(kind), 60), self.quoted(sample))
            }
            Some(new) => write!(f, " {}", self.quoted(&new.sample)),
            None => Ok(()),
        }
    }
}
