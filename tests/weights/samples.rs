//! Trees drawn by their weights, and scores for spans.

use cyk_forest::forest::Judgement;
use cyk_forest::rand::SeedableRng;
use cyk_forest::rand::rngs::ChaCha8Rng;
use cyk_forest::{Error, Tree};
use proptest::prelude::*;

use crate::assert_near;
use crate::naive::words;
use crate::random::rules;
use crate::support::{parser, seeded};

const DRAWS: usize = 4000;
const WITH_CYCLES: &str = "S -> S [0.25] | A A [0.5] | 'c' [0.125]\nA -> 'a' [1] | 'b' [3] | [2]";

fn rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(1)
}

/// The share of the draws for which `key` gives each of some values.
fn shares<const N: usize>(
    trees: impl Iterator<Item = Result<Tree, Error>>,
    key: impl Fn(&Tree) -> String,
    values: [&str; N],
) -> [f64; N] {
    let drawn = Vec::from_iter(trees.take(DRAWS).map(|tree| key(&tree.unwrap())));
    values.map(|value| drawn.iter().filter(|it| *it == value).count() as f64 / DRAWS as f64)
}

#[test]
fn sentences_come_by_their_weights_with_or_without_a_length() {
    let generator = parser(WITH_CYCLES).generator().unwrap();
    let text = |tree: &Tree| tree.tokens().text().to_owned();
    let of_any = shares(generator.samples_by_weight(rng()).unwrap(), text, ["", "b", "b b"]);
    assert_near(of_any, &[2.0, 6.0, 4.5].map(|weight| weight / 18.125), 0.02);
    let slice = generator.of_length(1).unwrap();
    let of_one = shares(slice.samples_by_weight(rng()).unwrap(), text, ["a", "b", "c"]);
    assert_near(of_one, &[2.0, 6.0, 0.125].map(|weight| weight / 8.125), 0.02);
}

#[test]
fn the_trees_of_a_forest_go_round_a_cycle_as_often_as_it_weighs() {
    let forest = parser(WITH_CYCLES).parse("c").unwrap();
    let drawn = forest.samples_by_weight(rng()).unwrap();
    assert_near(shares(drawn, Tree::to_string, ["(S c)", "(S (S c))"]), &[0.75, 0.1875], 0.02);
}

#[test]
fn nothing_is_drawn_without_weight_and_a_length_tames_a_diverging_grammar() {
    let weightless = parser("S -> 'a' [0]");
    assert!(weightless.parse("a").unwrap().samples_by_weight(rng()).unwrap().next().is_none());
    assert!(weightless.generator().unwrap().samples_by_weight(rng()).unwrap().next().is_none());
    let generator = parser("S -> S S | 'a'").generator().unwrap();
    assert!(matches!(generator.samples_by_weight(rng()), Err(Error::Diverges)));
    let mut trees = generator.of_length(9).unwrap().samples_by_weight(rng()).unwrap();
    assert_eq!(trees.next().unwrap().unwrap().tokens().len(), 9);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn scores_for_spans_are_those_of_a_filter(rules in rules(), scores_empties: bool) {
        let parser = rules.parser();
        let score = |name: &str, span: std::ops::Range<usize>| {
            let own = -((name.as_bytes()[0] as usize + 3 * span.start + span.end) as f64 % 5.0);
            if span.is_empty() && !scores_empties { 0.0 } else { own }
        };
        for forest in words(4).iter().filter_map(|word| parser.parse(word).ok()) {
            // Scores add to those that a forest has.
            let by_rule = forest.filter(|it| Judgement::Score(it.rule().map_or(0.0, |it| -(it.index() as f64))));
            let forest = by_rule.unwrap().unwrap();
            let quick = forest.score_spans(|symbol, span| score(symbol.name(), span)).unwrap();
            let slow = forest.filter(|it| Judgement::Score(it.rule().map_or(0.0, |_| score(it.symbol().name(), it.span()))));
            if let (Ok(quick), Ok(slow)) = (quick.shares(), slow.unwrap().unwrap().shares()) {
                assert_near(quick.expected_uses(), &slow.expected_uses(), 1e-7);
            }
        }
    }
}
