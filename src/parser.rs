//! The front door: a grammar compiled once, and the ways to run it on a sentence.

use std::fmt;
use std::sync::Arc;

use crate::chart::{Chart, Engine, Goal, Rejection, Tables};
use crate::error::Error;
use crate::forest::{Forest, Matches};
use crate::grammar::{Grammar, GrammarError, Split, Symbol};
use crate::input::{Lexer, Sentence, Tokens};
use crate::limits::Limits;
use crate::util::index::narrow;

/// A grammar, compiled. It is `Send + Sync` and cheap to clone, and it keeps the buffers of
/// finished sentences for later ones.
///
/// A parse takes time linear in the sentence on deterministic grammars, and at most cubic on any.
///
/// ```
/// # use cyk_forest::Parser;
/// let parser = Parser::new(&"E -> E '+' E | 'n'".parse()?)?;
/// assert_eq!(parser.parse("n + n + n")?.count()?, 2u32);
/// assert!(!parser.recognize("n +")?.is_accepted());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Parser {
    pub(crate) engine: Arc<Engine>,
    lexer: Arc<Lexer>,
    pub(crate) limits: Limits,
}

impl Parser {
    /// Compiles a grammar with the default options, in time near linear in its size.
    ///
    /// # Errors
    /// If its repeats, precedence or patterns expand past a limit.
    pub fn new(grammar: &Grammar) -> Result<Parser, GrammarError> {
        Parser::builder(grammar).build()
    }

    /// Options for compiling a grammar.
    pub fn builder(grammar: &Grammar) -> ParserBuilder {
        ParserBuilder {
            grammar: grammar.clone(),
            split: grammar.default_split(),
            limits: Limits::default(),
            sentential: false,
            wildcard: None,
        }
    }

    /// The grammar that its trees speak of.
    pub fn grammar(&self) -> &Grammar {
        &self.engine.tables.grammar
    }

    /// The same parser under other limits, in constant time: nothing is compiled again. Give each
    /// request its own [`Cancel`](crate::Cancel) switch this way, and the others are not affected.
    ///
    /// ```
    /// # use cyk_forest::{Cancel, Limits, Parser};
    /// let parser = Parser::new(&"S -> 'a'".parse()?)?;
    /// let cancel = Cancel::new();
    /// let for_one_request = parser.with_limits(Limits::default().with_cancel(&cancel));
    /// cancel.cancel();
    /// assert!(for_one_request.parse("a").is_err());
    /// assert!(parser.parse("a").is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_limits(&self, limits: Limits) -> Parser {
        Parser { limits, ..self.clone() }
    }

    /// Turns a sentence into tokens, as every other method does first. Linear in the text.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> 'a'+".parse()?)?;
    /// let tokens = parser.tokenize("aaa")?;
    /// assert_eq!(tokens.len(), 3);
    /// assert_eq!(parser.parse(&tokens)?.root().symbol(), parser.grammar().start());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the memory limit, or if the sentence holds ids of another grammar.
    pub fn tokenize(&self, sentence: impl Sentence) -> Result<Tokens, Error> {
        sentence.to_tokens(&self.lexer, &self.limits)
    }

    /// Every parse of a sentence.
    ///
    /// # Errors
    /// [`ParseError::Rejected`] if it is not in the language.
    pub fn parse(&self, sentence: impl Sentence) -> Result<Forest, ParseError> {
        let chart = self.fill(sentence, Goal::Parse)?;
        chart
            .forest()
            .ok_or_else(|| self.reject(chart.tokens(), chart.filled.outcome.reached).into())
    }

    /// Whether a sentence is in the language: the same fill, without back-pointers.
    ///
    /// # Errors
    /// At the memory limit.
    pub fn recognize(&self, sentence: impl Sentence) -> Result<Verdict, Error> {
        let tokens = self.tokenize(sentence)?;
        let outcome = self.engine.recognize(&tokens, &self.limits, Goal::Parse)?;
        let rejection = outcome.root.is_none().then(|| self.reject(&tokens, outcome.reached));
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
        self.fill(sentence, Goal::Chart)
    }

    /// The textbook's table: the same fill with the filters off, so that each cell holds every
    /// nonterminal that derives its span, whether or not the sentence is accepted. It can be
    /// cubic on any grammar. [`Chart`] has an example.
    ///
    /// # Errors
    /// At the memory limit.
    pub fn table(&self, sentence: impl Sentence) -> Result<Chart, Error> {
        self.fill(sentence, Goal::Table)
    }

    /// Every non-empty stretch of a text that is a sentence, from one fill. It can be cubic on
    /// any grammar. [`Matches`] has an example.
    ///
    /// # Errors
    /// At the memory limit.
    pub fn find(&self, text: impl Sentence) -> Result<Matches, Error> {
        Ok(Matches::new(self.fill(text, Goal::Stretches)?))
    }

    /// The terminals that some sentence has after this prefix, sorted by name. It costs as much as
    /// recognising the prefix.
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
        let tokens = self.tokenize(prefix)?;
        let end = narrow(tokens.len());
        let (outcome, next) = self.engine.continuations(&tokens, &self.limits, end)?;
        if next.is_empty() && outcome.root.is_none() {
            return Err(self.reject(&tokens, outcome.reached).into());
        }
        Ok(next.into_iter().map(|id| self.grammar().symbol(id)).collect())
    }

    fn fill(&self, sentence: impl Sentence, goal: Goal) -> Result<Chart, Error> {
        let filled = self.engine.fill(self.tokenize(sentence)?, &self.limits, goal)?;
        Ok(Chart { filled: Arc::new(filled), limits: self.limits.clone() })
    }

    fn reject(&self, tokens: &Tokens, position: u32) -> Rejection {
        Rejection::new(&self.engine, tokens, position)
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (start, split) = (self.grammar().start(), self.engine.split);
        f.debug_struct("Parser")
            .field("start", &start)
            .field("split", &split)
            .finish_non_exhaustive()
    }
}

/// Options for a [`Parser`].
///
/// ```
/// # use cyk_forest::{Parser, Split};
/// let grammar = "S -> NP 'ran'\nNP -> 'I' | 'you'".parse()?;
/// let parser = Parser::builder(&grammar).split(Split::Words).sentential(true).build()?;
/// assert_eq!(parser.parse("NP ran")?.tree()?.to_string(), "(S NP ran)");
/// let parser = Parser::builder(&grammar).wildcard("_").build()?;
/// assert_eq!(parser.parse("_ ran")?.count()?, 2u32);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ParserBuilder {
    grammar: Grammar,
    split: Split,
    limits: Limits,
    sentential: bool,
    wildcard: Option<String>,
}

impl ParserBuilder {
    /// How text becomes tokens. By default, [as the grammar's notation has it](Grammar::default_split).
    pub fn split(mut self, split: Split) -> Self {
        self.split = split;
        self
    }

    /// The limits for compiling, for parsing, and for all that is asked of the forests.
    /// [`Parser::with_limits`] changes them later.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Whether a token that names a nonterminal also stands for it. This adds a rule for each
    /// nonterminal, so take symbols and ids from [`Parser::grammar`].
    pub fn sentential(mut self, sentential: bool) -> Self {
        self.sentential = sentential;
        self
    }

    /// A token that stands for any one terminal. In the exact split it is one character.
    pub fn wildcard(mut self, token: impl Into<String>) -> Self {
        self.wildcard = Some(token.into());
        self
    }

    /// Compiles the grammar, in time near linear in its size.
    ///
    /// # Errors
    /// If its repeats, precedence or patterns expand past a limit.
    pub fn build(self) -> Result<Parser, GrammarError> {
        let grammar = if self.sentential { self.grammar.with_placeholders() } else { self.grammar };
        let lexer = Lexer::new(&grammar, self.split, self.wildcard)?;
        let engine = Engine::new(Tables::new(&grammar, &self.limits)?, self.split);
        Ok(Parser { engine: Arc::new(engine), lexer: Arc::new(lexer), limits: self.limits })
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
