//! The ways to run a parser on a whole sentence.

use std::sync::Arc;

use super::compiled::Parser;
use super::follower::Follower;
use super::rejection::{Rejection, by_name};
use crate::chart::{Chart, Filled, Goal, Outcome};
use crate::forest::{Forest, Matches};
use crate::grammar::{Policy, Split, Symbol};
use crate::input::{Input, Sentence, Tokens};
use crate::{Error, Result};

impl Parser {
    /// Every parse of a sentence.
    ///
    /// # Errors
    /// [`ParseError::Rejected`] if it is not in the language.
    pub fn parse(&self, sentence: impl Sentence) -> Result<Forest, ParseError> {
        let chart = self.steered_chart(self.tokenize(sentence)?, Goal::Parse)?;
        let rejection =
            || Rejection::new(self, chart.tokens(), chart.filled.outcome.reached).into();
        chart.forest().ok_or_else(rejection)
    }

    /// Whether a sentence is in the language: the same fill, without back-pointers.
    ///
    /// # Errors
    /// At the memory limit.
    pub fn recognize(&self, sentence: impl Sentence) -> Result<Verdict, Error> {
        let recognize = |tokens: Tokens| {
            Ok((self.engine.recognize(&tokens, &self.limits.beside(tokens.bytes()))?, tokens))
        };
        let (outcome, tokens) = self.steered(self.tokenize(sentence)?, recognize, |done| done.0)?;
        let rejection =
            outcome.root.is_none().then(|| Rejection::new(self, &tokens, outcome.reached));
        Ok(Verdict { rejection, chart_bytes: outcome.bytes })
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
        self.steered_chart(self.tokenize(sentence)?, Goal::Chart)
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
            Input::Tokens(tokens)
                if self.grammar().lexer_policy() == Some(Policy::Dynamic)
                    && self.lexer.has_split(tokens) =>
            {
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
        let mut follower = Follower::new(&self.engine, &self.lexer);
        let mut next = Vec::new();
        if follower.push(prefix.as_input(), &self.limits)? {
            follower.look_at_everything(&self.limits)?;
            next = follower.expected();
            // A lexer's last token is taken to be whole if it can be.
            if self.lexer.split.is_exact() || follower.is_stuck() {
                next.extend(follower.unfinished().iter().map(|&(terminal, _)| terminal));
            }
        }
        if next.is_empty() {
            self.recognize(prefix)?.rejection.map_or(Ok(()), Err)?;
        }
        Ok(by_name(self.grammar(), next).into_iter().map(|id| self.grammar().symbol(id)).collect())
    }

    fn fill(&self, tokens: Tokens, goal: Goal) -> Result<Chart> {
        let filled = Filled::new(&self.engine, tokens, &self.limits, goal)?;
        Ok(Chart { limits: self.limits.beside(filled.bytes()), filled: Arc::new(filled) })
    }

    fn steered_chart(&self, tokens: Tokens, goal: Goal) -> Result<Chart> {
        self.steered(tokens, |tokens| self.fill(tokens, goal), |chart| chart.filled.outcome)
    }

    /// Runs `fill` on the tokens that the grammar steers the lexer to.
    ///
    /// If the plain split is accepted, each of its tokens was expected, and no expected match was
    /// longer, so steering would choose the same. Only where it fails is the text split again.
    fn steered<T>(
        &self,
        plain: Tokens,
        fill: impl Fn(Tokens) -> Result<T>,
        outcome_of: impl Fn(&T) -> Outcome,
    ) -> Result<T> {
        if self.lexer.split != Split::Auto || !self.lexer.has_split(&plain) {
            return fill(plain);
        }
        // The plain split skips all white space, so it misses the terminals that are white space.
        if !self.lexer.has_blanks {
            let filled = fill(plain.clone())?;
            let reached = outcome_of(&filled).reached as usize;
            if reached == plain.len() || !self.lexer.has_other_choice(&plain, reached)? {
                return Ok(filled);
            }
        }
        let mut follower = Follower::new(&self.engine, &self.lexer);
        // The caller may keep the plain tokens.
        let limits = self.limits.beside(plain.bytes());
        follower.read_whole(plain.whole_text().clone(), &limits)?;
        drop(plain);
        fill(follower.into_tokens(&limits)?)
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

    /// The bytes that the chart took.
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
