//! The options of learning a grammar.

/// How a [learned](super::Treebank::learn) grammar departs from the plain relative frequencies. By default it
/// does not. Its marks undo all of this, so its [shaped](crate::Tree::shaped) trees have the treebank's
/// own labels.
///
/// ```
/// # use cyk_forest::{Limits, Parser, treebank::{Refinements, Treebank}};
/// let treebank: Treebank = "(S (NP-SBJ (PRP$ our) (NNS dogs)) (VP (VBP bark)))".parse()?;
/// let grammar = treebank.learn(Refinements::tuned().siblings(2), &Limits::default())?;
/// let tree = Parser::new(&grammar)?.parse("our cats bark")?.best()?.next().unwrap()?;
/// assert_eq!(tree.shaped().to_string(), "(S (NP (PRP$ our) (NNS cats)) (VP (VBP bark)))");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Refinements {
    pub(super) strips: bool,
    pub(super) has_parents: bool,
    pub(super) siblings: Option<usize>,
    pub(super) has_twins: bool,
    pub(super) rare: usize,
    pub(super) smooths: bool,
}

impl Refinements {
    /// Those that have parsed best: all of them, with one sibling, and with classes from the words
    /// that were seen once.
    pub fn tuned() -> Self {
        Refinements::default().strip().parents().siblings(1).latent().rare(1).smooth()
    }

    /// Leaves out function tags, as in `NP-SBJ`, and traces with the nodes that then have no word.
    pub fn strip(self) -> Self {
        Refinements { strips: true, ..self }
    }

    /// Tells each label apart by that of its parent, so that a subject is an `NP^S`.
    pub fn parents(self) -> Self {
        Refinements { has_parents: true, ..self }
    }

    /// Cuts long rules into steps that remember only so many children, which is *markovising* them.
    pub fn siblings(self, remembered: usize) -> Self {
        Refinements { siblings: Some(remembered), ..self }
    }

    /// Splits each frequent nonterminal in two, and lets the trees show what tells the two apart, such
    /// as the kind of a verb. Unless [`siblings`](Self::siblings) says otherwise, it remembers one.
    pub fn latent(self) -> Self {
        Refinements { has_twins: true, siblings: self.siblings.or(Some(1)), ..self }
    }

    /// Pools the words that were seen at most so many times into classes by shape and ending. Those
    /// classes then take every word that the treebank lacks.
    pub fn rare(self, most_times: usize) -> Self {
        Refinements { rare: most_times, ..self }
    }

    /// Lets a word have likely tags that it was not seen with, and lets any row of words be a
    /// sentence, with a very small weight.
    pub fn smooth(self) -> Self {
        Refinements { smooths: true, ..self }
    }
}
