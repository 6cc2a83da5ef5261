//! Treebanks: reading one, learning a grammar from it, and scoring a parser against it.

mod classes;
mod learn;
mod lexicon;
mod names;
mod read;
mod refinements;
mod score;
mod steps;
mod twins;

use std::fmt;
use std::str::FromStr;

pub use refinements::Refinements;
pub use score::Evaluation;

use crate::{GrammarError, Limits};

/// The label of a root that the treebank itself leaves without one.
const ROOT: &str = "ROOT";
/// The tag of a trace, which stands for no word of the sentence.
const TRACE: &str = "-NONE-";

/// One step through a tree. A node is its `Open`, its children, and a `Close`.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Open(Box<str>),
    Word(Box<str>),
    Close,
}

impl Piece {
    fn bytes(&self) -> usize {
        match self {
            Piece::Open(text) | Piece::Word(text) => size_of::<Piece>() + text.len(),
            Piece::Close => size_of::<Piece>(),
        }
    }
}

/// Trees in the brackets of the Penn Treebank, such as `(S (NP (PRP I)) (VP (VBD ran)))`.
///
/// ```
/// # use cyk_forest::{Limits, Parser, treebank::{Refinements, Treebank}};
/// let treebank: Treebank = "(S (NP we) (VP run)) (S (NP we) (VP see (NP you)))".parse()?;
/// let grammar = treebank.learn(Refinements::default(), &Limits::default())?;
/// assert!(grammar.to_string().contains("VP -> 'see' NP [0.5] | 'run' [0.5]"));
///
/// let evaluation = Parser::new(&grammar)?.evaluate(&treebank)?;
/// assert_eq!((treebank.len(), evaluation.parsed(), evaluation.f1()), (2, 2, 1.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Treebank {
    trees: Vec<Box<[Piece]>>,
    /// What they take.
    bytes: usize,
}

impl Treebank {
    /// Adds the trees of one file, in linear time. A tree can take several lines, and can stand in an
    /// outer bracket without a label. Lines between trees that do not begin with a bracket are skipped.
    ///
    /// # Errors
    /// If the brackets do not match, there is no tree, all its trees together would be past the memory
    /// limit, or it is cancelled. Nothing is added then.
    pub fn add(&mut self, text: &str, limits: &Limits) -> Result<(), GrammarError> {
        let mut limits = limits.clone();
        limits.take(self.bytes)?;
        let trees = read::trees(text, &limits)?;
        self.bytes += trees.iter().flatten().map(Piece::bytes).sum::<usize>();
        self.trees.extend(trees);
        Ok(())
    }

    /// The number of trees.
    pub fn len(&self) -> usize {
        self.trees.len()
    }

    /// Whether it has no tree.
    pub fn is_empty(&self) -> bool {
        self.trees.is_empty()
    }
}

/// As [`add`](Treebank::add), under the default limits.
impl FromStr for Treebank {
    type Err = GrammarError;

    fn from_str(text: &str) -> Result<Treebank, GrammarError> {
        let mut treebank = Treebank::default();
        treebank.add(text, &Limits::default())?;
        Ok(treebank)
    }
}

impl fmt::Debug for Treebank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Treebank").field("trees", &self.len()).finish_non_exhaustive()
    }
}

/// A tree without function tags and traces, and without the nodes that then have no word.
fn stripped(tree: &[Piece]) -> Vec<Piece> {
    let mut kept = Vec::with_capacity(tree.len());
    for piece in tree {
        match (piece, kept.last()) {
            (Piece::Open(label), _) => kept.push(Piece::Open(bare_label(label).into())),
            (Piece::Word(_), Some(Piece::Open(tag))) if **tag == *TRACE => {}
            (Piece::Close, Some(Piece::Open(_))) => drop(kept.pop()),
            _ => kept.push(piece.clone()),
        }
    }
    kept
}

/// `NP` for `NP-SBJ-1` or `NP=2`. A label such as `-LRB-` is whole.
fn bare_label(label: &str) -> &str {
    match label.find(['-', '=']) {
        Some(end @ 1..) => &label[..end],
        _ => label,
    }
}
