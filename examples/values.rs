//! Folds a forest into the set of values that an expression can have, however it is bracketed.

use std::collections::BTreeSet;
use std::error::Error;

use cyk_forest::Parser;
use cyk_forest::forest::{Node, Semiring};
use cyk_forest::grammar::Rule;

const GRAMMAR: &str =
    "E -> E '+' E %as Add | E '-' E %as Subtract | E '*' E %as Multiply | /[0-9]{1,9}/";

struct Values;

impl Semiring for Values {
    /// Each list of numbers that some children can have. A node's lists have one number.
    type Value = BTreeSet<Vec<i64>>;

    fn leaf(&mut self, leaf: Node<'_>) -> Self::Value {
        BTreeSet::from([Vec::from_iter(leaf.text().parse().ok())])
    }

    fn one(&mut self) -> Self::Value {
        BTreeSet::from([Vec::new()])
    }

    fn times(&mut self, before: &Self::Value, child: &Self::Value) -> Self::Value {
        before.iter().flat_map(|a| child.iter().map(move |b| [&a[..], b].concat())).collect()
    }

    fn rule(&mut self, _: Node<'_>, rule: Rule<'_>, children: Self::Value) -> Self::Value {
        let apply = match rule.name() {
            Some("Add") => i64::wrapping_add,
            Some("Subtract") => i64::wrapping_sub,
            Some(_) => i64::wrapping_mul,
            None => return children,
        };
        children.iter().map(|operands| vec![apply(operands[0], operands[1])]).collect()
    }

    fn plus(&mut self, mut one: Self::Value, other: Self::Value) -> Self::Value {
        one.extend(other);
        one
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).ok_or("give an expression, such as '1 + 2 * 3'")?;
    let forest = Parser::new(&GRAMMAR.parse()?)?.parse(&text)?;
    let values = Vec::from_iter(forest.fold(&mut Values)?.into_iter().flatten());
    println!("{} trees have the values {values:?}", forest.count()?);
    Ok(())
}
