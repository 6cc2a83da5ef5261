//! New weights from raw sentences.

use cyk_forest::grammar::Rule;
use cyk_forest::{Cancel, Error, Limits, ParseError};
use proptest::prelude::*;

use crate::assert_near;
use crate::naive::words;
use crate::random::plain_rules;
use crate::support::{parser, seeded};

fn trained(rules: &str, sentences: &[&str]) -> Vec<f64> {
    let training = parser(rules).train().rounds(1).run(sentences).unwrap();
    training.grammar().rules().map(Rule::weight).collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_round_makes_the_sentences_less_likely(rules in plain_rules()) {
        // The first weights need not sum to 1, so the first round may.
        if let Ok(training) = rules.parser().train().rounds(5).run(&words(3)) {
            let later = &training.log_likelihoods()[1..];
            prop_assert!(later.is_sorted_by(|a, b| *a <= b + 1e-9), "{:?}", later);
        }
    }
}

#[test]
fn an_ambiguous_sentence_counts_for_each_tree_by_its_weight() {
    let rules = "S -> A [0.75] | B [0.25]\nA -> 'x' [1]\nB -> 'x' [0.5] | 'y' [0.5]";
    assert_near(
        trained(rules, &["x", "y"]),
        &[3.0 / 7.0, 4.0 / 7.0, 1.0, 1.0 / 8.0, 7.0 / 8.0],
        1e-12,
    );
}

#[test]
fn rules_that_match_the_same_children_share_the_count() {
    let rules = "S -> 'the'? 'dog' [0.25] | 'dog' [0.75]";
    assert_near(trained(rules, &["dog", "the dog"]), &[0.625, 0.375], 1e-12);
}

#[test]
fn a_nonterminal_that_no_sentence_uses_keeps_its_weights() {
    assert_near(
        trained("S -> 'a' [1] | B [1]\nB -> 'b' [2] | 'c' [3]", &["a"]),
        &[1.0, 0.0, 2.0, 3.0],
        0.0,
    );
}

#[test]
fn each_skipped_sentence_is_told_once_with_its_reason() {
    let training = parser("S -> 'a' [1] | 'b' [0]").train().run(&["c", "a", "b"]).unwrap();
    let skipped = Vec::from_iter(training.skipped());
    assert!(matches!(
        skipped[..],
        [(0, ParseError::Rejected(_)), (2, ParseError::Failed(Error::NoWeight))]
    ));
}

#[test]
fn training_can_be_cancelled_between_rounds() {
    let cancel = Cancel::new();
    let parser = parser("S -> 'a' | 'b'").with_limits(Limits::default().with_cancel(&cancel));
    let endless = parser.train().rounds(usize::MAX).on_progress(|_, _| cancel.cancel());
    assert_eq!(endless.run(&["a"]).unwrap_err(), Error::Cancelled);
}

#[test]
#[cfg(feature = "antlr")]
fn weights_stay_on_the_copies_that_the_precedence_of_antlr_makes() {
    let rules = "grammar Sums; s: e EOF; e: e '+' e | 'n';";
    let training = parser(rules).train().rounds(1).run(&["n+n+n"]).unwrap();
    for grammar in [training.grammar().clone(), training.grammar().to_string().parse().unwrap()] {
        let forest = cyk_forest::Parser::new(&grammar).unwrap().parse("n+n").unwrap();
        assert_near([forest.log_total().unwrap().exp()], &[0.4 * 0.6 * 0.6], 1e-12);
    }
}
