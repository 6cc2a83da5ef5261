//! The sum of all trees' weights, and each node's share of it: the inside-outside algorithm.

use std::f64::consts::LN_2;
use std::ops::Range;
use std::sync::Arc;

use slotmap::SecondaryMap;

use super::equations::{Term, solve};
use crate::chart::Pointer;
use crate::error::Error;
use crate::forest::Forest;
use crate::forest::graph::Key;
use crate::forest::node::Node;
use crate::util::magnitude::Magnitude;

/// Each node's share of a forest's total weight, from [`Forest::shares`], which has an example.
#[derive(Clone, Debug)]
pub struct Shares<'f> {
    forest: &'f Forest,
    shares: SecondaryMap<Key, f64>,
}

impl Shares<'_> {
    /// The weight of the trees that have this node, over the total, in constant time. A tree that
    /// has it twice, as it can on a cycle or over no token, counts twice.
    ///
    /// The node may come from any forest of the same parse, such as a
    /// [subforest](Node::subforest). If no tree of this forest has it, its share is 0.
    ///
    /// # Panics
    /// If the node is from another parse.
    pub fn of(&self, node: Node<'_>) -> f64 {
        let Forest { chart, graph, schedule, .. } = self.forest;
        assert!(Arc::ptr_eq(chart, &node.forest.chart), "the node is from another parse");
        let key = || graph.get()?.find(schedule.get()?, node.site);
        key().map_or(0.0, |key| self.shares[key])
    }
}

impl Forest {
    /// The natural logarithm of the sum of all trees' weights, exact through cycles to rounding.
    /// It costs the forest's size, and for each cycle a small system of equations.
    ///
    /// ```
    /// # use cyk_forest::{Error, Parser};
    /// let halving = Parser::new(&"S -> S [0.5] | 'a' [0.25]".parse()?)?.parse("a")?;
    /// assert!((halving.log_total()?.exp() - 0.5).abs() < 1e-12);
    /// let steady = Parser::new(&"S -> S | 'a'".parse()?)?.parse("a")?;
    /// assert_eq!(steady.log_total(), Err(Error::Diverges));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the sum diverges.
    pub fn log_total(&self) -> Result<f64, Error> {
        Ok(self.inside()?.1.log2() * LN_2)
    }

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
        let (inside, total) = self.inside()?;
        let (graph, schedule) = (self.graph()?, self.schedule()?);
        let mut outside: SecondaryMap<Key, Magnitude> =
            graph.order.iter().map(|&key| (key, Magnitude::ZERO)).collect();
        outside[graph.key(schedule, self.root).expect("the root is a vertex")] = Magnitude::ONE;

        // What a vertex hands to each child, for each unit of its own outside weight.
        let inside = &inside;
        let gifts = |parent: Key| {
            graph.pointers(&self.chart, schedule, parent).flat_map(
                move |(pointer, [left, right])| {
                    let gift = |sibling| self.weight(pointer) * inside[schedule.slot(sibling)];
                    let gifts =
                        [left.zip(Some(gift(pointer.right))), right.zip(Some(gift(pointer.left)))];
                    gifts.into_iter().flatten()
                },
            )
        };
        let (mut end, mut cycles) = (graph.order.len(), graph.cycles.iter().rev().peekable());
        while end > 0 {
            self.limits().check_cancel()?;
            let cycle = cycles.next_if(|cycle| cycle.end == end);
            let block = &graph.order[cycle.map_or(end - 1, |cycle| cycle.start)..end];
            if cycle.is_some() {
                let rows: rustc_hash::FxHashMap<Key, usize> =
                    block.iter().copied().zip(0..).collect();
                let mut terms = Vec::new();
                for (unknown, &parent) in block.iter().enumerate() {
                    terms.extend(gifts(parent).filter_map(|(child, weight)| {
                        Some(Term {
                            row: *rows.get(&child)?,
                            weight,
                            unknowns: [Some(unknown), None],
                        })
                    }));
                }
                let solved =
                    solve(block.iter().map(|&key| outside[key]).collect(), &terms, self.limits())?;
                outside.extend(block.iter().copied().zip(solved));
            }
            let settled: Vec<(Key, Magnitude)> =
                block.iter().map(|&k| (k, outside[k].normal())).collect();
            for &(parent, weight) in &settled {
                gifts(parent).for_each(|(child, gift)| outside[child] += weight * gift);
            }
            // The solution already holds what a cycle gives to itself.
            outside.extend(settled);
            end -= block.len();
        }

        let share = |(key, &outside): (Key, &Magnitude)| {
            let through = outside * inside[schedule.slot(graph.sites[key].cell)];
            (key, if total.is_zero() { 0.0 } else { through.ratio(total) })
        };
        Ok(Shares { forest: self, shares: outside.iter().map(share).collect() })
    }

    #[inline(always)]
    fn weight(&self, pointer: Pointer) -> Magnitude {
        match self.tables().weight(pointer.production) {
            1.0 => Magnitude::ONE,
            weight => Magnitude::new(weight),
        }
    }

    /// By slot: the total weight of each cell's trees. And the root's.
    fn inside(&self) -> Result<(Vec<Magnitude>, Magnitude), Error> {
        let schedule = self.schedule()?;
        let mut inside = Vec::with_capacity(schedule.order.len());
        inside.push(Magnitude::ONE);
        for (block, is_cycle) in schedule.blocks() {
            self.limits().check_cancel()?;
            if is_cycle {
                inside.extend(self.inside_cycle(&inside, block)?);
                continue;
            }
            let mut sum = Magnitude::ZERO;
            self.store().for_each_pointer(schedule.order[block.start], |pointer| {
                let children =
                    inside[schedule.slot(pointer.left)] * inside[schedule.slot(pointer.right)];
                sum += self.weight(pointer) * children;
            });
            inside.push(sum.normal());
        }
        let total = inside[schedule.slot(self.root.cell)];
        if total.is_infinite() { Err(Error::Diverges) } else { Ok((inside, total)) }
    }

    /// The totals of a cycle's cells, given those of all before it.
    fn inside_cycle(
        &self,
        inside: &[Magnitude],
        block: Range<usize>,
    ) -> Result<Vec<Magnitude>, Error> {
        let schedule = self.schedule()?;
        let (mut constants, mut terms) = (vec![Magnitude::ZERO; block.len()], Vec::new());
        for (row, &cell) in schedule.order[block.clone()].iter().enumerate() {
            self.store().for_each_pointer(cell, |pointer| {
                let slots = [schedule.slot(pointer.left), schedule.slot(pointer.right)];
                let known = slots.iter().filter_map(|&slot| inside.get(slot));
                let weight = known.fold(self.weight(pointer), |product, &factor| product * factor);
                match slots.map(|slot| slot.checked_sub(block.start)) {
                    [None, None] => constants[row] += weight,
                    unknowns => terms.push(Term { row, weight, unknowns }),
                }
            });
        }
        solve(constants, &terms, self.limits())
    }
}
