//! Folds a forest into a tree of least height, without looking at each tree.

use std::error::Error;

use cyk_forest::Parser;
use cyk_forest::forest::{Node, Semiring};
use cyk_forest::grammar::Rule;

struct Shallowest;

/// One tree, or a row of them.
#[derive(Default)]
struct Shape {
    height: usize,
    brackets: String,
}

impl Semiring for Shallowest {
    type Value = Shape;

    fn leaf(&mut self, leaf: Node<'_>) -> Shape {
        Shape { height: 0, brackets: leaf.text().to_owned() }
    }

    fn one(&mut self) -> Shape {
        Shape::default()
    }

    fn times(&mut self, before: &Shape, child: &Shape) -> Shape {
        let brackets = format!("{} {}", before.brackets, child.brackets);
        Shape { height: before.height.max(child.height), brackets }
    }

    fn rule(&mut self, node: Node<'_>, _: Rule<'_>, children: Shape) -> Shape {
        let brackets = format!("({}{})", node.symbol(), children.brackets);
        Shape { height: children.height + 1, brackets }
    }

    fn plus(&mut self, one: Shape, other: Shape) -> Shape {
        if other.height < one.height { other } else { one }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let forest = Parser::new(&"S -> S S | /[a-z]/".parse()?)?.parse("a b c d e f g h")?;
    let Shape { height, brackets } = forest.fold(&mut Shallowest)?;
    println!("the shallowest of {} trees has height {height}\n{brackets}", forest.count()?);
    Ok(())
}
