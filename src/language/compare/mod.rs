//! Whether two grammars have the same sentences.
//!
//! No method can always tell, so several take turns in an [`inquiry`]. Most work on a [`joint`]
//! network of both grammars over common [`letters`]:
//!
//! - A [`listing`] of all sentences of each length finds a shortest difference, until it stalls.
//! - [`prints`] compare the numbers of trees at far greater lengths.
//! - An attempt at a [`proof`] either succeeds, or leads to a sentence that shows why not.
//! - [`probes`] try samples, and cover what the [`lexers`] do besides matching terminals.
//!
//! None of them reports a difference by itself. The [`judge`] gives each text to both parsers.

mod blame;
mod inquiry;
mod joint;
mod judge;
mod knowledge;
mod letters;
mod lexers;
mod listing;
mod prints;
mod probes;
mod proof;
mod verdict;

use std::fmt;
use std::time::Duration;

pub use verdict::{Comparison, CountDifference, Witness};

use crate::limits::deadline_after;
use crate::{Error, Parser};
use inquiry::{Goal, Inquiry};
use judge::Judge;

const DEFAULT_MAX_LENGTH: usize = 20;

impl Parser {
    /// A comparison of this parser's texts with another's, under this one's limits. It does nothing
    /// until it is [run](Comparer::run).
    pub fn compare<'a>(&self, second: &Parser) -> Comparer<'a> {
        Comparer {
            parsers: [self.clone(), second.clone()],
            max_length: DEFAULT_MAX_LENGTH,
            timeout: None,
            counts_trees: false,
            on_progress: Box::new(|_| {}),
        }
    }
}

/// Tells whether two grammars accept the same texts. They may be in different notations. Terminals
/// go by what they match, and precedence and skipped text count.
///
/// ```
/// # use cyk_forest::Parser;
/// let parser = |text: &str| Parser::new(&text.parse()?);
/// let model = parser("List -> List ',' /[0-9]+/ | /[0-9]+/")?;
/// assert!(model.compare(&parser("S -> N (',' N)*\nN -> /[0-9][0-9]*/")?).run()?.is_proved());
///
/// let comparison = model.compare(&parser("S -> N | N ',' N\nN -> /[0-9]+/")?).run()?;
/// let witness = comparison.only_first().unwrap();
/// assert_eq!((witness.tokens().text(), witness.rejection().position()), ("1 , 1 , 1", 3));
/// assert!(witness.is_shortest() && comparison.is_second_within_first());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Comparer<'a> {
    parsers: [Parser; 2],
    max_length: usize,
    timeout: Option<Duration>,
    counts_trees: bool,
    on_progress: Box<dyn FnMut(usize) + Send + 'a>,
}

impl<'a> Comparer<'a> {
    /// The length up to which it tries to cover every sentence. By default 20. A difference that it
    /// finds in another way can be longer.
    pub fn max_length(mut self, length: usize) -> Self {
        self.max_length = length;
        self
    }

    /// Goes on for at most this long, and then tells what it knows. Without a timeout it does a fixed
    /// amount of work, so its answer is the same on every machine.
    ///
    /// On `wasm32-unknown-unknown`, which has no clock, it does nothing: use
    /// [`Cancel::when`](crate::Cancel::when) with the host's clock.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Whether a sentence with different numbers of trees is a difference too.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = |text: &str| Parser::new(&text.parse()?);
    /// let comparison = parser("S -> 'a'+")?.compare(&parser("S -> S S | 'a'")?).trees(true).run()?;
    /// let difference = comparison.count_difference().unwrap();
    /// assert_eq!(difference.tokens().text(), "a a a");
    /// assert_eq!(difference.counts().map(ToString::to_string), ["1", "2"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn trees(mut self, counts_trees: bool) -> Self {
        self.counts_trees = counts_trees;
        self
    }

    /// Calls `report` now and then with the [length that is checked](Comparison::checked_length).
    pub fn on_progress(mut self, report: impl FnMut(usize) + Send + 'a) -> Self {
        self.on_progress = Box::new(report);
        self
    }

    /// Compares them. A method that reaches the memory limit is given up, and the others go on.
    ///
    /// # Errors
    /// If it is cancelled, or if even the grammars' terminals are past the limits.
    pub fn run(mut self) -> Result<Comparison, Error> {
        let deadline = self.timeout.and_then(deadline_after);
        let limits = self.parsers[0].limits.until(deadline);
        let timed = self.parsers.each_ref().map(|parser| parser.with_limits(limits.clone()));
        let judge = Judge::new(self.parsers, timed, self.counts_trees);
        let goal = Goal { max_length: self.max_length, has_deadline: deadline.is_some() };
        let mut inquiry = Inquiry::new(judge, goal, &mut *self.on_progress);
        match inquiry.run() {
            Ok(()) => Ok(inquiry.finish(None)),
            Err(error @ Error::TimedOut) => Ok(inquiry.finish(Some(error.to_string()))),
            Err(error) => Err(error),
        }
    }
}

impl fmt::Debug for Comparer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Comparer").field("max_length", &self.max_length).finish_non_exhaustive()
    }
}
