//! What a search tells: findings, verdicts on conflicts, and proofs.

use std::fmt;
use std::ops::Range;

use crate::grammar::{Grammar, Rule, RuleId, Sym, Symbol};
use crate::language::bounds::UNBOUNDED;
use crate::{Error, Forest, ParseError, Parser, Result, Tokens};

/// A cause of ambiguity, with a sentence that shows it. The parser has confirmed that the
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
    pub(super) rules: [RuleId; 2],
    span: Range<usize>,
    pub(super) is_shortest: bool,
}

impl Finding {
    /// The shortest sentence with this cause, if it does have two trees.
    pub(super) fn shortest(
        parser: &Parser,
        tokens: Tokens,
        rules: [RuleId; 2],
        span: Range<usize>,
    ) -> Result<Option<Finding>, Error> {
        let forest = ambiguous_forest(parser, tokens)?;
        Ok(forest.map(|forest| Finding { forest, rules, span, is_shortest: true }))
    }

    /// A sentence with the cause that is nearest to a position, if it has any.
    pub(super) fn around(
        parser: &Parser,
        tokens: Tokens,
        position: usize,
    ) -> Result<Option<Finding>> {
        let Some(forest) = ambiguous_forest(parser, tokens)? else { return Ok(None) };
        let causes = forest.explain()?.into_iter().filter_map(|cause| {
            let rules = [cause.rules().first()?.id, cause.rules().last()?.id];
            Some((rules, cause.example().span()))
        });
        let nearest = causes.min_by_key(|(_, span)| {
            (position.abs_diff(position.clamp(span.start, span.end)), span.len())
        });
        Ok(nearest.map(|(rules, span)| Finding { forest, rules, span, is_shortest: false }))
    }

    /// Whether it is known that no shorter sentence shows this cause.
    pub fn is_shortest(&self) -> bool {
        self.is_shortest
    }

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

fn ambiguous_forest(parser: &Parser, tokens: Tokens) -> Result<Option<Forest>> {
    let if_ambiguous = |parsed: Result<Forest, ParseError>| match parsed {
        Ok(forest) => Ok(forest.is_ambiguous().then_some(forest)),
        Err(ParseError::Rejected(_)) => Ok(None),
        Err(ParseError::Failed(error)) => Err(error),
    };
    // Another tool's lexer may read the text as other tokens. With modes it often would, only
    // because the examples of the tokens do not lead into them.
    let is_read_again = parser.grammar().lexicon().is_some_and(|lexicon| lexicon.modes == 1)
        || parser.lexer.layout.is_some();
    if is_read_again && if_ambiguous(parser.parse(tokens.text()))?.is_none() {
        return Ok(None);
    }
    if_ambiguous(parser.parse(tokens))
}

/// A choice that an LALR(1) parser would face and that no declaration settles, with what the search
/// has learned of it. Every method takes constant time.
///
/// ```
/// # use cyk_forest::Parser;
/// let grammar = "S -> A 'x' 'y' | B 'x' 'z' | S S\nA -> 'a'\nB -> 'a'".parse()?;
/// let mut search = Parser::new(&grammar)?.search_ambiguity().by_conflict();
/// assert_eq!(search.by_ref().count(), 1);
/// let [harmless, real] = search.conflicts() else { panic!() };
/// assert!(harmless.is_harmless());
/// assert_eq!(real.reductions().next().unwrap().to_string(), "S -> S S");
/// assert_eq!(real.example().unwrap().tokens().len(), 9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Conflict {
    pub(super) grammar: Grammar,
    pub(super) reductions: Vec<RuleId>,
    pub(super) tokens: Vec<Option<Sym>>,
    /// No shorter sentence can be read both ways.
    pub(super) floor: usize,
    pub(super) example: Option<Finding>,
}

impl Conflict {
    /// The rules that the parser could reduce: two, or one if it could also shift, or none if two
    /// terminals could take the token. An action in the middle of a rule goes by that rule.
    pub fn reductions(&self) -> impl ExactSizeIterator<Item = Rule<'_>> {
        self.reductions.iter().map(|&rule| self.grammar.rule(rule))
    }

    /// The terminals that come next when it has this choice. `None` is the end of the text.
    pub fn lookahead(&self) -> impl ExactSizeIterator<Item = Option<Symbol<'_>>> {
        self.tokens.iter().map(|token| token.map(|terminal| self.grammar.symbol(terminal)))
    }

    /// A sentence that has a tree for each choice.
    pub fn example(&self) -> Option<&Finding> {
        self.example.as_ref()
    }

    /// Whether it is proved that there is no such sentence: later tokens always decide.
    pub fn is_harmless(&self) -> bool {
        self.floor == UNBOUNDED
    }

    /// The length up to which there is no such sentence, if any is known.
    pub fn checked_length(&self) -> Option<usize> {
        self.floor.checked_sub(1)
    }
}

/// Why no sentence of any length has two trees. It is displayed as that reason.
/// [`Search`](super::Search) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Proof {
    /// The language is empty.
    NoSentence,
    /// The grammar is LALR(1).
    NoConflict,
    /// It is LALR(1) once its precedence is applied.
    Resolved,
    /// Each of its conflicts [is harmless](Conflict::is_harmless).
    HarmlessConflicts,
    /// The language is finite, and every sentence was checked.
    Finite,
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Proof::NoSentence => "the language has no sentence",
            Proof::NoConflict => "an LALR(1) parser reads it without a conflict",
            Proof::Resolved => {
                "precedence settles every conflict that an LALR(1) parser would meet"
            }
            Proof::HarmlessConflicts => {
                "later tokens settle every conflict that an LALR(1) parser would meet"
            }
            Proof::Finite => "the language is finite, and each sentence has one tree",
        })
    }
}
