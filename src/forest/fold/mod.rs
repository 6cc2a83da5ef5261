//! Evaluating all trees at once, under the user's own semiring.

pub(super) mod semiring;

use slotmap::SecondaryMap;

use super::Forest;
use super::borrowing::Semiring;
use super::graph::{Graph, Key};
use crate::{Error, Result};

/// A cycle gets this many rounds, besides one for each of its vertices.
const MOST_ROUNDS: usize = 10_000;

struct Folder<'f, 's, S: Semiring<'f> + ?Sized> {
    forest: &'f Forest,
    graph: &'f Graph,
    semiring: &'s mut S,
    one: S::Value,
    values: SecondaryMap<Key, S::Value>,
}

impl Forest {
    /// The value of the root under a [`Semiring`](super::Semiring). Each node is evaluated once,
    /// however many trees share it, so the number of calls is linear in the forest's size. Only
    /// the nodes of a cycle are evaluated again, until their values
    /// [are settled](super::Semiring::is_settled).
    ///
    /// # Errors
    /// If there is no end of trees and the semiring refuses cycles, if a cycle has not settled
    /// after 10,000 rounds, or at the memory limit.
    pub fn fold<'f, S: Semiring<'f> + ?Sized>(
        &'f self,
        semiring: &mut S,
    ) -> Result<S::Value, Error> {
        let one = semiring.one();
        if self.is_infinite()? && semiring.is_settled(&one, &one).is_none() {
            return Err(Error::Infinite);
        }
        let graph = self.graph()?;
        let values = SecondaryMap::with_capacity(graph.order.len());
        let mut folder = Folder { forest: self, graph, semiring, one, values };
        for (block, is_cycle) in graph.blocks() {
            // The first back-pointer of each vertex leads to earlier ones, so each gets a value.
            for &key in block {
                folder.evaluate(key)?;
            }
            if is_cycle {
                folder.settle(block)?;
            }
        }
        Ok(folder.values.remove(graph.root).expect("each vertex has a value"))
    }
}

impl<'f, S: Semiring<'f> + ?Sized> Folder<'f, '_, S> {
    /// Gives a vertex its value over the children that have one, and returns its earlier value.
    fn evaluate(&mut self, key: Key) -> Result<Option<S::Value>> {
        let Folder { forest, graph, ref mut semiring, ref one, ref mut values } = *self;
        forest.limits().check_cancel()?;
        let node = forest.node(graph.sites[key]);
        let mut sum = None;
        for (pointer, children) in graph.pointers(&forest.chart, key) {
            let [Some(left), Some(right)] =
                children.map(|child| child.map_or(Some(one), |k| values.get(k)))
            else {
                continue;
            };
            let rule = forest.chart.applied_rule(node.site.cell, pointer);
            let mut value = match (children[1], rule) {
                (Some(_), _) => semiring.times(left, right),
                (None, Some(_)) => semiring.one(),
                (None, None) => semiring.leaf(node),
            };
            if let Some(rule) = rule {
                value = semiring.rule(node, rule, value);
            }
            sum = Some(match sum {
                Some(sum) => semiring.plus(sum, value),
                None => value,
            });
        }
        Ok(values.insert(key, sum.expect("the children of a first back-pointer come first")))
    }

    fn settle(&mut self, cycle: &[Key]) -> Result<()> {
        for _ in 0..MOST_ROUNDS + cycle.len() {
            let mut is_settled = true;
            for &key in cycle {
                let before = self.evaluate(key)?.expect("each vertex has a value");
                is_settled &=
                    self.semiring.is_settled(&before, &self.values[key]).ok_or(Error::Infinite)?;
            }
            if is_settled {
                return Ok(());
            }
        }
        let symbol = self.forest.chart.owner_name(self.graph.sites[cycle[0]].cell).to_owned();
        Err(Error::Unsettled { symbol })
    }
}
