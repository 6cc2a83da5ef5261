//! The search for a shortest sentence with two trees.
//!
//! It works like CYK without an input. For each label and each length, it works out the set of all
//! words of that length which the label derives. Two trees of one sentence must part somewhere, and
//! there one label derives the same word in two ways. So the search looks for sets that overlap.
//!
//! Take `E -> E '+' E | 'n'`. The words of `E` are `n` at length 1, and `n+n` at length 3. At length
//! 5 the first `E` of the rule can take one token or three. The first way gives `n` then `+n+n`, and
//! the second gives `n+n` then `+n`. Both hold the word `n+n+n`, so that word has two trees. The search
//! puts it in the shortest sentence that has an `E`, and the parser confirms the finding.
//!
//! [`word_table`] fills the sets, [`diagram`] stores them compactly, and [`alphabet`] picks the letters
//! that words are spelled with. [`deterministic`] tries first to prove that there is nothing to find.

mod alphabet;
mod deterministic;
mod diagram;
mod word_table;

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::bounds::UNBOUNDED;
use super::budget::Budget;
use super::join::join;
use crate::error::Error;
use crate::forest::Forest;
use crate::grammar::Rule;
use crate::grammar::rule::RuleId;
use crate::input::Tokens;
use crate::parser::{ParseError, Parser};
use word_table::WordTable;

const DEFAULT_MAX_LENGTH: usize = 20;

impl Parser {
    /// A search for ambiguous sentences, under this parser's limits. It does nothing until it is
    /// iterated.
    pub fn search_ambiguity<'a>(&self) -> Search<'a> {
        Search {
            parser: self.clone(),
            max_length: DEFAULT_MAX_LENGTH,
            timeout: None,
            on_progress: Box::new(|_| {}),
            budget: Budget::new(&self.limits),
            table: None,
            checked_length: None,
            is_in_doubt: false,
            has_found: false,
            is_proved: false,
            failure: None,
            is_over: false,
        }
    }
}

/// An iterator over a grammar's ambiguities, shortest first, with one [`Finding`] for each cause.
/// A length counts tokens, which in the exact split are characters.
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
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Search<'a> {
    parser: Parser,
    max_length: usize,
    /// Until the first item is asked for.
    timeout: Option<Duration>,
    on_progress: Box<dyn FnMut(usize) + Send + 'a>,
    budget: Budget,
    table: Option<WordTable>,
    checked_length: Option<usize>,
    /// Whether the parser has denied a finding, which may have hidden a true one.
    is_in_doubt: bool,
    has_found: bool,
    is_proved: bool,
    /// An error that is told after what was found before it.
    failure: Option<Error>,
    is_over: bool,
}

impl<'a> Search<'a> {
    /// The length of the longest sentences to look at. By default 20.
    pub fn max_length(mut self, length: usize) -> Self {
        self.max_length = length;
        self
    }

    /// Ends the search with [`Error::TimedOut`] this long after its first item was asked for.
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
    /// It can end below the maximum with no error only where patterns have assertions, lazy
    /// repeats or reserved words, and the search could not tell whether they overlap.
    pub fn checked_length(&self) -> Option<usize> {
        self.checked_length
    }

    /// Whether the search has ended with a proof that no sentence of any length has two trees. It
    /// has one if the grammar is LALR(1), or if it has checked every sentence of a finite language.
    pub fn is_proved(&self) -> bool {
        self.is_proved
    }

    fn advance(&mut self) -> Result<Option<Finding>, Error> {
        if let Some(timeout) = self.timeout.take() {
            self.budget.deadline = Instant::now().checked_add(timeout);
        }
        let table = match &mut self.table {
            Some(table) => table,
            None => self.table.insert(WordTable::new(&self.parser, &self.budget)?),
        };
        loop {
            while let Some(overlap) = table.take_overlap() {
                let (texts, span) = table.sentence(&overlap, &self.budget)?;
                match self.parser.parse(join(&self.parser, &texts)?) {
                    Ok(forest) if forest.is_ambiguous() => {
                        self.has_found = true;
                        return Ok(Some(Finding { forest, rules: overlap.rules, span }));
                    }
                    Ok(_) | Err(ParseError::Rejected(_)) => self.is_in_doubt = true,
                    Err(ParseError::Failed(error)) => return Err(error),
                }
            }
            if let Some(error) = self.failure.take() {
                return Err(error);
            }
            if let Some(total) = table.next_total() {
                let is_last = total > self.max_length || total == UNBOUNDED;
                let checked = if is_last { Some(self.max_length) } else { total.checked_sub(1) };
                if let Some(length) = checked.filter(|_| !self.is_in_doubt) {
                    self.checked_length = checked;
                    (self.on_progress)(length);
                }
                if is_last {
                    self.is_proved = total == UNBOUNDED && !self.has_found && !self.is_in_doubt;
                    return Ok(None);
                }
            }
            self.failure = table.advance(&mut self.budget).err();
        }
    }
}

impl Iterator for Search<'_> {
    type Item = Result<Finding, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = if self.is_over { None } else { self.advance().transpose() };
        if !matches!(item, Some(Ok(_))) {
            (self.is_over, self.table) = (true, None);
        }
        item
    }
}

impl FusedIterator for Search<'_> {}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("max_length", &self.max_length)
            .field("checked_length", &self.checked_length)
            .finish_non_exhaustive()
    }
}

/// A cause of ambiguity, with a shortest sentence that shows it. The parser has confirmed that the
/// sentence has two trees. It may show other causes too. Every method takes constant time.
///
/// ```
/// # use cyk_forest::Parser;
/// let grammar = "S -> 'say' W\nW -> 'hi' | Name\nName -> /[a-z]+/".parse()?;
/// let finding = Parser::new(&grammar)?.search_ambiguity().next().unwrap()?;
/// assert_eq!((finding.tokens().text(), finding.span()), ("say hi", 1..2));
/// assert_eq!(finding.rules().map(|rule| rule.to_string()), ["W -> 'hi'", "W -> Name"]);
/// assert_eq!(finding.forest().count()?, 2u32);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Finding {
    forest: Forest,
    rules: [RuleId; 2],
    span: Range<usize>,
}

impl Finding {
    /// The sentence.
    pub fn tokens(&self) -> &Tokens {
        self.forest.tokens()
    }

    /// Every parse of the sentence.
    pub fn forest(&self) -> &Forest {
        &self.forest
    }

    /// The cause: two rules that compete for one node, in the order written, or twice the same
    /// rule if it can be split in different ways.
    pub fn rules(&self) -> [Rule<'_>; 2] {
        self.rules.map(|rule| self.forest.grammar().rule(rule))
    }

    /// The tokens of that node, counted from 0.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}
