//! The native notation.

use cyk_forest::grammar::GrammarErrorKind::{Pattern, Syntax, Unsupported, Weight};
use cyk_forest::{Notation, Parser};

use super::*;

#[test]
fn reads_what_nltk_reads() {
    let cases = [
        ("S -> 'a' S | \"'\" |", "S -> 'a' S | \"'\" |"),
        ("S->A'b'|'\\'\nA->'#' # note", "S -> A 'b' | '\\'; A -> '#'"),
        ("S -> 'a' \\\n 'b'\n# note\n\n  | 'c'", "S -> 'a' 'b' | 'c'"),
        (
            "S/NP -> NP^<S>\nNP^<S> -> -LRB-\n-LRB- -> '('",
            "S/NP -> NP^<S>; NP^<S> -> -LRB-; -LRB- -> '('",
        ),
        ("S -> /A /B\n/A -> 'a'\n/B -> 'b'", "S -> /A /B; /A -> 'a'; /B -> 'b'"),
    ];
    assert_reads(&cases, &[]);
    assert_eq!(read("% start B\nA -> 'a'\nB -> A").start().name(), "B");
}

#[test]
fn reads_operators_groups_and_patterns() {
    let cases = [
        ("S -> 'a'? 'b'* 'c'+", "S -> 'a'? 'b'* 'c'+"),
        ("S -> 'a'{2} 'b'{2,} 'c'{2,3} 'd'{,3}", "S -> 'a'{2} 'b'{2,} 'c'{2,3} 'd'{0,3}"),
        ("S -> ('a' |\n 'b' 'c' | )* () ''", "S -> ('a' | 'b' 'c' | )*"),
        ("S -> /a\\/b|#/ / +/", "S -> /a\\/b|#/ / +/"),
        ("S -> '('S')' E'\nE' -> 'x' | ε", "S -> '(' S ')' E'; E' -> 'x' |"),
    ];
    assert_reads(&cases, &[]);
}

#[test]
fn reads_weights_and_precedence_in_either_order() {
    let grammar = read(
        "%left '-' /[+]/\n%right NEG\n\
         E -> E '-' E [0.25] | '-' E %prec NEG [1e-3] | '!' E [2] %prec NEG | 'n'[.5]",
    );
    assert_eq!(
        grammar.rules().map(|rule| rule.weight()).collect::<Vec<_>>(),
        [0.25, 1e-3, 2.0, 0.5]
    );
    let count = |grammar| Parser::new(grammar).unwrap().parse("-n-!n-n").unwrap().count().unwrap();
    assert_eq!(count(&grammar), 1u32);
    assert_ne!(count(&grammar.without_precedence()), 1u32);
}

#[test]
fn ignores_comments_in_the_input() {
    assert_language(&read("%ignore /#.*/\nS -> 'a'+"), &["a # b\na"], &["a b"]);
}

#[test]
fn places_count_characters_and_any_line_end() {
    let grammar = read("S -> 'é' | A\r\nA -> 'a'\rA ->   'b'\n");
    let places: Vec<_> = grammar.rules().map(|rule| rule.place().unwrap().to_string()).collect();
    assert_eq!(places, ["1:6", "1:12", "2:6", "3:8"]);
}

#[test]
fn errors_name_place_and_cause() {
    let reader = Reader::new().notation(Notation::Cfg);
    let syntax = [
        ("S -> A\nA -> 'a\n", "2:6: this quote is never closed"),
        ("S -> ('a'", "1:6: this `(` is never closed"),
        ("S -> 'a')", "1:9: this `)` closes nothing"),
        ("S 'a'", "1:3: expected `->` after `S`"),
        ("S -> 'a' + 'b'", "1:10: expected a name"),
        ("S -> 'a'{3,2}", "1:9: a repeat of at least 3"),
        ("S -> 'a' [x]", "1:10: this is not a weight"),
        ("%begin S", "1:1: `%begin` is not a directive"),
        ("%left\nS -> 'a'", "1:6: expected a terminal or a name"),
    ];
    assert_refuses(&reader, Syntax, &syntax);
    assert_refuses(&reader, Weight, &[("S -> 'a' [-0.5]", "1:10"), ("S -> 'a' [inf]", "1:10")]);
    assert_refuses(&Reader::new(), Pattern, &[("S -> 'x' /[a-/", "1:10: bad pattern")]);
}

#[test]
fn feature_grammars_are_refused_by_name() {
    let cases = [
        ("S -> NP[NUM=?n] 'runs'", "1:8: this is an NLTK feature grammar"),
        ("% start S\nS[-INV] -> NP VP", "2:2: this is an NLTK feature grammar"),
        ("S -> NP[NUM=?n] VP[NUM=?n]", "1:6: this is an NLTK feature grammar"),
        ("NP[NUM=sg] -> N", "1:1: this is an NLTK feature grammar"),
    ];
    assert_refuses(&Reader::new(), Unsupported, &cases);
}
