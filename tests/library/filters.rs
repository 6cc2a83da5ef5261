//! What filters and folds do at their edges. The oracle checks their results.

use std::collections::HashSet;

use cyk_forest::forest::{Candidate, Judgement};
use cyk_forest::{Error, Forest, Limit, Limits};

use crate::Height;
use crate::support::{on_small_stack, parser};

#[test]
fn a_filter_that_ignores_children_unpacks_nothing() {
    let forest = parser("S -> A*\nA -> 'a' | 'a' 'a'").parse("a".repeat(200)).unwrap();
    let mut calls = 0;
    let kept = forest.filter(|_| {
        calls += 1;
        true
    });
    assert_eq!(kept.unwrap().unwrap().count(), forest.count());
    assert_eq!(calls, 200 + 200 + 199 + 1);
    let tight = forest.with_limits(Limits::default().with(Limit::Memory, 1 << 20));
    let endless = tight.filter(|it| it.children().len() < 3);
    assert!(matches!(endless, Err(Error::Limit(_))));
}

#[test]
fn scores_need_no_room_for_a_copy_and_survive_a_late_rejection() {
    let forest = parser("S -> S S | 'a'").parse("a".repeat(200)).unwrap();
    let tight = forest.with_limits(Limits::default().with(Limit::Memory, 2 << 20));
    let score = |it: &Candidate<'_>| Judgement::Score(if it.span() == (3..9) { 2.0 } else { 0.0 });
    let best = |forest: Forest| forest.best().unwrap().next().unwrap().unwrap().log_weight();
    assert_eq!(best(tight.filter(score).unwrap().unwrap()), 2.0);

    let mut asked = HashSet::new();
    let mut judge = |it: &Candidate<'_>| {
        assert!(asked.insert((it.symbol().name().to_owned(), it.span())));
        if it.span() == (1..200) { Judgement::Reject } else { score(it) }
    };
    assert_eq!(best(forest.filter(&mut judge).unwrap().unwrap()), 2.0);
    assert!(tight.filter(|it| it.span() != (1..200)).is_err());
}

#[test]
fn a_filter_keeps_the_order_of_trees_and_leaves_the_parser_sound() {
    let parser = parser("S -> S S E | 'a'\nE ->");
    let forest = parser.parse("a".repeat(8)).unwrap();
    let all = forest.filter(|it| it.children().len() < 9).unwrap().unwrap();
    assert!(all.trees().eq(forest.trees()));
    drop((all, forest));
    assert_eq!(parser.parse("a".repeat(8)).unwrap().count().unwrap(), 429u32);
}

#[test]
fn a_tree_is_listed_even_if_all_that_are_left_go_round() {
    for (grammar, text, wanted) in
        [("S -> A | 'a'\nA -> S", "a", "(S (A (S a)))"), ("S -> A* 'a'\nA ->", "a", "(S (A) a)")]
    {
        let forest = parser(grammar).parse(text).unwrap();
        let left = forest.require(|node| node.symbol().name() == "A").unwrap().unwrap();
        assert_eq!(Vec::from_iter(left.trees().map(|tree| tree.unwrap().to_string())), [wanted]);
        assert!(left.is_infinite().unwrap() && left.dot().is_ok());
        assert!(left.explain().unwrap().iter().all(|cause| cause.drawing(80).is_ok()));
    }
    let forest = parser("S -> A | 'a'\nA -> S | 'a'").parse("a").unwrap();
    let left = forest.require(|node| node.symbol().name() == "A").unwrap().unwrap();
    assert_eq!(Vec::from_iter(left.trees().map(|tree| tree.unwrap().to_string())), ["(S (A a))"]);
}

#[test]
fn a_forest_that_a_filter_has_made_finite_lists_all_that_it_counts() {
    let forest = parser("S -> S '+' S | A* S A+ | 'a'\nA ->").parse("a + a").unwrap();
    for picked in forest.nodes().unwrap() {
        let with = forest.require(|node| node == picked).unwrap().unwrap();
        for banned in 0..4 {
            let Some(left) = with.filter(|it| it.children().len() != banned).unwrap() else {
                continue;
            };
            let listed = left.trees().count() as u64;
            assert!(listed > 0 && (left.is_infinite().unwrap() || left.count().unwrap() == listed));
        }
    }
}

#[test]
fn any_part_of_a_chart_can_be_filtered() {
    let found =
        parser("S -> S S E | 'a'\nE ->").find("b a a a b").unwrap().longest().next().unwrap();
    for node in found.nodes().unwrap() {
        let part = node.subforest();
        let weighed = part.filter(|_| Judgement::Score(1.0)).unwrap().unwrap();
        assert_eq!((weighed.span(), weighed.count()), (part.span(), part.count()));
        let tree = weighed.tree().unwrap();
        assert_eq!(tree.log_weight(), tree.nodes().len() as f64);
    }
}

#[test]
fn scores_can_be_huge_but_weights_must_be_numbers() {
    let forest = parser("S -> S S | 'a'").parse("a a a").unwrap();
    let scored = forest.filter(|_| Judgement::Score(1e4)).unwrap().unwrap();
    assert!((scored.log_total().unwrap() - 8e4 - 2f64.ln()).abs() < 1e-6);
    assert!((scored.shares().unwrap().of(scored.root()) - 1.0).abs() < 1e-9);
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            forest.filter(|_| Judgement::Weigh(weight)),
            Err(Error::BadWeight { .. })
        ));
    }
    let worthless = forest.filter(|_| Judgement::Weigh(0.0)).unwrap().unwrap();
    assert_eq!(
        (worthless.best().unwrap().count(), worthless.log_total()),
        (2, Ok(f64::NEG_INFINITY))
    );
}

#[test]
fn a_deep_forest_is_filtered_without_a_stack() {
    on_small_stack(|| {
        let forest = parser("S -> 'a' S | S | ").parse("a".repeat(20_000)).unwrap();
        let left = forest.filter(|it| it.children().len() != 1).unwrap().unwrap();
        assert_eq!(
            left.require(|node| node.span().is_empty()).unwrap().unwrap().count().unwrap(),
            1u32
        );
    });
}

#[test]
fn a_fold_that_never_settles_names_its_cycle() {
    let deepest = |grammar| parser(grammar).parse("a").unwrap().fold(&mut Height);
    assert_eq!(deepest("S -> E* 'a'\nE -> F\nF ->"), Ok(3));
    let error = deepest("S -> A\nA -> A | 'a'").unwrap_err();
    assert_eq!(error.to_string(), "the values on the cycle through `A` do not settle");
}
