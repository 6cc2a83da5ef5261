//! Errors and warnings about a grammar, as values.

use std::fmt;

use crate::LimitError;
use crate::limits::Stop;
use crate::util::visible;

pub(crate) type Result<T, E = GrammarError> = std::result::Result<T, E>;

/// A line and a column in a text, both from 1. Columns count characters.
///
/// ```
/// # use cyk_forest::Grammar;
/// let grammar: Grammar = "S -> A\nA -> 'é' Missing".parse()?;
/// let place = grammar.warnings()[0].place().unwrap();
/// assert_eq!((place.line(), place.column()), (2, 10));
/// assert_eq!(place.to_string(), "2:10");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// 0 for the text itself, or else the number of a file that it led to, from 1.
    file: u32,
    line: u32,
    column: u32,
}

impl Place {
    pub(crate) fn new(line: usize, column: usize) -> Place {
        let saturate = |number: usize| u32::try_from(number).unwrap_or(u32::MAX);
        Place { file: 0, line: saturate(line), column: saturate(column) }
    }

    /// The start of the file with this number.
    pub(crate) fn start_of_file(file: u32) -> Place {
        Place { file, line: 1, column: 1 }
    }

    /// Another place in the same file.
    pub(crate) fn moved_to(self, line: usize, column: usize) -> Place {
        Place { file: self.file, ..Place::new(line, column) }
    }

    /// The name of its file, unless it is in the text itself.
    pub(crate) fn file(self, files: &[Box<str>]) -> Option<&str> {
        files.get((self.file as usize).checked_sub(1)?).map(|name| &**name)
    }

    /// The line, from 1.
    pub fn line(self) -> usize {
        self.line as usize
    }

    /// The column, from 1, in characters.
    pub fn column(self) -> usize {
        self.column as usize
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Why a grammar could not be read, built, compiled or transformed. [`GrammarError`] has an
/// example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GrammarErrorKind {
    /// The text does not follow its notation.
    Syntax,
    /// The file is not text.
    Binary,
    /// There is not a single rule.
    NoRules,
    /// The start symbol has no rules.
    UnknownStart,
    /// A weight is negative or not finite, or a transform cannot keep the weights.
    Weight,
    /// A pattern is not a valid regular expression.
    Pattern,
    /// A precedence declaration is missing or repeated.
    Precedence,
    /// The grammar uses something that is not context-free, such as features.
    Unsupported,
    /// A limit was reached.
    Limit(LimitError),
    /// The [`Cancel`](crate::Cancel) switch was triggered.
    Cancelled,
    /// A setting of the parser names a terminal that the grammar does not have.
    UnknownTerminal,
    /// A file that the grammar needs cannot be loaded, or files import each other in a circle.
    Import,
}

/// A grammar that cannot be used: the cause, the place and often a hint. Every method takes
/// constant time.
///
/// ```
/// # use cyk_forest::grammar::{Grammar, GrammarErrorKind};
/// let error = "S -> 'a' [-1]".parse::<Grammar>().unwrap_err();
/// assert_eq!(error.kind(), GrammarErrorKind::Weight);
/// assert_eq!(error.place().unwrap().line(), 1);
/// assert!(error.message().contains("weight"));
/// assert!(error.hints().any(|hint| hint.contains("zero or more")));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct GrammarError {
    kind: GrammarErrorKind,
    message: String,
    place: Option<Place>,
    file: Option<Box<str>>,
    hints: Vec<String>,
}

impl GrammarError {
    pub(crate) fn new(kind: GrammarErrorKind, message: impl Into<String>) -> Self {
        GrammarError { kind, message: shown(message), place: None, file: None, hints: Vec::new() }
    }

    /// Sets the place, unless it has one.
    pub(crate) fn at(mut self, place: impl Into<Option<Place>>) -> Self {
        self.place = self.place.or(place.into());
        self
    }

    /// Gives it the name of the file that its place is in.
    pub(crate) fn among(self, files: &[Box<str>]) -> Self {
        GrammarError { file: self.place.and_then(|place| place.file(files)).map(Box::from), ..self }
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(shown(hint));
        self
    }

    /// The kind of cause.
    pub fn kind(&self) -> GrammarErrorKind {
        self.kind
    }

    /// The cause in words, without the place or the hints.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is in the grammar's text, if it has a place there.
    pub fn place(&self) -> Option<Place> {
        self.place
    }

    /// If that place is in an imported file: the name that the
    /// [loader](crate::notation::Reader::loader) was given for it.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// What might put it right.
    pub fn hints(&self) -> impl ExactSizeIterator<Item = &str> {
        self.hints.iter().map(String::as_str)
    }
}

impl From<LimitError> for GrammarError {
    fn from(error: LimitError) -> Self {
        GrammarError::new(GrammarErrorKind::Limit(error), error.to_string())
    }
}

impl Stop {
    pub(crate) fn at(self, place: Place) -> GrammarError {
        GrammarError::from(self).at(place)
    }
}

impl From<Stop> for GrammarError {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Limit(error) => error.into(),
            Stop::Cancelled | Stop::TimedOut => {
                GrammarError::new(GrammarErrorKind::Cancelled, "the work was cancelled")
            }
        }
    }
}

impl fmt::Display for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_placed(f, self.file(), self.place, &self.message)?;
        self.hints.iter().try_for_each(|hint| write!(f, " ({hint})"))
    }
}

/// Messages quote the grammar, which may hold control characters.
fn shown(message: impl Into<String>) -> String {
    visible(&message.into()).into_owned()
}

fn write_placed(
    f: &mut fmt::Formatter<'_>,
    file: Option<&str>,
    place: Option<Place>,
    message: &str,
) -> fmt::Result {
    file.into_iter().try_for_each(|file| write!(f, "{}:", visible(file)))?;
    match place {
        Some(place) => write!(f, "{place}: {message}"),
        None => f.write_str(message),
    }
}

/// What a [`Warning`] is about; that has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A nonterminal has no rules, so it derives nothing.
    Undefined,
    /// A rule is written twice. It counts once, and its weights add.
    Duplicate,
    /// Part of a rule is prose, which matches nothing.
    Prose,
    /// The text can be read in two ways; the message says which was taken.
    Reading,
    /// The grammar has no sentence.
    EmptyLanguage,
    /// Through their operators, two rules can match the same children, as `Det? N` and `N` do.
    /// That makes one tree, and the weights add.
    Overlap,
    /// No text can be read as some terminal, in the way that a parser splits text.
    Unmatchable,
    /// A directive that bears on the trees is not honoured.
    Ignored,
    /// An exception, `A - B`, removes nothing.
    IdleException,
    /// Something of another tool's grammar is lost in the [native notation](crate::Grammar::to_native).
    NotCarriedOver,
}

/// Something in a grammar that is legal but probably not meant. Every method takes constant time.
///
/// ```
/// # use cyk_forest::grammar::{Grammar, WarningKind};
/// let grammar: Grammar = "S -> 'a' Missing".parse()?;
/// let warning = &grammar.warnings()[0];
/// assert_eq!(warning.kind(), WarningKind::Undefined);
/// assert_eq!(warning.message(), "`Missing` has no rules, so it derives nothing");
/// assert_eq!(warning.place().unwrap().column(), 10);
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    message: String,
    place: Option<Place>,
    file: Option<Box<str>>,
    hint: Option<String>,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, message: impl Into<String>, place: Option<Place>) -> Self {
        Warning { kind, message: shown(message), place, file: None, hint: None }
    }

    /// Gives it the name of the file that its place is in.
    pub(crate) fn name_file(&mut self, files: &[Box<str>]) {
        self.file = self.place.and_then(|place| place.file(files)).map(Box::from);
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Self {
        Warning { hint: Some(shown(hint)), ..self }
    }

    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The warning in words, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is in the grammar's text, if it has a place there.
    pub fn place(&self) -> Option<Place> {
        self.place
    }

    /// If that place is in an imported file: the name that the
    /// [loader](crate::notation::Reader::loader) was given for it.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// Of text with two meanings: what else it could mean, and how to write that.
    ///
    /// ```
    /// # use cyk_forest::Grammar;
    /// let grammar: Grammar = "S -> aS | #".parse()?;
    /// let warning = &grammar.warnings()[0];
    /// assert_eq!(warning.message(), "`#` is taken as a terminal");
    /// assert_eq!(warning.hint(), Some("it could also be the empty word; for that, write `ε`"));
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_placed(f, self.file(), self.place, &self.message)
    }
}
