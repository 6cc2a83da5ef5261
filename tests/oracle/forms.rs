//! Sentential forms, wildcards, derivations and samples, against plain parses of plain words.

use std::collections::HashMap;

use cyk_forest::rand::{SeedableRng, rngs::ChaCha8Rng};
use cyk_forest::tree::{Derivation, TreeNode};
use cyk_forest::{BigUint, Count, Parser};
use proptest::prelude::*;

use crate::accepted;
use crate::naive::{Naive, is_viable, leaves_in_text, words};
use crate::random::{Rules, plain_rules};
use crate::support::{parser, seeded};

fn count(parser: &Parser, sentence: &str) -> Count {
    parser.parse(sentence).map_or(BigUint::ZERO.into(), |forest| forest.count().unwrap())
}

fn sum(one: Count, other: Count) -> Count {
    one.finite().zip(other.finite()).map_or(Count::Infinite, |(a, b)| (a + b).into())
}

fn spelled(nodes: &[TreeNode<'_>]) -> String {
    nodes.iter().map(|node| node.symbol().name()).collect()
}

/// Each form of a derivation, with the one that follows it.
fn steps(derivation: Derivation<'_>) -> Vec<[String; 2]> {
    let forms: Vec<String> = derivation.map(|form| spelled(&form)).collect();
    forms.array_windows().cloned().collect()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_wildcard_has_the_trees_of_all_its_fillings(rules in plain_rules()) {
        let plain = rules.parser();
        let wild = Parser::builder(plain.grammar()).wildcard("_").build()?;
        for word in words(2) {
            for at in 0..=word.len() {
                let with = |token: &str| [&word[..at], token, &word[at..]].join(" ");
                let filled = sum(count(&plain, &with("a")), count(&plain, &with("b")));
                prop_assert_eq!(count(&wild, &with("_")), filled);
            }
        }
    }

    #[test]
    fn the_next_terminals_are_those_that_keep_a_prefix_viable(rules in plain_rules()) {
        let parser = rules.parser();
        for prefix in words(3) {
            let next = parser.next_terminals(&prefix);
            prop_assert_eq!(next.is_ok(), is_viable(&rules, leaves_in_text(&prefix), prefix.len()));
            let next: Vec<&str> = next.unwrap_or_default().iter().map(|t| t.name()).collect();
            let mut wanted = vec!["a", "b"];
            wanted.retain(|terminal| is_viable(&rules, leaves_in_text(&format!("{prefix}{terminal}")), prefix.len() + 1));
            prop_assert_eq!(next, wanted);
        }
    }

    #[test]
    fn a_nonterminal_in_the_input_is_like_a_new_terminal_for_it(rules in plain_rules(), form in "[abS]{0,4}") {
        let sentential = Parser::builder(rules.parser().grammar()).sentential(true).build()?;
        let more = (('S', "z".to_owned()), 1.0);
        let widened = Rules::from_plain(rules.plain.into_iter().chain([more]));
        let word = form.replace('S', "z");
        let is_accepted = sentential.recognize(&form)?.is_accepted();
        prop_assert_eq!(is_accepted, Naive::new(&widened, &word).accepts());
        prop_assert_eq!(count(&sentential, &form), count(&widened.parser(), &word));
    }

    #[test]
    fn each_step_of_a_derivation_rewrites_the_outermost_nonterminal(rules in plain_rules()) {
        let is_step = |[from, to]: &[String; 2], at: Option<usize>| {
            let (before, after) = (&from[..at.unwrap()], &from[at.unwrap() + 1..]);
            let rhs = to.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
            let lhs = char::from(from.as_bytes()[before.len()]);
            rhs.is_some_and(|rhs| rules.plain.contains_key(&(lhs, rhs.to_owned())))
        };
        for (word, _, forest) in accepted(&rules, 3) {
            let tree = forest.tree()?;
            let (left, right) = (steps(tree.leftmost_derivation()), steps(tree.rightmost_derivation()));
            prop_assert!(left.iter().all(|step| is_step(step, step[0].find(char::is_uppercase))));
            prop_assert!(right.iter().all(|step| is_step(step, step[0].rfind(char::is_uppercase))));
            for steps in [left, right] {
                prop_assert_eq!((&*steps[0][0], &steps[steps.len() - 1][1]), ("S", &word));
            }
        }
    }
}

#[test]
fn samples_are_uniform_where_the_alternatives_are_not() {
    let forest = parser("S -> S S | 'a'").parse("aaaaa").unwrap();
    let (mut rng, mut drawn) = (ChaCha8Rng::seed_from_u64(0), HashMap::new());
    for _ in 0..14_000 {
        *drawn.entry(forest.sample(&mut rng).unwrap()).or_insert(0) += 1;
    }
    assert_eq!(drawn.len(), 14);
    assert!(drawn.values().all(|times| (880..1120).contains(times)), "{:?}", drawn.values());
}
