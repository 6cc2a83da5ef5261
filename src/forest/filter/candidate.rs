//! What a filter sees, and what it answers.

use std::cell::OnceCell;
use std::ops::Range;

use crate::chart::{CellId, Pointer, Site};
use crate::forest::node::Node;
use crate::grammar::{Rule, Symbol};
use crate::{Error, Result};

/// Below this, a logarithm to the base 2 is finite too.
pub(super) const HIGHEST_SCORE: f64 = f64::MAX / 2.0;

/// What a [filter](crate::Forest::filter) says of a [`Candidate`]. A `bool` turns into `Keep` or
/// `Reject`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Judgement {
    /// The trees that have it stay as they are.
    Keep,
    /// The trees that have it go.
    Reject,
    /// Their weight is multiplied by this, which is finite, and zero or more.
    Weigh(f64),
    /// This is added to the natural logarithm of their weight. That suits the output of a model,
    /// which can be too large or too small for a weight.
    Score(f64),
}

impl From<bool> for Judgement {
    fn from(is_kept: bool) -> Judgement {
        if is_kept { Judgement::Keep } else { Judgement::Reject }
    }
}

/// A leaf, or a node with one of its alternatives, as a [filter](crate::Forest::filter) sees it.
/// Its methods take constant time unless they say otherwise.
#[derive(Debug)]
pub struct Candidate<'f> {
    pub(super) node: Node<'f>,
    /// The back-pointer that completes it.
    pub(super) last: Pointer,
    /// Unless they are given, those of each prefix's first back-pointer, once they are asked for.
    pub(super) children: OnceCell<Vec<Node<'f>>>,
}

impl<'f> Candidate<'f> {
    /// The node, in the forest that is being filtered.
    pub fn node(&self) -> Node<'f> {
        self.node
    }

    /// The node's symbol.
    pub fn symbol(&self) -> Symbol<'f> {
        self.node.symbol()
    }

    /// The node's tokens, counted from 0.
    pub fn span(&self) -> Range<usize> {
        self.node.span()
    }

    /// The rule that gives the node its children; `None` for a leaf.
    pub fn rule(&self) -> Option<Rule<'f>> {
        self.node.forest.chart.applied_rule(self.node.site.cell, self.last)
    }

    /// The children, from left to right. The first call is linear in them.
    pub fn children(&self) -> &[Node<'f>] {
        self.children.get_or_init(|| {
            let Node { forest, site } = self.node;
            let steps = forest.chart.first_steps(self.last, site.end);
            let sites = steps.map(|(step, end)| Site { cell: step.right, end });
            let sites = sites.filter(|child| child.cell != CellId::NOTHING);
            let mut children = Vec::from_iter(sites.map(|child| forest.node(child)));
            children.reverse();
            children
        })
    }

    /// Whether other alternatives may end in the same back-pointer. With cycles, even a lone one may
    /// be one that is not listed.
    pub(super) fn stands_for_several(&self) -> bool {
        let forest = self.node.forest;
        let is_leaf = forest.chart.is_leaf(self.node.site.cell);
        !is_leaf && (forest.tables().has_cycles || forest.branches_out(self.last.left))
    }

    /// The score that a judgement gives it; none if it is rejected.
    pub(super) fn score(&self, judgement: Judgement) -> Result<Option<f64>> {
        let added = match judgement {
            Judgement::Reject => return Ok(None),
            Judgement::Keep => 0.0,
            Judgement::Weigh(weight) => weight.ln(),
            Judgement::Score(score) => score,
        };
        let score = added + self.node.forest.chart.scores.of(self.node.site.cell, self.last);
        if score < HIGHEST_SCORE {
            return Ok(Some(score));
        }
        Err(Error::BadWeight { symbol: self.symbol().name().to_owned(), span: self.span() })
    }
}
