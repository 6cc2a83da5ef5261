//! Deep trees and long chains of rules, on a stack too small for any recursion over them.

use std::collections::HashSet;

use cyk_forest::grammar::{Expr, Form};
use cyk_forest::rand::SeedableRng;
use cyk_forest::rand::rngs::ChaCha8Rng;
use cyk_forest::{BigUint, Count, Error, Forest, Grammar, Limit, Limits, Parser, Tree};

use crate::support::{on_small_stack, parser, read};
use crate::{Height, rejection};

/// Even a frame of 16 bytes for each of so many levels would overflow the stack.
const LEVELS: usize = 20_000;

/// A parser that may draw anything, but keeps quadratic output short.
fn generous(text: &str) -> Parser {
    let limits = Limits::default().with(Limit::Picture, 1 << 30).with(Limit::Output, 20 << 20);
    Parser::builder(&read(text)).limits(limits).build().unwrap()
}

#[track_caller]
fn assert_drawn_or_limited(output: Result<String, Error>, part: &str) {
    match output {
        Ok(text) => assert!(text.contains(part)),
        Err(Error::Limit(error)) => {
            assert!(matches!(error.limit(), Limit::Output | Limit::Picture))
        }
        Err(other) => panic!("{other}"),
    }
}

/// The forest has one tree, of `height` nonterminals on one path.
fn ask_forest(forest: &Forest, height: usize) {
    let tree = forest.tree().unwrap();
    assert!(!forest.is_ambiguous() && !forest.is_infinite().unwrap());
    assert_eq!(forest.count().unwrap(), 1u32);
    assert_eq!(forest.clone().fold(&mut Height).unwrap(), height);
    assert_eq!(forest.nodes().unwrap().filter(|node| !node.is_leaf()).count(), height);
    assert!(forest.sample(&mut ChaCha8Rng::seed_from_u64(0)).unwrap() == tree);
    assert!(forest.best().unwrap().next() == Some(Ok(tree)));
    assert_eq!(forest.log_total().unwrap(), 0.0);
    assert_eq!(forest.shares().unwrap().of(forest.root()), 1.0);
    assert!(forest.explain().unwrap().is_empty());
    assert!(format!("{forest:?}").contains("S@0.."));
    assert_drawn_or_limited(forest.dot(), "digraph");
    assert_drawn_or_limited(forest.dot_ambiguous_only(), "digraph");
}

fn ask_tree(tree: &Tree, height: usize) {
    assert_eq!(HashSet::from([tree.clone(), tree.clone()]).len(), 1);
    assert_eq!(format!("{tree:?}").matches('@').count(), tree.nodes().len());
    assert_eq!(tree.to_string().matches('(').count(), height);
    assert!(tree.latex().matches('[').count() >= tree.nodes().len());
    let taller = |node: cyk_forest::tree::TreeNode<'_>, children: Vec<usize>| {
        usize::from(!node.is_leaf()) + children.into_iter().max().unwrap_or(0)
    };
    assert_eq!(tree.fold(taller), height);
    assert_drawn_or_limited(tree.drawing(80), "S");
    assert_drawn_or_limited(tree.dot(), "digraph");
    assert_drawn_or_limited(tree.leftmost_derivation().into_text(), "⇒");
    assert_drawn_or_limited(tree.rightmost_derivation().into_text(), "⇒");
    #[cfg(feature = "serde")]
    assert_eq!(serde_json::to_string(tree).unwrap().matches('{').count(), tree.nodes().len());
}

fn ask_all(parser: &Parser, sentence: &str, height: usize) {
    assert!(parser.recognize(sentence).unwrap().is_accepted());
    let forest = parser.parse(sentence).unwrap();
    ask_forest(&forest, height);
    assert_eq!(forest.best().unwrap().count(), 1);
    ask_tree(&forest.tree().unwrap(), height);
    assert_eq!(rejection(parser, &format!("{sentence} ?")).found(), Some("?"));
}

fn million_levels() -> Forest {
    parser("S -> 'a' S | 'b'").parse("a".repeat(999_999) + "b").unwrap()
}

#[test]
fn a_forest_of_a_million_levels_answers_everything() {
    on_small_stack(|| ask_forest(&million_levels(), 1_000_000));
}

#[test]
fn a_tree_of_a_million_levels_goes_into_every_format() {
    on_small_stack(|| ask_tree(&million_levels().tree().unwrap(), 1_000_000));
}

#[test]
fn every_kind_of_recursion_goes_deep() {
    on_small_stack(|| {
        let (a, c) = ("a".repeat(LEVELS), "c".repeat(LEVELS));
        ask_all(&generous("S -> S 'a' |"), &a, LEVELS + 1);
        ask_all(&generous("S -> 'a' S 'c' | 'b'"), &format!("{a}b{c}"), LEVELS + 1);
        ask_all(&generous("S -> L 'a' 'b'\nL -> 'a' L |"), &format!("{a}b"), LEVELS + 1);
        ask_all(&generous("S -> 'a'*"), &a, 1);
    });
}

/// `S` leads by unit rules to a symbol that has these alternatives.
fn chain(bottom: &str) -> String {
    let links: String = (1..LEVELS).map(|n| format!("A{n} -> A{}\n", n + 1)).collect();
    format!("S -> A1\n{links}A{LEVELS} -> {bottom}")
}

#[test]
fn a_chain_of_unit_rules_goes_through_everything() {
    on_small_stack(|| {
        for (bottom, sentence) in [("'a'", "a"), ("", "")] {
            let parser = generous(&chain(bottom));
            ask_all(&parser, sentence, LEVELS + 1);
            let table = parser.table(sentence).unwrap();
            assert_eq!(table.cell(0..sentence.len()).back_pointers().count(), LEVELS + 1);
            assert_eq!(parser.find(sentence).unwrap().len(), sentence.len());
            assert_drawn_or_limited(table.drawing(), sentence);
            assert_drawn_or_limited(table.back_pointer_list(), "");
            assert_drawn_or_limited(table.latex(), "tabular");
        }
    });
}

#[test]
fn a_long_cycle_goes_through_everything() {
    on_small_stack(|| {
        let forest = generous(&chain("'a' [0.5] | S [0.5]")).parse("a").unwrap();
        assert_eq!(forest.count().unwrap(), Count::Infinite);
        assert_eq!(forest.trees().map(Result::unwrap).count(), 1);
        let second = forest.best().unwrap().nth(1).unwrap().unwrap();
        assert_eq!(second.nodes().len(), 2 * (LEVELS + 1) + 1);
        assert!(forest.log_total().unwrap().abs() < 1e-9);
        assert!((forest.shares().unwrap().of(forest.root()) - 2.0).abs() < 1e-6);
        assert_drawn_or_limited(forest.explain().unwrap()[0].drawing(80), "S");
        assert_drawn_or_limited(forest.dot(), "2 alternatives");
    });
}

#[test]
fn ambiguity_at_the_bottom_of_a_deep_tree_is_reached() {
    on_small_stack(|| {
        let parser = generous("S -> 'a' S | 'b' | B\nB -> 'b'");
        let forest = parser.parse("a".repeat(LEVELS) + "b").unwrap();
        let trees: Vec<Tree> = forest.trees().map(Result::unwrap).collect();
        assert!(trees.len() == 2 && trees[0] != trees[1]);
        assert!(forest.nth(&BigUint::from(1u32)).unwrap() == trees[1]);
        assert_eq!(forest.best().unwrap().count(), 2);
        assert_eq!(forest.explain().unwrap()[0].example().span(), LEVELS..LEVELS + 1);
        assert_drawn_or_limited(forest.dot_ambiguous_only(), "2 alternatives");
    });
}

#[test]
fn a_deeply_nested_rule_is_built_written_converted_and_parsed() {
    on_small_stack(|| {
        let nest = |inner: Expr, _| Expr::sequence([Expr::terminal("a"), inner]).optional();
        let expr = (0..2_000).fold(Expr::terminal("b"), nest);
        assert!(expr.clone() == expr && format!("{expr:?}").contains("\"b\""));
        let mut builder = Grammar::builder();
        builder.rule("S", [expr]);
        let built = builder.build().unwrap();
        assert!(format!("{built:?}").contains("'b'"));
        let converted = built.convert(Form::Cnf, &Limits::default()).unwrap();
        for grammar in [read(&built.to_string()), converted, built] {
            let parser = Parser::new(&grammar).unwrap();
            assert_eq!(parser.parse("a".repeat(2_000) + "b").unwrap().count().unwrap(), 1u32);
        }
    });
}

#[test]
fn the_longest_matches_take_linear_room() {
    let limits = Limits::default().with(Limit::Memory, 4 << 20);
    for (grammar, piece, end, matches) in [
        ("%left '+'\nE -> E '+' E | '(' E ')' | 'n'", "n + ", "n", 1),
        ("L -> 'a' L | 'a'", "a ", "", 1),
        ("L -> '[' (L ',')* ']' | 'n'", "[ n , ", "", 5000),
    ] {
        let found =
            parser(grammar).with_limits(limits.clone()).find_longest(piece.repeat(5000) + end);
        assert_eq!(found.unwrap().len(), matches, "{grammar}");
    }
}
