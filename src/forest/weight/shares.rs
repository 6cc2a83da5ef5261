//! The share that each node, alternative and rule has of the total weight.

use std::sync::Arc;

use super::outside::Outside;
use crate::Error;
use crate::forest::Forest;
use crate::forest::graph::Graph;
use crate::forest::node::{Alternative, Node};
use crate::forest::schedule::Values;
use crate::grammar::State;
use crate::util::Magnitude;

/// Each node's share of a forest's total weight, from [`Forest::shares`], which has an example.
#[derive(Clone, Debug)]
pub struct Shares<'f> {
    forest: &'f Forest,
    graph: &'f Graph,
    /// The total weight of each cell's trees.
    inside: Values<Magnitude>,
    outside: Outside,
    total: Magnitude,
}

impl Shares<'_> {
    /// The weight of the trees that have this node, over the total, in constant time. A tree that
    /// has it twice, as it can on a cycle or over no token, counts twice.
    ///
    /// The node may come from any forest of the same parse, such as a
    /// [subforest](Node::subforest). If no tree of this forest has it, its share is 0.
    ///
    /// # Panics
    /// If the node is from another parse. A [filtered](Forest::filter) forest counts as another.
    pub fn of(&self, node: Node<'_>) -> f64 {
        self.share(node, || self.inside[node.site.cell])
    }

    /// The same for the trees in which a node has just these children. Linear in the children.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a a a a")?;
    /// let even = forest.root().alternatives().find(|way| way.children()[0].span() == (0..2)).unwrap();
    /// assert!((forest.shares()?.of_alternative(&even) - 1.0 / 5.0).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If the alternative is from another parse.
    pub fn of_alternative(&self, alternative: &Alternative<'_>) -> f64 {
        self.share(alternative.parent, || {
            let weight = self.forest.chart.weight(alternative.parent.site.cell, alternative.last);
            let children = alternative.children().iter().map(|child| self.inside[child.site.cell]);
            children.fold(weight, |product, child| (product * child).normal())
        })
    }

    /// By the [index](crate::grammar::Rule::index) of each rule of the grammar: how often a tree
    /// uses it, on average by weight. These are the counts from which inside-outside training takes
    /// new weights. It costs the grammar's size.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"S -> S S | 'a' | 'a' 'a'".parse()?)?.parse("a a")?;
    /// let uses = forest.shares()?.expected_uses();
    /// assert!(uses.iter().zip([0.5, 1.0, 0.5]).all(|(got, wanted)| (got - wanted).abs() < 1e-12));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expected_uses(&self) -> Vec<f64> {
        let tables = self.forest.tables();
        let mut uses = vec![0.0; self.forest.grammar().rules().len()];
        for (state, count) in self.expected_endings() {
            tables.rule(tables.completion(state)).into_iter().for_each(|rule| uses[rule] += count);
        }
        uses
    }

    /// Each state at which some rule ends, with how often it does in a tree, on average by weight.
    pub(crate) fn expected_endings(&self) -> Vec<(State, f64)> {
        let used = (0..).map(State).zip(&self.outside.endings).filter(|it| !it.1.is_zero());
        used.map(|(state, &weight)| (state, self.over_total(weight))).collect()
    }

    /// The natural logarithm of the total weight.
    pub(crate) fn log_total(&self) -> f64 {
        self.total.log2() * std::f64::consts::LN_2
    }

    /// The share of the trees in which a node has subtrees of some weight.
    fn share(&self, node: Node<'_>, inside: impl FnOnce() -> Magnitude) -> f64 {
        let chart = &self.forest.chart;
        assert!(Arc::ptr_eq(chart, &node.forest.chart), "the node is from another parse");
        if self.graph.find(node.site).is_none() {
            return 0.0;
        }
        self.over_total(self.outside.of(&chart.store, node.site) * inside())
    }

    fn over_total(&self, weight: Magnitude) -> f64 {
        if self.total.is_zero() { 0.0 } else { weight.ratio(self.total) }
    }
}

impl Forest {
    /// Each node's share of the total weight; under a probabilistic grammar, the probability that
    /// the sentence's tree has it. If the total is zero, so is every share. It costs a few times
    /// what [`log_total`](Self::log_total) does.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> A [0.75] | B [0.25]\nA -> 'x'\nB -> 'x'".parse()?)?;
    /// let forest = parser.parse("x")?;
    /// let b = forest.nodes()?.find(|node| node.symbol().name() == "B").unwrap();
    /// assert!((forest.shares()?.of(b) - 0.25).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the total diverges, or at the memory limit.
    pub fn shares(&self) -> Result<Shares<'_>, Error> {
        let graph = self.graph()?;
        let (inside, total) = self.inside()?;
        let outside = Outside::new(self, graph, &inside)?;
        Ok(Shares { forest: self, graph, inside, outside, total })
    }
}
