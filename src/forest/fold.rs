//! Evaluating all trees at once, under the user's own semiring.

use slotmap::SecondaryMap;

use super::Forest;
use super::graph::Key;
use super::node::Node;
use crate::error::Error;
use crate::grammar::Rule;

/// A way to give every tree a value and to merge those values, for [`Forest::fold`].
///
/// A node's value is the [`plus`](Self::plus), over its alternatives, of [`rule`](Self::rule)
/// applied to the [`times`](Self::times) of its children's values, in order, starting from
/// [`one`](Self::one). Alternatives with a common part share it, so `times` and `rule` must
/// distribute over `plus`. `times` need not commute.
///
/// ```
/// use cyk_forest::{Parser, forest::{Node, Semiring}, grammar::Rule};
///
/// /// The height of the shallowest tree.
/// struct Shallowest;
///
/// impl Semiring for Shallowest {
///     type Value = u32;
///     fn leaf(&mut self, _: Node<'_>) -> u32 { 0 }
///     fn one(&mut self) -> u32 { 0 }
///     fn times(&mut self, before: &u32, child: &u32) -> u32 { *before.max(child) }
///     fn rule(&mut self, _: Node<'_>, _: Rule<'_>, children: u32) -> u32 { children + 1 }
///     fn plus(&mut self, one: u32, other: u32) -> u32 { one.min(other) }
/// }
///
/// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a".repeat(16))?;
/// assert_eq!(forest.fold(&mut Shallowest)?, 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Semiring {
    /// The value of a node, and also of a sequence of children.
    type Value;

    /// The value of a leaf.
    fn leaf(&mut self, leaf: Node<'_>) -> Self::Value;

    /// The value of no children.
    fn one(&mut self) -> Self::Value;

    /// The value of some children, and one more after them.
    fn times(&mut self, before: &Self::Value, child: &Self::Value) -> Self::Value;

    /// The value of a node that has these children by this rule. [`Rule::weight`] is the weight
    /// that applies to them.
    fn rule(&mut self, node: Node<'_>, rule: Rule<'_>, children: Self::Value) -> Self::Value;

    /// The value of a choice between two.
    fn plus(&mut self, one: Self::Value, other: Self::Value) -> Self::Value;
}

impl Forest {
    /// The value of the root under a [`Semiring`]. Each node is evaluated once, however many trees
    /// share it, so the number of calls is linear in the forest's size.
    ///
    /// # Errors
    /// If there is no end of trees, or at the memory limit.
    pub fn fold<S: Semiring + ?Sized>(&self, semiring: &mut S) -> Result<S::Value, Error> {
        if self.is_infinite()? {
            return Err(Error::Infinite);
        }
        let (graph, schedule) = (self.graph()?, self.schedule()?);
        let mut values: SecondaryMap<Key, S::Value> =
            SecondaryMap::with_capacity(graph.order.len());
        let one = semiring.one();
        for &key in &graph.order {
            self.limits().check_cancel()?;
            let node = self.node(graph.sites[key]);
            let mut sum = None;
            for (pointer, [left, right]) in graph.pointers(&self.chart, schedule, key) {
                let rule = self.tables().applied_rule(pointer.production);
                let mut value = match (right, rule) {
                    (Some(child), _) => {
                        semiring.times(left.map_or(&one, |k| &values[k]), &values[child])
                    }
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
            values.insert(key, sum.expect("a cell has a back-pointer"));
        }
        Ok(graph.order.last().and_then(|&root| values.remove(root)).expect("the root comes last"))
    }
}
