//! The share that each node, alternative and rule has of the total weight: the outside algorithm.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use slotmap::SecondaryMap;

use crate::Error;
use crate::chart::{Pointer, Site};
use crate::forest::Forest;
use crate::forest::graph::{Graph, Key};
use crate::forest::node::{Alternative, Node};
use crate::forest::schedule::Values;
use crate::grammar::State;
use crate::util::{Magnitude, Term, solve};

/// Each node's share of a forest's total weight, from [`Forest::shares`], which has an example.
#[derive(Clone, Debug)]
pub struct Shares<'f> {
    forest: &'f Forest,
    graph: &'f Graph,
    /// The total weight of each cell's trees.
    inside: Values<Magnitude>,
    /// The total weight of what stands around a vertex.
    outside: SecondaryMap<Key, Magnitude>,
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
        self.key(node).map_or(0.0, |key| self.share(key, self.inside[node.site.cell]))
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
        let Some(key) = self.key(alternative.parent) else { return 0.0 };
        let weight = self.forest.chart.weight(alternative.parent.site.cell, alternative.last);
        let children = alternative.children().iter().map(|child| self.inside[child.site.cell]);
        self.share(key, children.fold(weight, |product, child| (product * child).normal()))
    }

    /// By the [index](crate::grammar::Rule::index) of each rule of the grammar: how often a tree
    /// uses it, on average by weight. These are the counts from which inside-outside training takes
    /// new weights. It costs the forest's size.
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
        let (chart, tables) = (&*self.forest.chart, self.forest.tables());
        let mut endings = vec![Magnitude::ZERO; tables.automata.len()];
        for (key, site) in &self.graph.sites {
            chart.store.for_each_pointer(site.cell, |pointer| {
                if let Some(state) = pointer.production.0.checked_sub(tables.labels) {
                    let children = self.inside[pointer.left] * self.inside[pointer.right];
                    let weight = self.outside[key] * chart.weight(site.cell, pointer);
                    endings[State(state)] += weight * children;
                }
            });
        }
        let used = (0..).map(State).zip(endings).filter(|it| !it.1.is_zero());
        used.map(|(state, weight)| (state, self.over_total(weight))).collect()
    }

    /// The natural logarithm of the total weight.
    pub(crate) fn log_total(&self) -> f64 {
        self.total.log2() * std::f64::consts::LN_2
    }

    fn key(&self, node: Node<'_>) -> Option<Key> {
        assert!(
            Arc::ptr_eq(&self.forest.chart, &node.forest.chart),
            "the node is from another parse"
        );
        self.graph.find(node.site)
    }

    /// The share of the trees in which a vertex has subtrees of this weight.
    fn share(&self, key: Key, inside: Magnitude) -> f64 {
        self.over_total(self.outside[key] * inside)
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
        let (graph, chart) = (self.graph()?, &*self.chart);
        let (inside, total) = self.inside()?;
        self.check_room(inside.bytes() + graph.order.len() * size_of::<(Key, Magnitude)>())?;
        let mut outside: SecondaryMap<Key, Magnitude> =
            graph.order.iter().map(|&key| (key, Magnitude::ZERO)).collect();
        outside[graph.root] = Magnitude::ONE;

        // What a vertex hands to each child, for each unit of its own outside weight.
        let gifts = |site: Site, pointer: Pointer| {
            let (weight, [left, right]) =
                (chart.weight(site.cell, pointer), chart.children(pointer, site.end));
            [(left, right), (right, left)]
                .map(|(child, sibling)| Some((graph.key(child)?, weight * inside[sibling.cell])))
        };
        let mut settled = Vec::new();
        let (mut end, mut cycles) = (graph.order.len(), graph.cycles.iter().rev().peekable());
        while end > 0 {
            self.limits().check_cancel()?;
            let cycle = cycles.next_if(|cycle| cycle.end == end);
            let block = &graph.order[cycle.map_or(end - 1, |cycle| cycle.start)..end];
            if cycle.is_some() {
                let rows: FxHashMap<Key, usize> = block.iter().copied().zip(0..).collect();
                let mut terms = Vec::new();
                for (unknown, &parent) in block.iter().enumerate() {
                    let site = graph.sites[parent];
                    let given = chart.store.unbundled(site.cell).flat_map(|it| gifts(site, it));
                    for (child, weight) in given.flatten() {
                        if let Some(&row) = rows.get(&child) {
                            terms.push(Term { row, weight, unknowns: [Some(unknown), None] });
                        }
                    }
                }
                let solved =
                    solve(block.iter().map(|&key| outside[key]).collect(), &terms, self.limits())?;
                outside.extend(block.iter().copied().zip(solved));
            }
            settled.extend(block.iter().map(|&key| (key, outside[key].normal())));
            for &(parent, weight) in &settled {
                let site = graph.sites[parent];
                chart.store.for_each_pointer(site.cell, |pointer| {
                    for (child, gift) in gifts(site, pointer).into_iter().flatten() {
                        outside[child] += weight * gift;
                    }
                });
            }
            // The solution already holds what a cycle gives to itself.
            outside.extend(settled.drain(..));
            end -= block.len();
        }
        Ok(Shares { forest: self, graph, inside, outside, total })
    }
}
