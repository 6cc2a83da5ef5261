//! Sentences that are long enough for columns to be played from the memo.

use cyk_forest::{BigUint, Count, Forest, Parser};
use proptest::prelude::*;

use crate::random::rules;
use crate::support::{parser, seeded};

fn first_trees(forest: &Forest) -> Vec<String> {
    forest.trees().take(3).map(|tree| tree.unwrap().to_string()).collect()
}

/// The sentences of up to five letters, each with its count, which short sentences are tested for.
fn short_sentences(parser: &Parser) -> Vec<(String, Count)> {
    let words =
        (2..64u32).map(|bits| format!("{bits:b}")[1..].replace('0', "a ").replace('1', "b "));
    words
        .filter_map(|it| Some((it.clone(), parser.parse(it + ";").ok()?.count().unwrap())))
        .collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_list_of_sentences_has_the_product_of_their_counts(
        rules in rules(),
        picks in prop::collection::vec(0..1000usize, 80),
    ) {
        let text = rules.grammar().to_string();
        let start = parser(&text).grammar().start().name().to_owned();
        let grammar = format!("List -> List {start} ';' | {start} ';'\n{text}");
        let (warm, cold) = (parser(&grammar), parser(&grammar));
        let known = short_sentences(&warm);
        if known.is_empty() {
            return Ok(());
        }
        let picked = || picks.iter().map(|pick| &known[pick % known.len()]);
        let list = String::from_iter(picked().map(|(word, _)| format!("{word}; ")));
        let product = picked().try_fold(BigUint::from(1u32), |product, (_, count)| match count {
            Count::Finite(count) => Some(product * count),
            _ => None,
        });
        let backwards = String::from_iter(picked().rev().map(|(word, _)| format!("{word}; ")));
        prop_assert!(warm.recognize(&backwards).unwrap().is_accepted());
        drop(warm.parse(&backwards).unwrap());

        let [first, again] = [&cold, &warm].map(|parser| parser.parse(&list).unwrap());
        prop_assert_eq!(first.count().unwrap(), product.map_or(Count::Infinite, Count::from));
        prop_assert_eq!(first_trees(&first), first_trees(&again));
        // `chart` has no memo.
        prop_assert_eq!(first_trees(&first), first_trees(&cold.chart(&list).unwrap().forest().unwrap()));
        prop_assert_eq!(again.brackets().unwrap().to_string(), again.tree().unwrap().to_string());
        let verdict = warm.recognize(format!("{list} ? {list}")).unwrap();
        prop_assert_eq!(verdict.rejection().unwrap().position(), first.tokens().len());
    }
}

#[test]
fn a_deterministic_chart_keeps_no_records_and_eight_bytes_for_a_cell() {
    // Each token makes an `X`, an `S` and a prefix, and has an entry in the list of columns.
    let forest = parser("S -> S X | X\nX -> 'a'").parse("a".repeat(10_000)).unwrap();
    assert_eq!(forest.chart_bytes() / 10_000, 3 * 8 + 4);
}

#[test]
fn a_child_that_is_far_away_is_found_again() {
    // With so many rules, a word has few bits for the distance to a child.
    let filler = String::from_iter((0..3000).map(|n| format!("S -> 'x{n}' 'y' 'z'\n")));
    let parser = parser(&format!("S -> '(' S ')' | S ',' 'n' | 'n'\n{filler}"));
    let text = format!("{} n {}", "( ".repeat(200), ", n ) ".repeat(200));
    let tree = parser.parse(&text).unwrap().tree().unwrap();
    assert!(tree.leaves().map(|leaf| leaf.text()).eq(text.split_whitespace()));
    assert_eq!(tree.nodes().filter(|node| !node.is_leaf()).count(), 401);
}
