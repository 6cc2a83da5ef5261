//! Folds a forest with a cycle into the nodes of its shallowest tree.

use std::error::Error;

use cyk_forest::Parser;
use cyk_forest::forest::Node;
use cyk_forest::forest::borrowing::Semiring;
use cyk_forest::grammar::Rule;

struct Shallowest;

impl<'f> Semiring<'f> for Shallowest {
    /// A height, and the inner nodes of some trees that have it.
    type Value = (u32, Vec<Node<'f>>);

    fn leaf(&mut self, _: Node<'f>) -> Self::Value {
        (0, Vec::new())
    }

    fn one(&mut self) -> Self::Value {
        (0, Vec::new())
    }

    fn times(&mut self, before: &Self::Value, child: &Self::Value) -> Self::Value {
        (before.0.max(child.0), [&before.1[..], &child.1].concat())
    }

    fn rule(&mut self, node: Node<'f>, _: Rule<'f>, (height, below): Self::Value) -> Self::Value {
        (height + 1, [vec![node], below].concat())
    }

    fn plus(&mut self, one: Self::Value, other: Self::Value) -> Self::Value {
        std::cmp::min_by_key(one, other, |value| value.0)
    }

    fn is_settled(&mut self, before: &Self::Value, after: &Self::Value) -> Option<bool> {
        Some(before.0 == after.0)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let forest = Parser::new(&"S -> S | S S | /[a-z]/".parse()?)?.parse("abcdefgh")?;
    let (height, nodes) = forest.fold(&mut Shallowest)?;
    println!("the count is {}, and the shallowest tree has height {height}", forest.count()?);
    println!("{}", Vec::from_iter(nodes.iter().map(|node| node.text())).join(" "));
    Ok(())
}
