//! Grammars as they are typed from slides.

use cyk_forest::grammar::WarningKind::{Reading, Undefined};

use super::*;

#[test]
fn cuts_symbols_that_are_written_together() {
    let cases = [
        ("S → aSb | ε", "S -> 'a' S 'b' |"),
        ("S -> AB | ab\nA -> a\nB -> b", "S -> A B | 'a' 'b'; A -> 'a'; B -> 'b'"),
        ("S -> (S)S | λ", "S -> '(' S ')' S |"),
        ("S->0S1|01", "S -> '0' S '1' | '0' '1'"),
        ("S -> Sab | Se | eps", "S -> S 'a' 'b' | S 'e' |"),
        ("S -> iStS | iStSeS | a", "S -> 'i' S 't' S | 'i' S 't' S 'e' S | 'a'"),
        ("E -> E+E | E-E | (E) | id", "E -> E '+' E | E '-' E | '(' E ')' | 'id'"),
        ("E -> TE'\nE' -> +TE’ |\nT -> id", "E -> T E'; E' -> '+' T E' |; T -> 'id'"),
        (
            "S₀ -> aS_1b\nS_1 -> X1S₀ | c\nX1 -> x",
            "S₀ -> 'a' S_1 'b'; S_1 -> X1 S₀ | 'c'; X1 -> 'x'",
        ),
        ("S -> a S b | SS | c", "S -> 'a' S 'b' | S S | 'c'"),
        ("S -> aSa | a#a", "S -> 'a' S 'a' | 'a' '#' 'a'"),
    ];
    assert_reads(&cases, &[]);
}

#[test]
fn keeps_words_whole() {
    let cases = [
        (
            "S -> NP V\nNP -> Sam | I | N P\nN -> a\nP -> on\nV -> saw",
            "S -> NP V; NP -> 'Sam' | 'I' | N P; N -> 'a'; P -> 'on'; V -> 'saw'",
        ),
        (
            "S -> N V\nN -> Sam | I\nV -> don't | co-operate",
            "S -> N V; N -> 'Sam' | 'I'; V -> \"don't\" | 'co-operate'",
        ),
        ("S -> yes | no", "S -> 'yes' | 'no'"),
        ("S -> if S then S | id := NUM", "S -> 'if' S 'then' S | 'id' ':=' 'NUM'"),
        (
            "E -> E / E | E || E | f(E, E) | 3.14",
            "E -> E '/' E | E '||' E | 'f' '(' E ',' E ')' | '3.14'",
        ),
        ("arg-list -> (arg-list) | args", "arg-list -> '(' arg-list ')' | 'args'"),
        ("E -> λ x . E | x", "E -> 'λ' 'x' '.' E | 'x'"),
        ("E -> E+E | NUM", "E -> E '+' E | 'NUM'"),
    ];
    assert_reads(&cases, &[]);
}

#[test]
fn takes_the_layouts_of_slides() {
    let layouts = [
        "S -> aA | b\nA -> c",
        "S ⟶ aA\n  | b\nA --> c",
        "S → aA\n  → b\nA → c",
        "S -> aA |\n     b\nA -> c",
        "S -> aA \\\n | b\nA -> c",
        "S -> aA | b; A -> c",
        "S -> aA | b,A -> c",
        "S -> aA | b    A -> c",
        "1. S -> aA\n2. S -> b\n(3) A -> c",
        "S ::= aA | b\nA ::= c",
        "S = aA | b\nA = c",
        "# it's 'quoted'\nS -> aA | b # the start\n// more\nA -> c  # (2)",
    ];
    assert_reads(&layouts.map(|text| (text, "S -> 'a' A | 'b'; A -> 'c'")), &[]);
    assert_reads(&[("D -> 1 | 2 | ... | 5", "D -> '1' | '2' | '3' | '4' | '5'")], &[]);
    let weighted = read("S -> S S [0.25] | a [0.75]");
    assert_eq!(weighted.rules().map(|rule| rule.weight()).collect::<Vec<_>>(), [0.25, 0.75]);
}

#[test]
fn warns_where_there_are_two_readings() {
    let cases = [
        ("S -> a S b | ab", "S -> 'a' S 'b' | 'a' 'b'"),
        ("S -> ab | ba", "S -> 'a' 'b' | 'b' 'a'"),
        ("S -> aSb | pq", "S -> 'a' S 'b' | 'p' 'q'"),
        ("S -> AB\nAB -> x\nA -> a\nB -> b", "S -> AB; AB -> 'x'; A -> 'a'; B -> 'b'"),
        ("NP -> Det N\nN -> dog", "NP -> 'Det' N; N -> 'dog'"),
        ("S -> A* b\nA -> a", "S -> A '*' 'b'; A -> 'a'"),
        ("S -> S # S | a", "S -> S '#' S | 'a'"),
        ("A -> 0A1 | B\nB -> #", "A -> '0' A '1' | B; B -> '#'"),
        ("T -> T -> T | int", "T -> T '->' T | 'int'"),
        ("S -> aA;\nA -> b;", "S -> 'a' A; A -> 'b'"),
    ];
    for (text, rules) in cases {
        let grammar = read(text);
        assert_eq!(listed(&grammar), rules);
        assert_eq!(warnings(&grammar).first(), Some(&Reading), "{text}");
    }
    assert_reads(&[("S -> aB | c", "S -> 'a' B | 'c'")], &[Reading, Undefined]);
}

#[test]
fn refuses_what_is_no_rule() {
    let cases = [
        ("S -> a\nb A -> c", "2:1: a context-free rule has one name"),
        ("S -> a\nA b", "2:3: expected `->` after `A`"),
    ];
    assert_refuses(&Reader::new(), GrammarErrorKind::Syntax, &cases);
}
