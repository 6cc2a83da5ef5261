//! Huge, deep and endless requests.

use std::time::Duration;

use cyk_forest::rand::SeedableRng;
use cyk_forest::rand::rngs::ChaCha8Rng;
use cyk_forest::{Cancel, Count, Error, Limit, Limits, Parser};

use crate::support::{doubling, on_small_stack, parser};

/// Unambiguous, though no deterministic parser reads it.
const PALINDROMES: &str = "S -> 'a' S 'a' | 'b' S 'b' | 'c' S 'c' |";

fn limited(grammar: &str, limits: Limits) -> Parser {
    Parser::builder(&grammar.parse().unwrap()).limits(limits).build().unwrap()
}

fn limit_of<T: std::fmt::Debug>(result: Result<T, Error>) -> Limit {
    match result {
        Err(Error::Limit(error)) => error.limit(),
        other => panic!("{other:?} is no limit error"),
    }
}

#[test]
fn the_shortest_lengths_of_any_language_are_known_at_once() {
    let lengths = |grammar: &str| parser(grammar).generator().unwrap().shortest_lengths(3);
    assert_eq!(lengths("S -> S 'a'").unwrap(), []);
    assert_eq!(lengths("S -> 'a' 'b' | S |").unwrap(), [0, 2]);
    assert_eq!(lengths(&doubling(20, "'a' | 'b' 'b'")).unwrap(), [0, 1, 2].map(|n| n + (1 << 20)));
    assert_eq!(lengths(&format!("S -> 'b' | A0\n{}", doubling(80, "'a'"))).unwrap(), [1]);
    assert_eq!(limit_of(lengths(&doubling(80, "'a'"))), Limit::TreeNodes);
}

#[test]
fn a_huge_length_is_answered_or_refused_at_once() {
    let generator = |grammar: &str| parser(grammar).generator().unwrap();
    assert!(generator("S -> 'a' | S").of_length(usize::MAX).unwrap().is_empty());
    for length in [1 << 40, usize::MAX] {
        assert_eq!(limit_of(generator("S -> 'a'*").of_length(length)), Limit::Memory);
    }
    let slice = generator(&doubling(40, "'a'")).of_length(1 << 40).unwrap();
    assert_eq!(slice.count().unwrap(), 1u32);
    assert_eq!(limit_of(slice.sentences().next().unwrap()), Limit::TreeNodes);
    assert_eq!(limit_of(slice.sample(&mut ChaCha8Rng::seed_from_u64(0))), Limit::TreeNodes);

    let mut search = parser(&doubling(80, "'a' | B\nB -> 'a'")).search_ambiguity().max_length(1000);
    assert!(search.next().is_none());
    assert_eq!(search.checked_length(), Some(1000));
    let mut search =
        parser(&doubling(40, "'a' | B\nB -> 'a'")).search_ambiguity().max_length(1 << 40);
    assert_eq!(limit_of(search.next().unwrap()), Limit::Memory);
}

#[test]
fn only_a_count_that_is_asked_for_meets_the_limit_on_digits() {
    let grammar = format!(
        "S -> 'a' 'a' | A0 'b' | A0 C\nC -> C | 'c' 'c' 'c'\n{}",
        doubling(80, "| B\nB ->")
    );
    let limits = Limits::default().with(Limit::Digits, 1000);
    let generator = limited(&grammar, limits).generator().unwrap();
    let count = |length| generator.of_length(length).unwrap().count();
    assert_eq!(limit_of(count(1)), Limit::Digits);
    assert_eq!(count(2).unwrap(), 1u32);
    assert_eq!(count(3).unwrap(), Count::Infinite);

    let digits = limited(
        "S -> /[0]/ S | ('1'|'2'|'3'|'4'|'5'|'6'|'7'|'8'|'9') S |",
        Limits::default().with(Limit::Digits, 30),
    );
    let count = |length| digits.generator().unwrap().of_length(length).unwrap().count();
    assert_eq!(count(29).unwrap().to_string().len(), 30);
    assert_eq!(limit_of(count(30)), Limit::Digits);
}

#[test]
fn a_search_that_runs_out_says_how_far_it_came() {
    let parser = limited(PALINDROMES, Limits::default().with(Limit::Memory, 1 << 20));
    let mut search = parser.search_ambiguity().max_length(100);
    assert_eq!(limit_of(search.next().unwrap()), Limit::Memory);
    assert!(search.next().is_none());
    assert!((8..30).contains(&search.checked_length().unwrap()));

    let mut search = parser.search_ambiguity().timeout(Duration::ZERO);
    assert_eq!(search.next().unwrap().unwrap_err(), Error::TimedOut);
    assert_eq!(search.checked_length(), None);
}

#[test]
fn all_work_can_be_cancelled() {
    let cancel = Cancel::new();
    let parser = limited(PALINDROMES, Limits::default().with_cancel(&cancel));
    let generator = parser.generator().unwrap();
    let slice = generator.of_length(10).unwrap();
    let stop_at_five = |length| {
        if length == 5 {
            cancel.cancel();
        }
    };
    let mut search = parser.search_ambiguity().on_progress(stop_at_five);
    assert_eq!(search.next().unwrap().unwrap_err(), Error::Cancelled);
    assert_eq!(search.checked_length(), Some(5));
    assert_eq!(generator.of_length(10).unwrap_err(), Error::Cancelled);
    assert_eq!(slice.count().unwrap_err(), Error::Cancelled);
    assert_eq!(slice.sentences().map(Result::unwrap_err).collect::<Vec<_>>(), [Error::Cancelled]);
}

#[test]
fn long_chains_fit_on_a_small_stack() {
    const RULES: usize = 10_000;
    let check = |before: &'static str, last: &'static str, length: usize| {
        let chain: String = (0..RULES).map(|n| format!("A{n} -> {before} A{}\n", n + 1)).collect();
        let parser = parser(&format!("{chain}A{RULES} -> 'b' | {last}\nB -> 'b'"));
        let slice = parser.generator().unwrap().of_length(length).unwrap();
        assert!(slice.count().unwrap() > Count::from(cyk_forest::BigUint::from(1u32)));
        assert_eq!(slice.sentences().count(), 1);
        let tree = slice.sample(&mut ChaCha8Rng::seed_from_u64(0)).unwrap().unwrap();
        assert!(tree.nodes().len() > RULES);
        let finding = parser.search_ambiguity().max_length(length).next().unwrap().unwrap();
        assert_eq!(finding.span(), length - 1..length);
    };
    let all = move || {
        check("", "B", 1);
        check("", "A0", 1);
        check("'a'", "B", RULES + 1);
    };
    on_small_stack(all);
}
