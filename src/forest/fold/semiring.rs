//! The user's own way to evaluate all trees at once.

use crate::forest::node::Node;
use crate::grammar::Rule;

/// A way to give every tree a value and to merge those values, for [`Forest::fold`](crate::forest::Forest::fold).
///
/// A node's value is the [`plus`](Self::plus), over its alternatives, of [`rule`](Self::rule)
/// applied to the [`times`](Self::times) of its children's values, in order, starting from
/// [`one`](Self::one). Alternatives with a common part share it, so `times` and `rule` must
/// distribute over `plus`. `times` need not commute.
///
/// For values that hold nodes or rules, implement [`borrowing::Semiring`](crate::forest::borrowing::Semiring).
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

    /// The value of a leaf, which has a [weight](Node::leaf_weight) of its own in a lattice.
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

    /// Lets a forest with cycles be folded. The nodes of a cycle are evaluated round after round,
    /// each time over more trees, until this says `Some(true)` of each node's value before and
    /// after a round. That suits a minimum, a set, or a sum that converges. The default, `None`,
    /// refuses cycles.
    fn is_settled(&mut self, _before: &Self::Value, _after: &Self::Value) -> Option<bool> {
        None
    }
}
