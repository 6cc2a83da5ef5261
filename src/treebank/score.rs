//! Scoring a parser's trees against a treebank's, as EVALB does with Collins's settings.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Piece, ROOT, Treebank, stripped};
use crate::tree::Event;
use crate::{Error, ParseError, Parser, Result, Stage, Tree};

/// Words with these tags do not count, so it does not matter which phrase they are in.
const PUNCTUATION: [&str; 5] = [",", ":", "``", "''", "."];
/// These labels stand above a sentence, and do not count either.
const ABOVE_SENTENCE: [&str; 2] = ["TOP", ROOT];
/// Each thread gets about so many sentences between two reports.
const SENTENCES_PER_THREAD: usize = 16;

/// How well a parser's best trees match those of a [`Treebank`], which has an example. A *bracket* is
/// a phrase's label and span. Those of sentences without a tree are not counted. Every method takes
/// constant time.
#[derive(Clone, Debug, Default)]
pub struct Evaluation {
    sentences: usize,
    parsed: usize,
    failures: Vec<(usize, Error)>,
    /// The brackets in the treebank, in the parser's trees, and in both.
    wanted: usize,
    given: usize,
    right: usize,
}

impl Evaluation {
    /// The number of the treebank's trees.
    pub fn sentences(&self) -> usize {
        self.sentences
    }

    /// How many of their sentences got a tree. The others were rejected, or are [`failures`](Self::failures).
    pub fn parsed(&self) -> usize {
        self.parsed
    }

    /// The index of each sentence that got no tree though it was not rejected, with the reason, such
    /// as a limit.
    pub fn failures(&self) -> impl ExactSizeIterator<Item = (usize, &Error)> + Clone {
        self.failures.iter().map(|(index, error)| (*index, error))
    }

    /// The share of the parser's brackets that are right, from 0 to 1.
    pub fn precision(&self) -> f64 {
        share(self.right, self.given)
    }

    /// The share of the treebank's brackets that were found.
    pub fn recall(&self) -> f64 {
        share(self.right, self.wanted)
    }

    /// The harmonic mean of those two.
    pub fn f1(&self) -> f64 {
        share(2 * self.right, self.wanted + self.given)
    }

    fn add(&mut self, other: Evaluation) {
        self.parsed += other.parsed;
        self.wanted += other.wanted;
        self.given += other.given;
        self.right += other.right;
    }
}

fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

impl Parser {
    /// Parses the words of each tree, and scores the [shape](Tree::shaped) of its best tree. Tags,
    /// function tags, traces, punctuation and a root `TOP` or `ROOT` do not count, and `PRT` is `ADVP`.
    /// It runs on all threads of the current `rayon` pool.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn evaluate(&self, gold: &Treebank) -> Result<Evaluation, Error> {
        let mut evaluation = Evaluation { sentences: gold.len(), ..Evaluation::default() };
        let threads = self.limits.threads();
        let reporter = self.limits.begin(Stage::Parsing);
        let unwatched = self.with_limits(self.limits.without_meter());
        let mut done = 0;
        for batch in gold.trees.chunks(threads * SENTENCES_PER_THREAD) {
            let score = |index: usize| unwatched.score(&stripped(&batch[index]));
            let scores: Vec<_> = match threads {
                1 => (0..batch.len()).map(score).collect(),
                _ => (0..batch.len()).into_par_iter().map(score).collect(),
            };
            for (index, score) in (done..).zip(scores) {
                match score {
                    Ok(own) => evaluation.add(own),
                    Err(Error::Cancelled) => return Err(Error::Cancelled),
                    Err(error) => evaluation.failures.push((index, error)),
                }
            }
            done += batch.len();
            reporter.report(share(done, gold.len()));
        }
        Ok(evaluation)
    }

    fn score(&self, gold: &[Piece]) -> Result<Evaluation> {
        let (mut words, mut counts) = (Vec::new(), Vec::new());
        for (before, piece) in gold.iter().zip(gold.iter().skip(1)) {
            if let Piece::Word(word) = piece {
                words.push(&**word);
                counts.push(!matches!(before, Piece::Open(tag) if PUNCTUATION.contains(&&**tag)));
            }
        }
        let tree = match self.best_shape(&words) {
            Ok(tree) => stripped(&pieces_of(&tree)),
            Err(ParseError::Failed(error)) => return Err(error),
            Err(_) => return Ok(Evaluation::default()),
        };
        let [wanted, given] = [gold, &tree].map(|pieces| brackets(pieces, &counts));
        let in_both = |(bracket, count): (_, &usize)| *count.min(given.get(bracket).unwrap_or(&0));
        Ok(Evaluation {
            sentences: 1,
            parsed: 1,
            failures: Vec::new(),
            wanted: wanted.values().sum(),
            given: given.values().sum(),
            right: wanted.iter().map(in_both).sum(),
        })
    }

    fn best_shape(&self, words: &[&str]) -> Result<Tree, ParseError> {
        let forest = self.parse(words)?;
        let best = forest.best_first()?.next().expect("a forest has a tree")?;
        Ok(best.try_shaped()?)
    }
}

/// A word is only its position here, since marks may have dropped others.
fn pieces_of(tree: &Tree) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut words = 0;
    for event in tree.walk() {
        let (piece, position) = match event {
            Event::Enter(node) | Event::Leave(node) if node.is_null() => continue,
            Event::Enter(node) | Event::Leave(node) if node.is_leaf() => (None, node.span().end),
            Event::Enter(node) => (Some(Piece::Open(node.name().into())), node.span().start),
            Event::Leave(node) => (Some(Piece::Close), node.span().end),
        };
        pieces.extend((words..position).map(|_| Piece::Word("".into())));
        words = words.max(position);
        pieces.extend(piece);
    }
    pieces
}

/// How often a tree has each label over each span of the words that count.
fn brackets<'t>(tree: &'t [Piece], counts: &[bool]) -> FxHashMap<(&'t str, usize, usize), usize> {
    let mut brackets = FxHashMap::default();
    let mut path = Vec::new();
    let (mut counts, mut end) = (counts.iter(), 0);
    for (index, piece) in tree.iter().enumerate() {
        match piece {
            Piece::Open(label) => {
                path.push((if **label == *"PRT" { "ADVP" } else { &**label }, end))
            }
            Piece::Word(_) => end += usize::from(counts.next() == Some(&true)),
            Piece::Close => {
                let (label, start) = path.pop().expect("the brackets match");
                let is_tag = matches!(tree[..index], [.., Piece::Open(_), Piece::Word(_)]);
                if !is_tag && start < end && !ABOVE_SENTENCE.contains(&label) {
                    *brackets.entry((label, start, end)).or_default() += 1;
                }
            }
        }
    }
    brackets
}
