//! The user's own tokens.

use std::ops::Range;

use super::list::{EdgeWeight, Lexeme, TokenList};
use super::text::{Cleaning, Text};
use super::tokens::Tokens;
use crate::grammar::{Grammar, TerminalId};
use crate::util::narrow;
use crate::{Error, Limits, Result};

/// A sentence that your own lexer, tagger or recogniser has cut up. A *token* is a piece of your
/// text, and an *edge* says that a terminal matches one or more tokens. Edges may compete and
/// overlap, and the forest has the trees of every path along them.
///
/// Nodes and rejections point into your text, which is never changed. A leaf over no text, such as
/// an indent or a spoken word, has its terminal's name for a text. Adding a token or an edge takes
/// constant time, and a parser checks them.
///
/// ```
/// # use cyk_forest::{Grammar, Lattice, Parser};
/// let grammar: Grammar = "S -> 'Noun' 'Verb' | 'Name'".parse()?;
/// let id = |name| grammar.terminal(name).unwrap().terminal_id().unwrap();
/// let mut lattice = Lattice::new("Time  flies");
/// let (time, flies) = (lattice.token(0..4), lattice.token(6..11));
/// lattice.edge(time, id("Noun"), 1.0).edge(flies, id("Verb"), 0.5).edge(0..2, id("Name"), 0.1);
///
/// let forest = Parser::new(&grammar)?.parse(&lattice)?;
/// let best = forest.best()?.next().unwrap()?;
/// assert_eq!((forest.count()?.to_string(), best.to_string()), ("2".into(), "(S Time flies)".into()));
/// assert_eq!(best.leaves().last().unwrap().byte_range(), 6..11);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Lattice {
    pub(crate) text: String,
    tokens: Vec<Range<usize>>,
    edges: Vec<Edge>,
}

#[derive(Clone, Debug)]
struct Edge {
    span: Range<usize>,
    terminal: TerminalId,
    weight: f64,
}

impl Lattice {
    /// A lattice over this text, with no tokens yet.
    pub fn new(text: impl Into<String>) -> Lattice {
        Lattice { text: text.into(), ..Lattice::default() }
    }

    /// Adds a token with these bytes of the text, and gives its span. It must not begin before the
    /// last one ends, and it may be empty.
    pub fn token(&mut self, bytes: Range<usize>) -> Range<usize> {
        self.tokens.push(bytes);
        self.tokens.len() - 1..self.tokens.len()
    }

    /// Lets a terminal match a span of tokens. The weight multiplies that of each tree with this
    /// leaf, so give 1 if you have none. An edge that is given twice counts once, and its weights add.
    pub fn edge(&mut self, span: Range<usize>, terminal: TerminalId, weight: f64) -> &mut Self {
        self.edges.push(Edge { span, terminal, weight });
        self
    }

    pub(crate) fn to_tokens(&self, grammar: &Grammar, limits: &Limits) -> Result<Tokens> {
        let edges = self.checked_edges(grammar)?;
        let (mut list, mut rest, mut lexemes) = (TokenList::default(), &edges[..], Vec::new());
        let (mut last_byte, mut covered) = (0, 0);
        for (position, bytes) in self.tokens.iter().cloned().enumerate() {
            if bytes.start < last_byte || self.text.get(bytes.clone()).is_none() {
                return Err(Error::BadToken { position, bytes });
            }
            let here;
            (here, rest) = rest.split_at(rest.partition_point(|edge| edge.position == position));
            lexemes.clear();
            lexemes.extend(here.iter().map(|edge| edge.lexeme));
            list.inner.extend((here.is_empty() && position < covered).then_some(position));
            covered =
                lexemes.iter().map(|it| position + it.length as usize).fold(covered, usize::max);
            last_byte = bytes.end;
            list.push(bytes, &lexemes, false, limits)?;
        }
        list.weights = edges.into_iter().filter(|edge| edge.weight != 1.0).collect();
        Ok(list.finish(Text::new(&self.text, Cleaning::Nothing), grammar))
    }

    /// The edges in order, each once.
    fn checked_edges(&self, grammar: &Grammar) -> Result<Vec<EdgeWeight>> {
        let checked_weight = |edge: EdgeWeight| match edge.weight {
            0.0..=f64::MAX => Ok(edge),
            _ => Err(Error::BadWeight {
                symbol: grammar.symbol(edge.lexeme.terminal).name().to_owned(),
                span: edge.position..edge.position + edge.lexeme.length as usize,
            }),
        };
        let checked = |&Edge { ref span, terminal, weight }: &Edge| {
            if terminal.tag != grammar.tag() {
                return Err(Error::ForeignTokens);
            } else if span.is_empty() || span.end > self.tokens.len() {
                return Err(Error::BadEdge { span: span.clone() });
            }
            let lexeme = Lexeme { terminal: terminal.sym, length: narrow(span.len()) };
            checked_weight(EdgeWeight { position: span.start, lexeme, weight })
        };
        let mut edges = self.edges.iter().map(checked).collect::<Result<Vec<_>, _>>()?;
        edges.sort_by_key(EdgeWeight::key);
        let merged = edges.chunk_by(|a, b| a.key() == b.key()).map(|same| {
            checked_weight(EdgeWeight {
                weight: same.iter().map(|edge| edge.weight).sum(),
                ..same[0]
            })
        });
        merged.collect()
    }
}
