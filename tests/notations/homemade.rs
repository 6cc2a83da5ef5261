//! Grammars as people sketch them, with no tool to keep them to a standard.

use cyk_forest::grammar::WarningKind::{Reading, Undefined};

use super::*;

#[test]
fn names_in_capitals_are_terminals_where_little_is_derived_without_them() {
    let cases = [
        ("tree : tree DOT tree | LEAF ;", "tree -> tree 'DOT' tree | 'LEAF'"),
        ("all : | all one ;\none : KEY VAL ;", "all -> | all one; one -> 'KEY' 'VAL'"),
        (r#"call = "do", ARG, { ARG } ;"#, "call -> 'do' 'ARG' 'ARG'*"),
    ];
    assert_reads(&cases, &[Reading]);
    assert_language(&read("pipe ::= WORD | pipe '|' WORD"), &["WORD | WORD"], &["WORD WORD"]);
    assert_eq!(warnings(&read("S -> 'a' NP")), [Undefined]);
    let slip = "e : e '+' t | t ;\nt : t '*' 'n' | 'n' | '(' e ')' | NUN ;";
    assert_eq!(warnings(&read(slip)), [Undefined]);
}

#[test]
fn a_reading_that_had_to_be_chosen_is_told() {
    let cases = [
        ("s = 'a' (\n  | 'b'\n  | 'c'\n)", "s -> 'a' ('b' | 'c')"),
        ("s:\n  | 'b'\n  | 'c'", "s -> 'b' | 'c'"),
        ("s = 'a' + 'b' ;", "s -> 'a'+ 'b'"),
        ("S -> (0S1 | 1S0)*", "S -> ('0' S '1' | '1' S '0')*"),
        ("s = ID, ID ;\nID = [a-z]+ ;", "s -> ID ID; ID -> /[a-z]/+"),
        ("<s> ::= \"a<n>b\" <n>\n<n> ::= \"1\"", "s -> 'a<n>b' n; n -> '1'"),
        ("<s> ::= go | up\n   left\n   down", "s -> 'go' | 'up' 'left' 'down'"),
    ];
    for (text, rules) in cases {
        let grammar = read(text);
        assert_eq!(listed(&grammar), rules);
        assert!(warnings(&grammar).contains(&Reading), "{text}");
    }
}

#[test]
fn ordinary_files_are_not_refused() {
    let cases = [
        ("<n>→<d>│<n><d>\n<d>→0│1", "n -> d | n d; d -> '0' | '1'"),
        ("<s> ::= \"x\" <'s>\n<'s> ::= \"y\"", "s -> 'x' 's; 's -> 'y'"),
        ("Let G = ({S}, {a}, P, S), where P is\nS -> aS | a", "S -> 'a' S | 'a'"),
        ("<if> ::= if <x>\n<x> ::= 0 | 1", "if -> 'if' x; x -> '0' | '1'"),
        ("s = 'x' ; (* not \" *) \" yet *)", "s -> 'x'"),
        ("s = two words ;\ntwo\n words = 'x' ;", "s -> two words; two words -> 'x'"),
    ];
    for (text, rules) in cases {
        assert_eq!(listed(&read(text)), rules);
    }
    let grammar = read("s = 'x' | '(', { s-or-gap }, ')' ;");
    assert!(grammar.nonterminal("s-or-gap").is_some() && warnings(&grammar) == [Undefined]);
}

#[test]
fn a_grammar_for_another_tool_is_refused_by_its_name() {
    for (text, tool) in [
        ("@builtin \"number.ne\"\nsum -> int \"+\" int", "nearley"),
        ("grammar;\npub Bit: u8 = \"1\" => 1;", "LALRPOP"),
        ("Sum: Sum plus Sum | one;\n\nterminals\nplus: \"+\";", "parglare"),
        ("file = { SOI ~ \"a\"* ~ EOI }", "pest"),
        ("module.exports = grammar({ name: 'bits' });", "tree-sitter"),
    ] {
        let error = text.parse::<Grammar>().unwrap_err();
        assert_eq!(error.kind(), GrammarErrorKind::Unsupported);
        assert!(error.to_string().contains(tool), "{error}");
    }
}

#[test]
fn a_negated_class_leaves_out_both_cases() {
    let grammar = read("root ::= [^q]").ignoring_case();
    assert_language(&grammar, &["r", "R"], &["q", "Q"]);
}
