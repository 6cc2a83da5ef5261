//! Surprisal, and the probability of what comes next.

use cyk_forest::{Error, Parser, Split};
use proptest::prelude::*;

use crate::assert_near;
use crate::naive::words;
use crate::random::plain_rules;
use crate::support::{parser, parser_with, seeded};

fn bits(parser: &Parser, text: &str) -> Vec<f64> {
    let surprisal = parser.surprisal(text).unwrap();
    [surprisal.bits(), &[surprisal.end_bits()]].concat()
}

fn next(parser: &Parser, text: &str) -> Vec<(String, f64)> {
    let mut progress = parser.begin();
    assert!(progress.push(text).unwrap());
    let all = progress.probabilities().unwrap().into_iter();
    all.map(|(it, share)| (it.map_or("", |it| it.name()).to_owned(), share)).collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Together these two laws leave the weights of prefixes no freedom.
    #[test]
    fn prefixes_divide_their_weight_and_lead_to_that_of_each_sentence(rules in plain_rules()) {
        let parser = rules.parser();
        prop_assume!(parser.surprisal("").is_ok());
        let mut log_totals = Vec::new();
        for word in words(4) {
            let own = bits(&parser, &word);
            if own[..word.len()].iter().all(|it| it.is_finite()) && !own[0].is_nan() {
                let longer = ["a", "b"].map(|it| bits(&parser, &format!("{word}{it}"))[word.len()]);
                let shares = [longer[0], longer[1], own[word.len()]].map(|it| (-it).exp2());
                assert_near([shares.iter().sum()], &[1.0], 1e-7);
                for (terminal, share) in next(&parser, &word) {
                    let index = ["a", "b", ""].iter().position(|it| *it == terminal).unwrap();
                    assert_near([share], &[shares[index]], 1e-7);
                }
            }
            if let Ok(forest) = parser.parse(&word) {
                log_totals.push(forest.log_total().unwrap() + own.iter().sum::<f64>() * 2f64.ln());
            }
        }
        prop_assert!(log_totals.iter().all(|it| (it - log_totals[0]).abs() < 1e-7), "{:?}", log_totals);
    }
}

#[test]
fn operators_and_precedence_count_as_written() {
    // `a`, `a b` and `a c` weigh 1 each, and `d` does too.
    assert_near(
        bits(&parser("S -> 'a' ('b' | 'c')? | 'd'"), "a b"),
        &[(4f64 / 3.0).log2(), 3f64.log2(), 0.0],
        1e-9,
    );
    // Each length has just one tree, so this is a coin for each `+`.
    let sums = parser("%left '+'\nE -> E '+' E [0.5] | 'n' [1]");
    assert_near(bits(&sums, "n + n"), &[0.0, 1.0, 0.0, 1.0], 1e-9);
}

#[test]
fn a_grammar_at_the_edge_of_diverging_has_surprisals_and_one_past_it_has_none() {
    assert_near(bits(&parser("S -> S S [0.5] | 'a' [0.5]"), "a a"), &[0.0, 1.0, 2.0], 1e-5);
    for rules in ["S -> S S [0.5] | 'a' [0.6]", "S -> 'a'+ [0.1]", "S -> S | 'a'"] {
        assert_eq!(parser(rules).surprisal("a").unwrap_err(), Error::Diverges, "{rules}");
    }
    assert_near(
        bits(&parser("S -> 'a' [0.5]\nLost -> Lost Lost [3] | 'b' [3]"), "a"),
        &[0.0; 2],
        0.0,
    );
}

#[test]
fn a_long_sentence_does_not_underflow() {
    let parser = parser("S -> 'a' S [0.0009765625] | 'b' [0.9990234375]");
    let all = bits(&parser, &("a ".repeat(5000) + "b"));
    assert_near(all[..5000].iter().copied(), &[10.0; 5000], 1e-9);
}

#[test]
fn without_a_lexer_a_terminal_counts_at_its_first_character() {
    let parser = parser_with("S -> 'ab' 'c' [1] | 'x' [3]", Split::Exact);
    assert_near(bits(&parser, "abc"), &[2.0, 0.0, 0.0, 0.0], 1e-9);
}

#[test]
fn a_word_that_has_begun_competes_with_what_follows_the_whole_one() {
    let rules = "S -> 'do' [1] | 'dog' [2] | 'door' [4] | 'do' 'it' [1] | 'x' [8]";
    let expected = [("door", 0.5), ("dog", 0.25), ("", 0.125), ("it", 0.125)];
    for split in [Split::Auto, Split::Words, Split::Exact] {
        assert_eq!(
            next(&parser_with(rules, split), "do"),
            expected.map(|it| (it.0.to_owned(), it.1))
        );
    }
}

#[test]
fn an_open_line_is_not_closed_to_tell_what_comes_next() {
    let parser = parser("%indent NL IN OUT\nS -> 'a' NL [3] | 'a' 'b' NL [1]");
    assert_eq!(next(&parser, "a "), [("NL".to_owned(), 0.75), ("b".to_owned(), 0.25)]);
}
