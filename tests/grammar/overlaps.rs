//! Rules that match the same children, and rules that keep their numbers when written.

use cyk_forest::grammar::{Rule, WarningKind};
use cyk_forest::rand::{SeedableRng, rngs::ChaCha8Rng};
use cyk_forest::{Grammar, Notation, Parser};

use crate::support::{parser, read};

fn overlaps(text: &str) -> usize {
    read(text).warnings().iter().filter(|warning| warning.kind() == WarningKind::Overlap).count()
}

#[test]
fn rules_that_overlap_through_operators_are_warned_of() {
    let grammar = read("NP -> 'the'? 'dog' [0.6]\n | 'dog' [0.4]");
    let warning = &grammar.warnings()[0];
    assert_eq!((warning.kind(), warning.place().unwrap().line()), (WarningKind::Overlap, 2));
    assert!(warning.message().contains("`NP -> 'the'? 'dog'`"), "{warning}");
    assert_eq!(overlaps("S -> 'a'* | 'b'* | ('a' | 'c') 'a'"), 2);
    assert_eq!(overlaps("S -> 'a'+ | 'a'+ 'b' | 'b'?\nT -> 'a'"), 0);
    assert_eq!(overlaps("S -> ('a'{9000}){9000} | 'b'\nT -> 'a'? | 'a'"), 1);
}

#[test]
fn a_node_has_the_weight_of_all_rules_that_match_it() {
    let parser = parser("NP -> 'the'? 'dog' [0.5] | 'dog' [0.25]");
    for (text, length, weight) in [("dog", 1, 0.75), ("the dog", 2, 0.5)] {
        let slice = parser.generator().unwrap().of_length(length).unwrap();
        let sampled = slice.sample(&mut ChaCha8Rng::seed_from_u64(1)).unwrap().unwrap();
        for tree in [parser.parse(text).unwrap().tree().unwrap(), sampled] {
            assert_eq!(tree.root().rule().map(Rule::weight), Some(weight));
            assert_eq!(tree.root().rule(), parser.grammar().rules().next());
        }
        let table = parser.table(text).unwrap();
        assert_eq!(table.cell(0..length).back_pointers().next().unwrap().rule().weight(), weight);
    }
}

#[test]
fn writing_a_grammar_keeps_the_numbers_of_its_rules() {
    let grammar = read("S -> A\nA -> 'a'\nS -> B | 'c'\nB -> 'b'");
    assert_eq!(grammar.to_string(), "%start S\nS -> A\nA -> 'a'\nS -> B | 'c'\nB -> 'b'\n");

    // The first two rules differ only in an empty group, which is not written.
    let grammar = read("S -> 'a'? | 'a'? () | 'b'");
    let again: Grammar = grammar.to_string().parse().unwrap();
    for grammar in [grammar, again] {
        let parser = Parser::new(&grammar).unwrap();
        assert_eq!(parser.parse("b").unwrap().tree().unwrap().root().rule().unwrap().index(), 2);
        assert_eq!(parser.parse("a").unwrap().count().unwrap(), 1u32);
    }
}

#[test]
fn the_librarys_messages_do_not_speak_of_the_command() {
    let error = "S -> 'a' (".parse::<Grammar>().unwrap_err().to_string();
    let guess = read("S -> a S b | ab").warnings()[0].to_string();
    let forest = parser("E -> E '+' E | 'n'").parse("n+n+n").unwrap();
    let advice = forest.explain().unwrap()[0].advice(Notation::Bnf).unwrap().text().to_owned();
    for message in [error, guess, advice] {
        assert!(!message.contains("--") && !message.contains("cyk"), "{message}");
    }
}
