//! The options of a parser.

use std::sync::Arc;

use super::compiled::Parser;
use crate::chart::{Engine, Tables};
use crate::lexer::{Lexer, UnknownWords};
use crate::weights::unknown_weights;
use crate::{Grammar, GrammarError, Limits, Split};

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
            unknown: UnknownWords::Nothing,
        }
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
    unknown: UnknownWords,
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

    /// Lets a word that no terminal matches stand for any terminal. Its leaf keeps the word. Under
    /// a treebank's grammar, it gets weights that favour the tags with many rare words.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let grammar = "S -> 'the' N\nN -> 'dog' | 'cat' | 'UNK'".parse()?;
    /// let any = Parser::builder(&grammar).unknown_as_any().build()?;
    /// assert_eq!(any.parse("the wug")?.count()?, 3u32);
    /// let named = Parser::builder(&grammar).unknown_as("UNK").build()?;
    /// assert_eq!(named.parse("the wug")?.tree()?.to_string(), "(S the (N wug))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn unknown_as_any(mut self) -> Self {
        self.unknown = UnknownWords::AnyTerminal;
        self
    }

    /// Lets a word that no terminal matches stand for the terminal of this name.
    /// [`unknown_as_any`](Self::unknown_as_any) has an example.
    pub fn unknown_as(mut self, terminal: impl Into<String>) -> Self {
        self.unknown = UnknownWords::Terminal(terminal.into());
        self
    }

    /// Compiles the grammar, in time near linear in its size.
    ///
    /// # Errors
    /// If its repeats, precedence or patterns expand past a limit. Also if unknown words are to
    /// stand for a terminal that it does not have, or in a split that has no words.
    pub fn build(self) -> Result<Parser, GrammarError> {
        let grammar = if self.sentential { self.grammar.with_placeholders() } else { self.grammar };
        let wildcard = self.wildcard.as_deref().filter(|token| !token.is_empty());
        let mut lexer = Lexer::new(&grammar, self.split, wildcard, &self.unknown, &self.limits)?;
        let tables = Tables::new(&grammar, &self.limits)?;
        if let UnknownWords::AnyTerminal = self.unknown {
            lexer.unknown_weights = unknown_weights(&tables);
        }
        let engine = Engine::new(tables);
        Ok(Parser { engine: Arc::new(engine), lexer: Arc::new(lexer), limits: self.limits })
    }
}
