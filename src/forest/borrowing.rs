//! Folding a forest into values that borrow from it.

use super::fold::semiring::Semiring as OwningSemiring;
use super::node::Node;
use crate::grammar::Rule;

/// A [`Semiring`](super::Semiring) whose values may hold the nodes and rules of the forest `'f`.
/// Its methods mean the same, and [`Forest::fold`](super::Forest::fold) takes either.
///
/// ```
/// use cyk_forest::{Parser, forest::{Node, borrowing::Semiring}, grammar::Rule};
///
/// /// The rules of a tree that uses the fewest.
/// struct Fewest;
///
/// impl<'f> Semiring<'f> for Fewest {
///     type Value = Vec<Rule<'f>>;
///     fn leaf(&mut self, _: Node<'f>) -> Self::Value { vec![] }
///     fn one(&mut self) -> Self::Value { vec![] }
///     fn times(&mut self, a: &Self::Value, b: &Self::Value) -> Self::Value { [&a[..], b].concat() }
///     fn rule(&mut self, _: Node<'f>, rule: Rule<'f>, below: Self::Value) -> Self::Value {
///         [vec![rule], below].concat()
///     }
///     fn plus(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
///         std::cmp::min_by_key(a, b, Vec::len)
///     }
///     fn is_settled(&mut self, a: &Self::Value, b: &Self::Value) -> Option<bool> {
///         Some(a.len() == b.len())
///     }
/// }
///
/// let forest = Parser::new(&"S -> S | A\nA -> S | 'a'".parse()?)?.parse("a")?;
/// assert_eq!(format!("{:?}", forest.fold(&mut Fewest)?), "[S -> A, A -> 'a']");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Semiring<'f> {
    /// The value of a node, and also of a sequence of children.
    type Value;

    /// The value of a leaf.
    fn leaf(&mut self, leaf: Node<'f>) -> Self::Value;

    /// The value of no children.
    fn one(&mut self) -> Self::Value;

    /// The value of some children, and one more after them.
    fn times(&mut self, before: &Self::Value, child: &Self::Value) -> Self::Value;

    /// The value of a node that has these children by this rule.
    fn rule(&mut self, node: Node<'f>, rule: Rule<'f>, children: Self::Value) -> Self::Value;

    /// The value of a choice between two.
    fn plus(&mut self, one: Self::Value, other: Self::Value) -> Self::Value;

    /// Whether one more round of a cycle has left a value as it was. `None` refuses cycles.
    fn is_settled(&mut self, _before: &Self::Value, _after: &Self::Value) -> Option<bool> {
        None
    }
}

impl<'f, S: OwningSemiring + ?Sized> Semiring<'f> for S {
    type Value = S::Value;

    fn leaf(&mut self, leaf: Node<'f>) -> S::Value {
        OwningSemiring::leaf(self, leaf)
    }

    fn one(&mut self) -> S::Value {
        OwningSemiring::one(self)
    }

    fn times(&mut self, before: &S::Value, child: &S::Value) -> S::Value {
        OwningSemiring::times(self, before, child)
    }

    fn rule(&mut self, node: Node<'f>, rule: Rule<'f>, children: S::Value) -> S::Value {
        OwningSemiring::rule(self, node, rule, children)
    }

    fn plus(&mut self, one: S::Value, other: S::Value) -> S::Value {
        OwningSemiring::plus(self, one, other)
    }

    fn is_settled(&mut self, before: &S::Value, after: &S::Value) -> Option<bool> {
        OwningSemiring::is_settled(self, before, after)
    }
}
