//! The search for a sentence with two trees.
//!
//! Two searches take turns. [`word_table`] works up from the shortest sentences and finds every
//! cause, but on a large grammar it stalls early. [`outward`] starts from the conflicts of an LALR(1)
//! parser, so it reaches long sentences, and it can prove that there is nothing to find. The turns
//! are measured in steps of work and not in time, so the answer is the same on every machine.
//!
//! Both spell sentences with the letters of an [`alphabet`], and the parser confirms what they find.
//! For Lark, a short third search looks for texts with two [`cuts`].

mod alphabet;
mod census;
mod cuts;
mod diagram;
mod outward;
mod results;
mod turns;
mod word_table;

use std::fmt;
use std::iter::FusedIterator;
use std::time::Duration;

pub(super) use census::census;
pub(super) use outward::Probe;
pub use results::{Conflict, Finding, Proof};
pub(super) use word_table::WordTable;

use crate::grammar::Policy;
use crate::limits::deadline_after;
use crate::{Error, Parser, Result};
use turns::{Goal, Outcome, Turns};

const DEFAULT_MAX_LENGTH: usize = 20;

impl Parser {
    /// A search for ambiguous sentences, under this parser's limits. It does nothing until it is
    /// iterated.
    pub fn search_ambiguity<'a>(&self) -> Search<'a> {
        Search {
            parser: self.clone(),
            goal: Goal { max_length: DEFAULT_MAX_LENGTH, by_conflict: false },
            timeout: None,
            on_progress: Box::new(|_| {}),
            turns: None,
            outcome: Outcome::default(),
            is_over: false,
        }
    }
}

/// An iterator over a grammar's ambiguities, with one [`Finding`] for each cause. A length counts
/// tokens, which in the exact split are characters.
///
/// The shortest come first. Only where it would take long to make sure of that does a finding come
/// early, and [say so](Finding::is_shortest).
///
/// An LALR(1) grammar is usually cleared to any length at once. On others, time and memory can be
/// exponential in the length. If either runs out, or the search is cancelled, its last item is
/// that error, and [`checked_length`](Self::checked_length) says how far it came.
///
/// ```
/// # use cyk_forest::Parser;
/// let parser = Parser::new(&"%left '+'\nE -> E '+' E | E '*' E | 'n'".parse()?)?;
/// let first = parser.search_ambiguity().next().unwrap()?;
/// assert_eq!(first.tokens().text(), "n + n * n");
///
/// let parser = Parser::new(&"%left '+'\nE -> E '+' E | 'n'".parse()?)?;
/// let mut search = parser.search_ambiguity().max_length(30);
/// assert!(search.next().is_none());
/// assert_eq!(search.checked_length(), Some(30));
/// assert_eq!(search.proof(), Some(cyk_forest::language::Proof::Resolved));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Search<'a> {
    parser: Parser,
    goal: Goal,
    timeout: Option<Duration>,
    on_progress: Box<dyn FnMut(usize) + Send + 'a>,
    /// From the first item to the last.
    turns: Option<Turns>,
    outcome: Outcome,
    is_over: bool,
}

impl<'a> Search<'a> {
    /// The length of the longest sentences to look at. By default 20.
    pub fn max_length(mut self, length: usize) -> Self {
        self.goal.max_length = length;
        self
    }

    /// Searches from the [conflicts](Self::conflicts) alone, and ends when each has a verdict. That
    /// is far sooner on a large grammar, but a conflict with several causes shows only one. If the
    /// conflicts cannot be listed, this changes nothing. [`Conflict`] has an example.
    pub fn by_conflict(mut self) -> Self {
        self.goal.by_conflict = true;
        self
    }

    /// Ends the search with [`Error::TimedOut`] this long after its first item was asked for.
    ///
    /// On `wasm32-unknown-unknown`, which has no clock, it does nothing: use
    /// [`Cancel::when`](crate::Cancel::when) with the host's clock.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Calls `report` with the [checked length](Self::checked_length) each time that it rises.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> 'a' S 'a' | 'b' S 'b' |".parse()?)?;
    /// let mut checked = Vec::new();
    /// let search = parser.search_ambiguity().max_length(6).timeout(std::time::Duration::from_secs(600));
    /// assert_eq!(search.on_progress(|length| checked.push(length)).count(), 0);
    /// assert_eq!(checked.last(), Some(&6));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn on_progress(mut self, report: impl FnMut(usize) + Send + 'a) -> Self {
        self.on_progress = Box::new(report);
        self
    }

    /// The length up to which every sentence is checked: each cause of ambiguity in one has been
    /// yielded. `None` until the empty sentence is checked.
    ///
    /// It can end below the maximum with no error only [by conflict](Self::by_conflict), or where
    /// patterns have assertions, lazy repeats or reserved words, and the search could not tell
    /// whether they overlap.
    pub fn checked_length(&self) -> Option<usize> {
        self.outcome.checked_length
    }

    /// Whether the search has ended with a [proof](Self::proof) that no text has two trees.
    pub fn is_proved(&self) -> bool {
        let can_cut_twice = self.parser.grammar().lexer_policy() == Some(Policy::Dynamic);
        self.proof().is_some_and(|proof| !can_cut_twice || proof == Proof::NoSentence)
    }

    /// Why no sentence of any length has two trees, if the search has shown that. With a Lark
    /// grammar that holds for each sequence of tokens, but one text may be cut into several.
    pub fn proof(&self) -> Option<Proof> {
        self.outcome.proof.filter(|_| !self.outcome.has_two_cuts)
    }

    /// The conflicts of the grammar's LALR(1) automaton that some sentence may reach, with their
    /// verdicts so far.
    ///
    /// It is empty until they are listed. They never are if there are over 50,000, if the automaton
    /// is too large for the limits, if a terminal can take several tokens, or if a repeat lets the
    /// parser forget where a rule began.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.outcome.conflicts
    }

    fn advance(&mut self) -> Result<Option<Finding>> {
        let turns = match &mut self.turns {
            Some(turns) => turns,
            None => {
                let deadline = self.timeout.and_then(deadline_after);
                self.turns.insert(Turns::new(&self.parser, self.parser.limits.until(deadline))?)
            }
        };
        turns.next_finding(self.goal, &mut self.outcome, &mut self.on_progress)
    }
}

impl Iterator for Search<'_> {
    type Item = Result<Finding, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = if self.is_over { None } else { self.advance().transpose() };
        if !matches!(item, Some(Ok(_))) {
            (self.is_over, self.turns) = (true, None);
        }
        item
    }
}

impl FusedIterator for Search<'_> {}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("max_length", &self.goal.max_length)
            .field("checked_length", &self.checked_length())
            .finish_non_exhaustive()
    }
}
