//! The ways to run a parser on a whole sentence.

use std::sync::Arc;

use super::compiled::Parser;
use super::feed::Feed;
use super::follower::Follower;
use super::rejection::{Rejection, by_name};
use super::run::Run;
use crate::chart::{Chart, Filled, Goal};
use crate::forest::{Forest, Matches};
use crate::grammar::{Split, Symbol};
use crate::input::{Input, Sentence, Text, Tokens};
use crate::lexer::Given;
use crate::{Error, Result};

impl Parser {
    /// Every parse of a sentence.
    ///
    /// # Errors
    /// [`ParseError::Rejected`] if it is not in the language.
    pub fn parse(&self, sentence: impl Sentence) -> Result<Forest, ParseError> {
        let run = self.run::<true>(self.lexer.take_in(sentence, &self.limits)?)?;
        if !run.is_sentence {
            return Err(Rejection::new(self, run).into());
        }
        if let Some(weighed) = self.weigh_unknown(&run.tokens)? {
            drop(run);
            return self.parse(weighed);
        }
        let filled = run.chart.into_store(&run.tokens)?;
        let chart = self.chart_of(Filled::of_store(&self.engine, run.tokens, Goal::Parse, filled));
        Ok(chart.forest().expect("the chart of a sentence has a root"))
    }

    /// Whether a sentence is in the language: the same fill, without back-pointers.
    ///
    /// # Errors
    /// At the memory limit.
    pub fn recognize(&self, sentence: impl Sentence) -> Result<Verdict, Error> {
        match self.lexer.take_in(sentence, &self.limits)? {
            Given::Text(text) if self.is_followed() => {
                self.finish_recognizing(self.follower(&text), text)
            }
            given => Ok(self.verdict(self.run(given)?)),
        }
    }

    /// Reads the rest of a text, which is the end of the input.
    pub(super) fn finish_recognizing(
        &self,
        mut follower: Follower<'_, false>,
        text: Text,
    ) -> Result<Verdict> {
        if follower.read_sentence(text.cleaned())? {
            return Ok(Verdict { rejection: None, chart_bytes: follower.chart().most_bytes() });
        }
        Ok(self.verdict(Run::of(follower, text, false)?))
    }

    fn verdict(&self, run: Run<'_, false>) -> Verdict {
        let chart_bytes = run.chart.most_bytes();
        Verdict { rejection: (!run.is_sentence).then(|| Rejection::new(self, run)), chart_bytes }
    }

    /// The chart that [`parse`](Self::parse) fills: it leaves out what the text before a span, or
    /// the token after it, rules out. Right recursion can make it quadratic.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> 'a' B\nB -> 'b'\nC -> 'b'".parse()?)?;
    /// assert_eq!(parser.chart("a b")?.cell(1..2).symbols().count(), 1);
    /// assert_eq!(parser.table("a b")?.cell(1..2).symbols().count(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the memory limit.
    pub fn chart(&self, sentence: impl Sentence) -> Result<Chart, Error> {
        let tokens = match self.lexer.take_in(sentence, &self.limits)? {
            given if self.lexer.split == Split::Auto => self.run::<false>(given)?.tokens,
            Given::Text(text) => self.lexer.split_plainly(text, &self.limits)?,
            Given::Tokens(tokens) => tokens,
        };
        self.fill(tokens, Goal::Chart)
    }

    /// The textbook's table: the same fill with the filters off, so that each cell holds every
    /// nonterminal that derives its span, whether or not the sentence is accepted. It can be
    /// cubic on any grammar. Text gets the [plain split](Self::tokenize). [`Chart`] has an example.
    ///
    /// # Errors
    /// At the memory limit.
    pub fn table(&self, sentence: impl Sentence) -> Result<Chart, Error> {
        self.fill(self.tokenize(sentence)?, Goal::Table)
    }

    /// Every non-empty stretch of a text that is a sentence, from one fill. It can be cubic on
    /// any grammar. Text gets the [plain split](Self::tokenize), which for a Lark grammar too is here
    /// that of the longest match. [`Matches`] has an example.
    ///
    /// # Errors
    /// At the memory limit.
    pub fn find(&self, text: impl Sentence) -> Result<Matches, Error> {
        self.matches(text.as_input(), Goal::Stretches)
    }

    /// What [`Matches::longest`] keeps of [`find`](Self::find), without finding the rest. On a
    /// deterministic grammar that is linear in the text, unless many stretches begin like a
    /// sentence and fail only far later.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> S '+' 'n' | 'n'".parse()?)?;
    /// let spans: Vec<_> = parser.find_longest("n + n ? n +")?.map(|found| found.span()).collect();
    /// assert_eq!(spans, [0..3, 4..5]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the memory limit.
    pub fn find_longest(&self, text: impl Sentence) -> Result<Matches, Error> {
        self.matches(text.as_input(), Goal::Longest).map(Matches::longest)
    }

    fn matches(&self, text: Input<'_>, goal: Goal) -> Result<Matches> {
        let tokens = match text {
            // Lark's lexer has cut these for a sentence that begins where the text does.
            Input::Tokens(tokens) if self.lexer.needs_parser() && self.lexer.has_split(tokens) => {
                self.lexer.tokenize(Input::Text(tokens.text()), &self.limits)?
            }
            input => self.lexer.tokenize(input, &self.limits)?,
        };
        Ok(Matches::new(self.fill(tokens, goal)?))
    }

    /// The terminals that some sentence has after this prefix, sorted by name. Where the prefix
    /// ends inside a terminal, as `tr` does in `'true'`, that terminal is among them. It costs as
    /// much as recognising the prefix. To ask again after each token, use [`begin`](Self::begin).
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"E -> E '+' E | '(' E ')' | 'n'".parse()?)?;
    /// let next = parser.next_terminals("( n")?;
    /// assert_eq!(next.iter().map(|terminal| terminal.name()).collect::<Vec<_>>(), [")", "+"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`ParseError::Rejected`] if no sentence begins so.
    pub fn next_terminals(&self, prefix: impl Sentence) -> Result<Vec<Symbol<'_>>, ParseError> {
        let mut feed = Feed::new(self, self.limits.clone());
        let mut text = Text::default();
        let mut next = Vec::new();
        if feed.push(&mut text, prefix.as_input())? {
            let follower = feed.catch_up(&text)?;
            next = follower.expected(text.cleaned())?;
            // A lexer's last token is taken to be whole if it can be.
            if self.lexer.split.is_exact() || follower.offset() < text.cleaned().len() {
                next.extend(follower.unfinished().iter().map(|&(terminal, _)| terminal));
            }
        }
        if next.is_empty() {
            self.recognize(prefix)?.rejection.map_or(Ok(()), Err)?;
        }
        Ok(by_name(self.grammar(), next).into_iter().map(|id| self.grammar().symbol(id)).collect())
    }

    pub(crate) fn fill(&self, tokens: Tokens, goal: Goal) -> Result<Chart> {
        let tokens = self.weigh_unknown(&tokens)?.unwrap_or(tokens);
        Ok(self.chart_of(Filled::new(&self.engine, tokens, &self.limits, goal)?))
    }

    fn chart_of(&self, filled: Filled) -> Chart {
        Chart { limits: self.limits.beside(filled.bytes()), filled: Arc::new(filled) }
    }
}

/// The recogniser's answer. Every method takes constant time.
///
/// ```
/// # use cyk_forest::Parser;
/// let verdict = Parser::new(&"S -> 'a' 'b'".parse()?)?.recognize("a a")?;
/// assert_eq!(verdict.rejection().map(|rejection| rejection.position()), Some(1));
/// assert!(!verdict.is_accepted() && verdict.chart_bytes() < 1 << 20);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Verdict {
    rejection: Option<Rejection>,
    chart_bytes: usize,
}

impl Verdict {
    /// Whether the sentence is in the language.
    pub fn is_accepted(&self) -> bool {
        self.rejection.is_none()
    }

    /// Why it is not.
    pub fn rejection(&self) -> Option<&Rejection> {
        self.rejection.as_ref()
    }

    /// The most bytes that the chart took at one time.
    pub fn chart_bytes(&self) -> usize {
        self.chart_bytes
    }
}

/// Why there is no forest.
///
/// ```
/// # use cyk_forest::{ParseError, Parser};
/// match Parser::new(&"S -> 'a' 'b'".parse()?)?.parse("a") {
///     Ok(_) => unreachable!(),
///     Err(ParseError::Rejected(rejection)) => assert_eq!(rejection.found(), None),
///     Err(other) => return Err(other.into()),
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ParseError {
    /// The sentence is not in the language. That is an answer, not a fault.
    #[error(transparent)]
    Rejected(#[from] Rejection),
    /// The parser could not find out.
    #[error(transparent)]
    Failed(#[from] Error),
}
