//! Counting, listing and sampling by length.

use std::collections::{BTreeMap, BTreeSet};

use cyk_forest::language::Slice;
use cyk_forest::rand::SeedableRng;
use cyk_forest::rand::rngs::ChaCha8Rng;
use cyk_forest::{BigUint, Count, Error, Limit, Limits, Parser, Split, Tokens, Tree};
use proptest::prelude::*;

use crate::naive::{Naive, words};
use crate::random::plain_rules;
use crate::support::{parser, parser_with, seeded};
use crate::{regular_rules, sequences};

fn slice(parser: &Parser, length: usize) -> Slice {
    parser.generator().unwrap().of_length(length).unwrap()
}

fn texts(slice: &Slice) -> Vec<String> {
    slice.sentences().map(|tokens| tokens.unwrap().text().to_owned()).collect()
}

fn sorted_texts(sentences: impl Iterator<Item = Result<Tokens, Error>>) -> Vec<String> {
    let mut texts = Vec::from_iter(sentences.map(|tokens| tokens.unwrap().text().to_owned()));
    texts.sort();
    texts
}

fn samples(slice: &Slice, draws: usize) -> Vec<Tree> {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    (0..draws).map(|_| slice.sample(&mut rng).unwrap().unwrap()).collect()
}

/// Checks one length against the forests of all strings of these tokens.
fn agrees_with_the_parser(parser: &Parser, tokens: &[&str], length: usize) {
    let parse = |words: &Vec<&str>| Some((words.join(" "), parser.parse(words).ok()?));
    let forests: BTreeMap<_, _> = sequences(tokens, length).iter().filter_map(parse).collect();
    let counts = forests.values().map(|forest| forest.count().unwrap().finite().cloned());
    let total = counts.sum::<Option<BigUint>>().map_or(Count::Infinite, Count::from);

    let slice = slice(parser, length);
    assert_eq!(slice.count().unwrap(), total);
    assert_eq!(slice.is_empty(), forests.is_empty());
    let mut listed = texts(&slice);
    listed.sort();
    assert!(listed.iter().eq(forests.keys()), "{listed:?}");
    if slice.is_empty() {
        return assert!(slice.sample(&mut ChaCha8Rng::seed_from_u64(0)).unwrap().is_none());
    }
    for tree in samples(&slice, 4) {
        let forest = &forests[tree.tokens().text()];
        assert!(tree.leaves().map(|leaf| leaf.symbol().name()).eq(tree.tokens().iter()));
        for node in tree.nodes().filter(|node| !node.is_leaf()) {
            let rule = node.rule().unwrap();
            assert_eq!(rule.lhs(), node.symbol());
            assert!(!rule.is_plain() || rule.rhs().eq(node.children().map(|child| child.symbol())));
        }
        if total < BigUint::from(500u32).into() {
            let same = forest.trees().map(Result::unwrap).find(|other| *other == tree).unwrap();
            assert!((same.log_weight() - tree.log_weight()).abs() < 1e-9);
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_sentences_up_to_a_length_are_those_of_each_length(rules in plain_rules()) {
        let parser = rules.parser();
        let (all, each) = (parser.generator()?.up_to_length(4)?, [0, 1, 2, 3, 4].map(|n| slice(&parser, n)));
        let mut listed = texts(&all);
        prop_assert_eq!(&listed, &Vec::from_iter(each.iter().flat_map(texts)));
        let counts = each.iter().map(|slice| slice.count().unwrap().finite().cloned());
        prop_assert_eq!(all.count()?, counts.sum::<Option<BigUint>>().map_or(Count::Infinite, Count::from));

        listed.sort();
        let rng = || ChaCha8Rng::seed_from_u64(0);
        prop_assert_eq!(&sorted_texts(all.distinct_samples(rng())), &listed);
        prop_assert_eq!(&sorted_texts(all.distinct_samples_by_weight(rng())?), &listed);
    }

    #[test]
    fn sentences_and_lengths_are_those_of_a_naive_parser(rules in plain_rules()) {
        let generator = rules.parser().generator()?;
        let mut expected = words(5);
        expected.retain(|word| Naive::new(&rules, word).accepts());
        let lengths: BTreeSet<usize> = expected.iter().map(String::len).collect();
        let mut shortest = generator.shortest_lengths(6)?;
        shortest.retain(|&length| length <= 5);
        prop_assert_eq!(&shortest, &Vec::from_iter(lengths));
        let mut listed = Vec::new();
        for length in shortest {
            listed.extend(texts(&generator.of_length(length)?).iter().map(|t| t.replace(' ', "")));
        }
        listed.sort();
        expected.sort();
        prop_assert_eq!(listed, expected);
    }

    #[test]
    fn plain_rules_agree_with_the_forests(rules in plain_rules()) {
        (0..=5).for_each(|length| agrees_with_the_parser(&rules.parser(), &["a", "b"], length));
    }

    #[test]
    fn regular_rules_agree_with_the_forests(grammar in regular_rules(&["'a'", "'b'"])) {
        (0..=4).for_each(|length| agrees_with_the_parser(&parser(&grammar), &["a", "b"], length));
    }
}

#[test]
fn precedence_is_applied() {
    let parser = parser("%nonassoc '<'\n%left '-'\nE -> E '<' E | E '-' E | '-' E | 'n'");
    (0..=6).for_each(|length| agrees_with_the_parser(&parser, &["n", "<", "-"], length));
    assert!(!texts(&slice(&parser, 5)).contains(&"n < n < n".to_owned()));
}

#[test]
fn a_sentential_parser_makes_sentential_forms() {
    let grammar = "S -> A 'b'\nA -> 'a' | ".parse().unwrap();
    let parser = Parser::builder(&grammar).sentential(true).build().unwrap();
    assert_eq!(texts(&slice(&parser, 2)), ["a b", "A b"]);
    (0..=2).for_each(|length| agrees_with_the_parser(&parser, &["S", "A", "a", "b"], length));
}

#[test]
fn binary_trees_are_counted_by_the_catalan_numbers() {
    let catalan = (0..199u32).fold(BigUint::from(1u32), |c, n| c * (4 * n + 2) / (n + 2));
    assert_eq!(slice(&parser("S -> S S | 'a'"), 200).count().unwrap(), Count::from(catalan));
}

#[test]
fn samples_are_uniform_over_the_trees_and_reproducible() {
    let slice = slice(&parser("S -> S S | A 'a' | 'b' 'b'\nA -> | B\nB ->"), 4);
    let trees = usize::try_from(slice.count().unwrap().finite().unwrap()).unwrap();
    let drawn = samples(&slice, 100 * trees);
    assert_eq!(drawn[..20], samples(&slice, 20));
    let mut times = BTreeMap::<String, f64>::new();
    drawn.iter().for_each(|tree| *times.entry(tree.to_string()).or_default() += 1.0);
    assert_eq!(times.len(), trees);
    let chi_square: f64 = times.values().map(|times| (times - 100.0).powi(2) / 100.0).sum();
    assert!(chi_square < trees as f64 + 4.0 * (2.0 * trees as f64).sqrt(), "{chi_square}");
}

#[test]
fn every_sentence_of_a_cyclic_grammar_can_be_drawn() {
    let grammar = "S -> A | 'a' | S S\nA -> E B | 'b'\nB -> S E* | 'c'\nE -> E E E |";
    let slice = slice(&parser(grammar), 2);
    assert!(slice.is_infinite().unwrap());
    let drawn: BTreeSet<_> =
        samples(&slice, 200).iter().map(|tree| tree.tokens().text().to_owned()).collect();
    assert_eq!(drawn.len(), 9);
    assert_eq!(drawn, BTreeSet::from_iter(texts(&slice)));
}

#[test]
fn the_first_of_very_many_sentences_comes_at_once() {
    let slice = slice(&parser("S -> S S | 'a' | 'b'"), 100);
    assert_eq!(slice.sentences().nth(1).unwrap().unwrap().text(), "a ".repeat(99) + "b");
}

#[test]
fn classes_and_patterns_get_text_that_parses_back() {
    let grammar =
        r#"S -> 'if' /[a-z]{2}/ /-?[0-9]+(\.[0-9]+)?/ /"[^"]*"/ /(?i)end/ /\p{Greek}+\b/"#;
    for split in [Split::Auto, Split::Words, Split::Exact] {
        let parser = parser_with(grammar, split);
        let slice = slice(&parser, 6);
        let trees = samples(&slice, 50);
        let drawn: BTreeSet<&str> = trees.iter().map(|tree| tree.tokens().text()).collect();
        assert_eq!(drawn.len(), 50);
        for text in drawn.into_iter().chain([&*texts(&slice)[0]]) {
            assert!(parser.recognize(text).unwrap().is_accepted(), "{text} in {split:?}");
        }
        for tree in &trees {
            assert!(parser.parse(tree.tokens()).unwrap().trees().any(|t| t.unwrap() == *tree));
        }
    }
}

#[test]
fn an_example_avoids_keywords_and_a_shared_one_is_listed_once() {
    let listed = texts(&slice(&parser("S -> 'a' | /[ab]/"), 1));
    assert_eq!(listed, ["a", "b"]);
    let slice = slice(&parser("S -> 'a' | /a|a/"), 1);
    assert_eq!(texts(&slice), ["a"]);
    assert_eq!(slice.count().unwrap(), 2u32);
}

#[test]
fn terminals_that_the_split_cannot_read_are_left_out() {
    let grammar = r"S -> 'New York' | /\s+/ | /[^\s\S]x/ | 'Rome'";
    let cases = [
        (Split::Auto, &["New York", " ", "Rome"][..], 1),
        (Split::Words, &["Rome"], 3),
        (Split::Exact, &["New York", " ", "Rome"], 1),
    ];
    for (split, sentences, left_out) in cases {
        let generator = parser_with(grammar, split).generator().unwrap();
        assert_eq!(texts(&generator.of_length(1).unwrap()), sentences);
        assert_eq!(generator.left_out().len(), left_out);
    }
}

#[test]
fn a_literal_with_odd_spaces_gives_a_sentence_that_parses() {
    let parser = parser("S -> 'a  b ' 'c\u{A0}\u{A0}d'");
    let slice = parser.generator().unwrap().of_length(2).unwrap();
    let tokens = slice.sentences().next().unwrap().unwrap();
    assert_eq!(tokens.text(), "a b c d");
    assert!(parser.recognize(tokens).unwrap().is_accepted());
}

#[test]
fn each_length_is_drawn_by_its_share_of_the_trees_or_of_the_weight() {
    let grammar = "S -> 'a' [6] | 'b' 'a' [1] | 'b' 'b' [1] | 'b' 'c' [0]";
    let all = parser(grammar).generator().unwrap().up_to_length(usize::MAX).unwrap();
    let short = |trees: Vec<Tree>| trees.iter().filter(|tree| tree.tokens().len() == 1).count();
    assert!((420..580).contains(&short(samples(&all, 2000))));
    let weighted = all.samples_by_weight(ChaCha8Rng::seed_from_u64(0)).unwrap();
    assert!((1420..1580).contains(&short(weighted.take(2000).map(Result::unwrap).collect())));
}

#[test]
fn distinct_samples_reach_unlikely_sentences_and_then_end() {
    let by_weight = |grammar: &str| {
        let generator = parser(grammar).generator().unwrap();
        let samples = generator.distinct_samples_by_weight(ChaCha8Rng::seed_from_u64(0));
        sorted_texts(samples.unwrap().take(3))
    };
    assert_eq!(by_weight("S -> 'a' S [1e-30] | 'b' [1]"), ["a a b", "a b", "b"]);
    assert_eq!(by_weight("S -> 'a' S [0] | 'b' [1] | 'c' 'c' 'c' [1e-30]"), ["b", "c c c"]);
    assert_eq!(by_weight("S -> /[0-9]+/").len(), 1);
    assert!(by_weight("S -> S 'a' [0.5]").is_empty());
}

#[test]
fn distinct_samples_end_at_the_memory_limit() {
    let slice = slice(&parser("S -> ('a' | 'b')*"), 20);
    let slice = slice.with_limits(Limits::default().with(Limit::Memory, 20_000));
    let all = Vec::from_iter(slice.distinct_samples(ChaCha8Rng::seed_from_u64(0)));
    assert!(all.len() > 100 && matches!(all.last(), Some(Err(Error::Limit(_)))));
}
