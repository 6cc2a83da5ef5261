//! A grammar, compiled once.

use std::fmt;
use std::sync::Arc;

use crate::chart::Engine;
use crate::grammar::{Grammar, Warning};
use crate::input::{Sentence, Tokens};
use crate::lexer::{Given, Lexer};
use crate::{Error, Limits};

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
    pub(crate) lexer: Arc<Lexer>,
    pub(crate) limits: Limits,
}

impl Parser {
    /// The grammar that its trees speak of.
    pub fn grammar(&self) -> &Grammar {
        &self.engine.tables.grammar
    }

    /// The terminals that can never match in the way that this parser splits text, each with the
    /// reason. These come on top of [`Grammar::warnings`]. Linear in the terminals.
    ///
    /// ```
    /// # use cyk_forest::{Parser, Split};
    /// let parser = Parser::builder(&"S -> 'New York'".parse()?).split(Split::Words).build()?;
    /// assert!(parser.warnings()[0].message().starts_with("'New York' can never match"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn warnings(&self) -> Vec<Warning> {
        self.lexer.warnings()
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

    /// Turns a sentence into tokens, without parsing it. Linear in the text.
    ///
    /// This is the *plain* split, in which the longest match of any terminal wins. Where the grammar
    /// cannot go on with that, parsing with [`Split::Auto`](crate::Split) takes another match, so
    /// take the tokens that spans count from the forest or the tree.
    ///
    /// A grammar for ANTLR or Lark gives the tokens of that tool's lexer. Lark's needs to know what
    /// is expected, so it costs as much as recognising the text.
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
    /// At the memory limit, if the sentence holds ids of another grammar, if a lattice is not well
    /// formed, or if a terminal takes [too many steps](Error::CostlyMatch).
    pub fn tokenize(&self, sentence: impl Sentence) -> Result<Tokens, Error> {
        match self.lexer.take_in(sentence, &self.limits)? {
            Given::Text(text) if self.lexer.needs_parser() => {
                Ok(self.run_text::<false>(text)?.tokens)
            }
            Given::Text(text) => self.lexer.split_plainly(text, &self.limits),
            Given::Tokens(tokens) => Ok(tokens),
        }
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (start, split) = (self.grammar().start(), self.lexer.split);
        f.debug_struct("Parser")
            .field("start", &start)
            .field("split", &split)
            .finish_non_exhaustive()
    }
}
