//! The search for ambiguous sentences.

use std::collections::BTreeMap;

use cyk_forest::language::{Finding, Proof};
use cyk_forest::notation::Reader;
use cyk_forest::{Notation, Parser, Split};
use proptest::prelude::*;

use crate::naive::{Naive, words};
use crate::random::plain_rules;
use crate::support::{parser, parser_with, seeded};
use crate::{regular_rules, sequences};

fn findings(parser: &Parser, max_length: usize) -> Vec<Finding> {
    let mut search = parser.search_ambiguity().max_length(max_length);
    let all = search.by_ref().map(Result::unwrap).collect();
    assert_eq!(search.checked_length(), Some(max_length));
    all
}

fn texts(parser: &Parser, max_length: usize) -> Vec<String> {
    findings(parser, max_length).iter().map(|finding| finding.tokens().text().to_owned()).collect()
}

/// The length of a shortest ambiguous string of these tokens, by parsing each.
fn shortest(parser: &Parser, tokens: &[&str], separator: &str, most: usize) -> Option<usize> {
    let is_ambiguous = |words: &Vec<&str>| {
        parser.parse(words.join(separator)).is_ok_and(|forest| forest.is_ambiguous())
    };
    (0..=most).find(|&length| sequences(tokens, length).iter().any(is_ambiguous))
}

fn first_length(parser: &Parser, max_length: usize) -> Option<usize> {
    findings(parser, max_length).first().map(|finding| finding.tokens().len())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn each_cause_comes_once_with_a_shortest_sentence(rules in plain_rules()) {
        // By nonterminal and pair of right-hand sides: the length of the shortest sentence.
        let mut expected = BTreeMap::new();
        for word in words(5) {
            let naive = Naive::new(&rules, &word);
            for node in naive.descendants(naive.root).into_iter().chain([naive.root]) {
                let rhs = |(children, _): &(Vec<(char, _, _)>, _)| children.iter().map(|c| c.0).collect();
                let sides: Vec<String> = naive.alternatives(node).iter().map(rhs).collect();
                for (at, one) in sides.iter().enumerate() {
                    for other in &sides[..at] {
                        let cause = (node.0.to_string(), one.min(other).clone(), one.max(other).clone());
                        expected.entry(cause).or_insert(word.len());
                    }
                }
            }
        }

        let findings = findings(&rules.parser(), 5);
        prop_assert!(findings.is_sorted_by_key(|finding| finding.tokens().len()));
        prop_assert_eq!(findings.len(), expected.len());
        for finding in findings {
            let lhs = finding.rules()[0].lhs();
            let mut sides = finding.rules().map(|r| r.rhs().map(|s| s.name()).collect::<String>());
            sides.sort();
            let [one, other] = sides;
            let length = expected.remove(&(lhs.name().to_owned(), one, other));
            prop_assert_eq!(length, Some(finding.tokens().len()));
            let mut nodes = finding.forest().nodes()?.filter(|node| node.is_ambiguous());
            prop_assert!(nodes.any(|node| node.symbol() == lhs && node.span() == finding.span()));
        }
    }

    #[test]
    fn regular_rules_agree_with_brute_force(grammar in regular_rules(&["'a'", "'b'", "'c'"])) {
        let parser = parser(&grammar);
        prop_assert_eq!(first_length(&parser, 4), shortest(&parser, &["a", "b", "c"], " ", 4));
    }

    #[test]
    fn tokens_that_tie_agree_with_brute_force(
        grammar in regular_rules(&["'ab'", "'b'", "/a+/", "/aaa|[ab]/", "/a*bb?/"])
    ) {
        let parser = parser_with(&grammar, Split::Words);
        let tokens = ["ab", "b", "a", "aa", "bb"];
        prop_assert_eq!(first_length(&parser, 3), shortest(&parser, &tokens, " ", 3));
    }

    #[test]
    fn the_search_by_conflict_agrees_with_the_table(
        grammar in regular_rules(&["'a'", "'b'", "'c'", "/[bc]/"])
    ) {
        let parser = parser_with(&grammar, Split::Words);
        let search = parser.search_ambiguity().max_length(6).by_conflict();
        let lengths = search.map(|finding| finding.unwrap().tokens().len());
        prop_assert_eq!(lengths.min(), first_length(&parser, 6));
    }

    #[test]
    fn characters_agree_with_brute_force(
        grammar in regular_rules(&["'ab'", "'c'", "/[bc]/", "/(ab)*/", "/a+c|bb/", "'bca'"])
    ) {
        let parser = parser_with(&grammar, Split::Exact);
        prop_assert_eq!(first_length(&parser, 5), shortest(&parser, &["a", "b", "c"], "", 5));
    }
}

#[test]
fn a_dangling_else_is_found_in_its_shortest_context() {
    let grammar =
        "P -> 'begin' S 'end'\nS -> 'if' C S | 'if' C S 'else' S | 'go'\nC -> 'x' | C '!'";
    let parser = parser(grammar);
    let mut lengths = Vec::new();
    let mut search = parser.search_ambiguity().on_progress(|length| lengths.push(length));
    let finding = search.next().unwrap().unwrap();
    assert_eq!(finding.tokens().text(), "begin if x if x go else go end");
    assert_eq!(finding.span(), 1..8);
    assert_eq!(search.checked_length(), Some(8));
    drop(search);
    assert_eq!(lengths, [2, 3, 4, 5, 6, 7, 8]);
    assert!(findings(&parser, 8).is_empty());
}

#[test]
fn precedence_removes_the_causes_that_it_settles() {
    let rules = "E -> E '+' E | E '*' E | 'n'";
    assert_eq!(texts(&parser(rules), 9), ["n + n + n", "n + n * n", "n * n * n"]);
    assert_eq!(texts(&parser(&format!("%left '+'\n%precedence '*'\n{rules}")), 9), ["n * n * n"]);
    assert!(texts(&parser(&format!("%left '+'\n%left '*'\n{rules}")), 30).is_empty());
}

#[test]
fn far_more_sentences_are_cleared_than_could_be_listed() {
    let layered = "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | 'n' | 'x'";
    // No fixed look-ahead tells `A` from `B`.
    let grammar = format!("S -> A E '.' | B E '!'\nA -> '>'\nB -> '>'\n{layered}");
    assert!(findings(&parser(&grammar), 41).is_empty());
}

#[test]
fn a_deterministic_grammar_is_cleared_to_any_length() {
    let brackets = "S -> ('(' S ')' | '[' S ']' | '<' S '>' | /[a-z]/)*";
    assert!(findings(&parser(brackets), usize::MAX).is_empty());
    let assignments = "S -> L '=' R | R\nL -> '*' R | 'id' | '(' S ')'\nR -> L";
    for split in [Split::Auto, Split::Exact] {
        assert!(findings(&parser_with(assignments, split), usize::MAX).is_empty());
    }
}

#[test]
fn repeats_that_begin_at_different_places_are_not_taken_for_one() {
    assert_eq!(texts(&parser("S -> 'a'+ (S 'b' | 'c')"), 9), ["a a a c b"]);
}

#[test]
fn a_finite_language_is_cleared_to_any_length() {
    for grammar in ["S -> 'a' 'b'? | 'c'", "S -> S", "S -> A\nA -> 'a' | B\nB -> B 'b'"] {
        assert!(findings(&parser(grammar), usize::MAX).is_empty());
    }
}

#[test]
fn patterns_overlap_wherever_some_text_matches_both() {
    assert_eq!(texts(&parser("S -> /[a-f0-9]{4}/ | /c.*7/"), 1), ["caa7"]);
    assert!(texts(&parser("S -> /[a-f]+/ | /.*7/"), 1).is_empty());
    assert_eq!(texts(&parser("S -> S S | /[a-z]+/ | 'a' '!'"), 3), ["b b b"]);
}

#[test]
fn caseless_strings_overlap_classes() {
    let grammar =
        Reader::new().notation(Notation::Abnf).read("s = \"ok\" / %x41-5A %x6B\n").unwrap();
    assert_eq!(texts(&Parser::new(&grammar).unwrap(), 2), ["Ok"]);
}

#[test]
fn no_length_is_claimed_past_an_overlap_that_the_parser_denies() {
    // `a` is no word before a boundary here, but `-` is.
    let parser = parser_with(r"S -> /[a-]\b/ 'x' | /[a-]/ 'x'", Split::Exact);
    assert!(parser.parse("-x").unwrap().is_ambiguous());
    let mut search = parser.search_ambiguity();
    assert!(search.next().is_none());
    assert_eq!(search.checked_length(), Some(1));
}

#[test]
fn a_proof_names_its_reason() {
    let cases = [
        ("S -> S S 'a'", Some(Proof::NoSentence)),
        ("S -> S 'a' | 'b'", Some(Proof::NoConflict)),
        ("%left '+'\nE -> E '+' E | 'n'", Some(Proof::Resolved)),
        ("S -> (A 'x' 'y' | B 'x' 'z')+\nA -> 'a'\nB -> 'a'", Some(Proof::HarmlessConflicts)),
        ("S -> 'a' S 'a' | 'b' S 'b' |", None),
    ];
    for (grammar, proof) in cases {
        let mut search = parser(grammar).search_ambiguity().max_length(10);
        assert!(search.next().is_none());
        assert_eq!(search.proof(), proof, "{grammar}");
    }
    let mut search = parser_with("S -> 'ab' 'c' | 'a' 'bd'", Split::Exact).search_ambiguity();
    assert!(search.next().is_none());
    assert_eq!(search.proof(), Some(Proof::Finite));
}

#[test]
fn a_conflict_without_an_example_says_how_far_it_was_checked() {
    let parser = parser("S -> 'a' S 'b' | A\nA -> 'a'{6} 'b'{6} |");
    let mut search = parser.search_ambiguity().max_length(11).by_conflict();
    assert!(search.next().is_none());
    let open = search.conflicts().iter().filter(|conflict| !conflict.is_harmless());
    assert_eq!(open.map(|conflict| conflict.checked_length()).min(), Some(Some(11)));
    let finding = parser.search_ambiguity().by_conflict().next().unwrap().unwrap();
    assert_eq!((finding.tokens().len(), finding.is_shortest()), (12, true));
}

#[test]
fn an_ambiguity_is_found_beyond_where_the_table_stalls() {
    // The palindromes of eight letters fill the table, and their conflicts are never cleared.
    let mirrors: String = ('a'..='h').map(|letter| format!(" | '{letter}' P '{letter}'")).collect();
    let parser = parser(&format!("S -> P | 'go'{{40}} E\nE -> E '+' E | 'n'\nP ->{mirrors}"));
    let finding = parser.search_ambiguity().max_length(50).next().unwrap().unwrap();
    assert_eq!((finding.span(), finding.is_shortest()), (40..45, false));
}

#[test]
fn the_start_of_an_example_is_one_that_precedence_allows() {
    // The shortest `A` is `a`, which may not be reduced before `x`.
    let grammar = "%left 'a'\n%left 'x'\nS -> A 'x' E\nA -> 'a' | 'a' 'x' 'y'\nE -> E E | 'n'";
    let finding = parser(grammar).search_ambiguity().by_conflict().next().unwrap().unwrap();
    assert_eq!(finding.tokens().text(), "a x y x n n n");
}

#[test]
fn a_search_by_conflict_ends_where_precedence_leaves_few_sentences() {
    let text = "%right 'x'\n%%\ntop: many top 'x' | 'y' %prec 'x';\nmany: many many | 'y' many | 'x' | %prec 'x';";
    let mut search = parser(text).search_ambiguity().by_conflict();
    assert!(search.next().is_none() && !search.conflicts().is_empty());
    assert!(search.is_proved());
}
