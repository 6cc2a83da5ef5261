//! What the library promises of large, odd and hostile input.

mod depth;
mod filters;
mod ids;
mod input;
mod limits;
mod rejections;
mod repairs;
mod repeats;
#[cfg(feature = "serde")]
mod serialize;
mod shape;
mod sharing;
mod stored;
#[path = "../support/mod.rs"]
mod support;

use cyk_forest::forest::{Node, Semiring};
use cyk_forest::grammar::Rule;
use cyk_forest::{Forest, ParseError, Parser, Rejection};

fn rejection(parser: &Parser, sentence: &str) -> Rejection {
    match parser.parse(sentence) {
        Err(ParseError::Rejected(rejection)) => rejection,
        other => panic!("{other:?} is no rejection"),
    }
}

/// Every listed tree in brackets, sorted.
fn trees(forest: &Forest) -> Vec<String> {
    let mut trees: Vec<String> = forest.trees().map(|tree| tree.unwrap().to_string()).collect();
    trees.sort();
    trees
}

/// The most nonterminals on a path down a tree.
struct Height;

impl Semiring for Height {
    type Value = usize;

    fn leaf(&mut self, _: Node<'_>) -> usize {
        0
    }

    fn one(&mut self) -> usize {
        0
    }

    fn times(&mut self, before: &usize, child: &usize) -> usize {
        *before.max(child)
    }

    fn rule(&mut self, _: Node<'_>, _: Rule<'_>, children: usize) -> usize {
        children + 1
    }

    fn plus(&mut self, one: usize, other: usize) -> usize {
        one.max(other)
    }

    fn is_settled(&mut self, before: &usize, after: &usize) -> Option<bool> {
        Some(before == after)
    }
}
