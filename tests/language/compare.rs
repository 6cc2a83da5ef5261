//! The comparison of two grammars.

use std::time::Duration;

use cyk_forest::language::{Comparison, Witness};
use cyk_forest::{Parser, Split};
use proptest::prelude::*;

use crate::naive::{Naive, words};
use crate::random::{Rules, plain_rules, rules};
use crate::support::{parser, parser_with, seeded};

const LONGEST: usize = 5;

fn compare(first: &str, second: &str) -> Comparison {
    parser(first).compare(&parser(second)).run().unwrap()
}

fn witnesses(comparison: &Comparison) -> [Option<&Witness>; 2] {
    [comparison.only_first(), comparison.only_second()]
}

fn texts(comparison: &Comparison) -> [Option<&str>; 2] {
    witnesses(comparison).map(|witness| Some(witness?.tokens().text()))
}

/// Checks every claim of a comparison against the naive parser.
fn assert_sound(pair: [&Rules; 2]) {
    let [first, second] = pair.map(Rules::parser);
    let comparison = first.compare(&second).max_length(LONGEST).run().unwrap();
    let is_within = [comparison.is_first_within_second(), comparison.is_second_within_first()];
    for (side, witness) in witnesses(&comparison).into_iter().enumerate() {
        let is_only_here = |word: &str| {
            Naive::new(pair[side], word).accepts() && !Naive::new(pair[1 - side], word).accepts()
        };
        let shortest = words(LONGEST).into_iter().find(|word| is_only_here(word));
        let Some(witness) = witness else {
            assert_eq!(shortest, None, "a difference is missed");
            continue;
        };
        let word = String::from_iter(witness.tokens().iter());
        assert!(word.len() > 2 * LONGEST || is_only_here(&word), "{word}");
        assert!(!is_within[side] && !comparison.is_proved());
        assert!(shortest.is_none_or(|it| it.len() == word.len()), "{word} is not the shortest");
    }
}

/// A grammar, and the same without one of its rules.
fn versions() -> impl Strategy<Value = [Rules; 2]> {
    (plain_rules(), any::<prop::sample::Index>()).prop_map(|(rules, lost)| {
        let lost = lost.index(rules.plain.len());
        let mut kept = Vec::from_iter(rules.plain.clone());
        kept[lost] = (('S', "S".to_owned()), 0.5);
        [rules, Rules::from_plain(kept.into_iter())]
    })
}

/// An expression over `'a'` and `'b'`, with operators.
fn expressions() -> impl Strategy<Value = String> {
    prop::sample::select(&["'a'", "'b'"][..]).prop_map(str::to_owned).prop_recursive(
        3,
        8,
        2,
        |it| {
            prop_oneof![
                (it.clone(), it.clone()).prop_map(|(one, other)| format!("{one} {other}")),
                (it.clone(), it.clone()).prop_map(|(one, other)| format!("({one} | {other})")),
                (it, "[?*+]").prop_map(|(inner, operator)| format!("({inner}){operator}")),
            ]
        },
    )
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn no_answer_about_two_grammars_is_false(first in rules(), second in rules()) {
        // Overlapping terminals are compared by their characters, as the naive parser does.
        let exact = |rules: &Rules| Parser::builder(&rules.grammar()).split(Split::Exact).build();
        let parsers = [exact(&first).unwrap(), exact(&second).unwrap()];
        let comparison = parsers[0].compare(&parsers[1]).max_length(LONGEST).run().unwrap();
        let is_accepted = |word: &str| [&first, &second].map(|it| Naive::new(it, word).accepts());
        for (side, text) in texts(&comparison).into_iter().enumerate() {
            let only_here = [side == 0, side == 1];
            match text {
                Some(text) => prop_assert_eq!(is_accepted(text), only_here, "{}", text),
                None => prop_assert!(words(LONGEST).iter().all(|it| is_accepted(it) != only_here)),
            }
        }
    }

    #[test]
    fn a_lost_rule_shows_in_a_shortest_sentence_or_does_not_matter([old, new] in versions()) {
        assert_sound([&old, &new]);
    }

    #[test]
    fn any_two_regular_grammars_are_decided(one in expressions(), other in expressions()) {
        let comparison = compare(&format!("S -> ({one})*"), &format!("S -> ({other})*"));
        prop_assert!(comparison.differs() != comparison.is_proved());
        let either = format!("S -> ({one} | {other})*");
        let in_turns = format!("S -> (({one})* ({other})*)*");
        prop_assert!(compare(&either, &in_turns).is_proved());
    }
}

#[test]
fn what_people_do_to_grammars_is_proved_harmless() {
    let model = "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | 'n' | 'n' '(' E ')'";
    let changed = [
        "Sum -> P | Sum '+' P\nP -> A | P '*' A\nA -> 'n' '(' Sum ')' | 'n' | '(' Sum ')'",
        "E -> T ('+' T)*\nT -> F ('*' F)*\nF -> '(' E ')' | 'n' ('(' E ')')?",
        "E -> T R\nR -> '+' T R |\nT -> F '*' T | F\nF -> 'n'? '(' E ')' | 'n'",
        "E -> F (('+' | '*') F)*\nF -> 'n' | Call | 'n' Call\nCall -> '(' E ')'",
        "%left '+'\n%left '*'\nE -> E '+' E | E '*' E | '(' E ')' | 'n' | 'n' '(' E ')'",
    ];
    for other in changed {
        assert!(compare(model, other).is_proved(), "{other}");
    }
}

#[test]
fn terminals_go_by_the_texts_that_they_match() {
    assert!(compare("S -> /[0-9]+/", "S -> /[0-9][0-9]*/").is_proved());
    let fewer_digits = compare("S -> /[0-9]+/", "S -> /[0-9]/");
    assert!(matches!(texts(&fewer_digits), [Some(digits), None] if digits.len() == 2));
    assert!(compare("S -> 'a'i", "S -> 'a' | 'A'").is_proved());
}

#[test]
fn text_to_skip_counts() {
    let comparison = compare("S -> 'a'", "%ignore /#.*/\nS -> 'a'");
    assert!(matches!(texts(&comparison), [None, Some(text)] if text.contains('#')));
}

#[test]
fn precedence_that_forbids_a_sentence_counts() {
    let rules = "E -> E '<' E | 'n'";
    let comparison = compare(rules, &format!("%nonassoc '<'\n{rules}"));
    assert_eq!(texts(&comparison), [Some("n < n < n"), None]);
    assert!(comparison.is_second_within_first());
}

#[test]
fn a_token_that_the_other_lexer_cuts_in_two_is_told_as_such() {
    let comparison = compare("S -> '++' | '+' '+'", "S -> '+' '+'");
    let witness = comparison.only_first().unwrap();
    assert_eq!((witness.tokens().text(), witness.differs_as_text()), ("++", false));
}

#[test]
fn a_difference_far_beyond_the_listed_lengths_is_found_with_its_rules() {
    let nested = |bottom: &str| {
        let level = |n: usize| format!("A{n} -> '(' A{} ')' | 'x' A0 A0 | 'y'\n", n + 1);
        (0..30).map(level).collect::<String>() + &format!("A30 -> {bottom}")
    };
    let comparison = compare(&nested("'y' | 'x' 'x'"), &nested("'y'"));
    let witness = comparison.only_first().unwrap();
    assert_eq!(witness.tokens().len(), 62);
    assert_eq!(witness.rules().next().unwrap().to_string(), "A30 -> 'x' 'x'");
    assert!(comparison.only_second().is_none());
}

#[test]
fn new_ambiguity_is_a_difference_only_if_trees_are_compared() {
    let [list, pairs] = ["S -> S 'a' | 'a'", "S -> S S | 'a'"].map(parser);
    assert!(!list.compare(&pairs).run().unwrap().differs());
    let comparison = list.compare(&pairs).trees(true).run().unwrap();
    assert_eq!(comparison.count_difference().unwrap().tokens().len(), 3);
    assert!(!comparison.is_proved());
    assert!(!list.compare(&parser("S -> 'a' S | 'a'")).trees(true).run().unwrap().differs());
}

#[test]
fn without_a_proof_it_tells_how_far_it_got() {
    // Both have as many `a` as `b`, for reasons that no rule shows by itself.
    let grammars = [
        "S -> 'a' S 'b' S | 'b' S 'a' S |",
        "S -> 'a' B | 'b' A |\nA -> 'a' S | 'b' A A\nB -> 'b' S | 'a' B B",
    ];
    let [first, second] = grammars.map(|rules| parser_with(rules, Split::Chars));
    let comparison = first.compare(&second).max_length(10).run().unwrap();
    assert!(!comparison.differs() && !comparison.is_proved());
    assert_eq!(comparison.checked_length(), Some(10));

    let hurried = first.compare(&second).timeout(Duration::ZERO).run().unwrap();
    assert!(!hurried.differs() && hurried.checked_length() < Some(10));
}
