//! Operators add no nodes and no ambiguity, and a round that reads nothing is never listed.

use cyk_forest::{Count, Limit, Limits, Parser};
use proptest::prelude::*;

use crate::support::{parser, read, seeded};
use crate::trees;

#[test]
fn trees_differ_only_if_their_children_do() {
    for text in ["S -> 'a'* 'a'*", "S -> ('a'*)*", "S -> ('a' | 'a' 'a')+", "S -> 'a'+ | 'a'{2,}"] {
        let forest = parser(text).parse("a a a").unwrap();
        assert_eq!(forest.count().unwrap(), 1u32);
        assert_eq!(trees(&forest), ["(S a a a)"]);
    }
}

#[test]
fn a_repeat_of_what_can_be_empty_is_infinite_but_lists_no_idle_round() {
    let listed = |rule: &str, sentence: &str| {
        let forest =
            parser(&format!("S -> {rule}\nA -> 'a' |\nB -> 'b' |")).parse(sentence).unwrap();
        assert_eq!(forest.count().unwrap(), Count::Infinite);
        trees(&forest)
    };
    assert_eq!(listed("A*", ""), ["(S)"]);
    assert_eq!(listed("A*", "a a"), ["(S (A a) (A a))"]);
    assert_eq!(listed("A+", ""), ["(S (A))"]);
    assert_eq!(listed("'x' A* 'y'", "x y"), ["(S x y)"]);
    assert_eq!(listed("(A B)*", "a"), ["(S (A a) (B))"]);
    assert_eq!(listed("(A | B)*", "b a"), ["(S (B b) (A a))"]);
    assert_eq!(listed("A* B*", "a"), ["(S (A a))"]);
}

#[test]
fn a_bounded_repeat_of_what_can_be_empty_is_finite() {
    let forest = parser("S -> A{0,2}\nA -> 'a' |").parse("a").unwrap();
    assert_eq!(trees(&forest), ["(S (A a) (A))", "(S (A a))", "(S (A) (A a))"]);
}

#[test]
fn a_repeated_choice_among_many_words_expands_linearly() {
    let words: Vec<String> = (0..5_000).map(|number| format!("'w{number}'")).collect();
    let grammar = read(&format!("S -> ({})*", words.join(" | ")));
    let limits = Limits::default().with(Limit::Expansion, 20 * 5_000);
    let parser = Parser::builder(&grammar).limits(limits).build().unwrap();
    assert_eq!(trees(&parser.parse("w4999 w0").unwrap()), ["(S w4999 w0)"]);
}

#[test]
fn a_long_repeat_is_not_built_again_for_each_idle_round() {
    let parser = parser("S -> (A B)* 'x'\nA -> 'a' |\nB -> 'b' |");
    let forest = parser.parse("ab".repeat(20_000) + "x").unwrap();
    assert_eq!(forest.trees().map(Result::unwrap).count(), 1);
}

fn expression() -> impl Strategy<Value = String> {
    prop::sample::select(&["A", "B", "'a'", "S"][..]).prop_map(String::from).prop_recursive(
        3,
        8,
        2,
        |inner| {
            prop_oneof![
                (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("{a} {b}")),
                (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a} | {b})")),
                (inner, "[*+?]").prop_map(|(a, operator)| format!("({a}){operator}")),
            ]
        },
    )
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_forest_lists_a_tree_and_no_tree_twice(body in expression()) {
        let parser = parser(&format!("S -> {body}\nA -> 'a' |\nB -> 'b' |"));
        for word in ["", "a", "b", "ab", "ba", "aa"] {
            let Ok(forest) = parser.parse(word) else { continue };
            let listed: Vec<_> = forest.trees().take(50).collect::<Result<_, _>>()?;
            prop_assert!(!listed.is_empty(), "{}", word);
            prop_assert!(forest.root().alternatives().next().is_some());
            for (index, tree) in listed.iter().enumerate() {
                prop_assert!(!listed[..index].contains(tree));
                prop_assert_eq!(tree.leaves().map(|leaf| leaf.text()).collect::<String>(), word);
            }
            if listed.len() < 50 && !forest.is_infinite()? {
                prop_assert_eq!(forest.count()?, listed.len() as u64);
            }
        }
    }
}

#[test]
fn the_ways_through_a_long_idle_round_are_not_tried_one_by_one() {
    let forest = parser("S -> ((A | B){80})*\nA -> 'a' |\nB -> 'b' |").parse("").unwrap();
    assert_eq!(trees(&forest), ["(S)"]);
    assert_eq!(forest.root().alternatives().count(), 1);
}
