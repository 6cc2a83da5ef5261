//! Grammars that `cyk convert` 0.1.0 wrote, and a tree as bytes. Every later release must read them
//! whole, so the files are never written again.

use cyk_forest::{Error, Grammar, Parser};

use crate::trees;

#[track_caller]
fn open(text: &str, rules: usize) -> Parser {
    let grammar: Grammar = text.parse().unwrap();
    assert_eq!(grammar.warnings(), []);
    assert_eq!(grammar.rules().len(), rules);
    Parser::new(&grammar).unwrap()
}

#[test]
fn a_normal_form_keeps_its_start_symbol_and_the_empty_word() {
    let parser = open(include_str!("stored/cnf.cfg"), 10);
    assert_eq!(trees(&parser.parse("").unwrap()), ["(S0)"]);
    assert_eq!(parser.parse("aabbab").unwrap().count().unwrap(), 1u32);
    assert!(parser.parse("aab").is_err());
}

#[test]
fn an_empty_language_stays_empty() {
    let parser = open(include_str!("stored/empty.cfg"), 1);
    assert!(parser.grammar().analyze(&Default::default()).unwrap().is_empty());
}

#[test]
fn weights_quotes_and_accents_are_kept() {
    let parser = open(include_str!("stored/weights.cfg"), 5);
    let tree = parser.parse("café 's chef").unwrap().tree().unwrap();
    assert_eq!(tree.to_string(), "(S (S café) 's (N_prime chef))");
    assert!((tree.log_weight() - (0.25 * 0.749999925 * 1e-7_f64).ln()).abs() < 1e-12);
}

#[test]
fn the_split_and_the_patterns_of_a_grammar_without_a_lexer_are_kept() {
    let parser = open(include_str!("stored/exact.cfg"), 11);
    for line in ["iD=  42\r\n", "N/A=7\r\n", "\"'=0\r\n"] {
        assert_eq!(parser.parse(line).unwrap().count().unwrap(), 1u32);
    }
    assert!(parser.parse("id =42\r\n").is_err());
}

#[test]
fn precedence_and_what_is_ignored_are_kept() {
    let parser = open(include_str!("stored/operators.cfg"), 6);
    let forest = parser.parse("1 - 2 ^ 3 - 4 # four").unwrap();
    assert_eq!(trees(&forest), ["(E (E (E 1) - (E_1 (E_2 2) ^ (E_1 3))) - (E_1 4))"]);
}

const DIFFERENCES: &str = "E -> left:E ~'-' right:E %as Minus [0.5] | /[0-9é]+/";

#[test]
fn a_tree_comes_back_from_its_bytes_although_the_rules_have_moved() {
    let parser = open(&format!("%start E\nOther -> 'x'\n{DIFFERENCES}"), 3);
    let tree = parser.tree_from_bytes(include_bytes!("stored/tree.bin")).unwrap();
    assert_eq!(tree.to_string(), "(Minus (E 1) (E é))");
    assert_eq!(tree.root().child("right").unwrap().place().to_string(), "2:1");
    assert_eq!(tree.log_weight(), 0.5f64.ln());
}

#[test]
fn bytes_that_are_damaged_or_of_another_grammar_are_refused() {
    let parser = open(DIFFERENCES, 2);
    let bytes = parser.parse("1 - 2").unwrap().tree().unwrap().to_bytes();
    let is_refused = |parser: &Parser, bytes: &[u8]| {
        matches!(parser.tree_from_bytes(bytes), Err(Error::BadBytes))
    };
    assert!(!is_refused(&parser, &bytes) && is_refused(&open("E -> '1' '-' '2'", 1), &bytes));
    for at in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 1;
        assert!(is_refused(&parser, &changed) && is_refused(&parser, &bytes[..at]));
    }
}
