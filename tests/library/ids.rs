//! What belongs to one grammar or forest is never taken for another's.

use cyk_forest::grammar::{Analysis, TerminalId};
use cyk_forest::language::{Generator, Slice};
use cyk_forest::{Chart, Error, Forest, Grammar, GrammarError, ParseError, Parser, Tokens, Tree};

use crate::support::{parser, read};

const TEXT: &str = "S -> 'a' B\nB -> 'b'";

fn ids(grammar: &Grammar) -> Vec<TerminalId> {
    grammar.terminals().map(|terminal| terminal.terminal_id().unwrap()).collect()
}

#[test]
fn ids_and_tokens_of_a_twin_grammar_are_refused() {
    let (one, twin) = (parser(TEXT), parser(TEXT));
    assert!(one.parse(ids(one.grammar())).is_ok());
    assert_eq!(twin.recognize(ids(one.grammar())).unwrap_err(), Error::ForeignTokens);
    assert_eq!(twin.recognize(one.tokenize("a b").unwrap()).unwrap_err(), Error::ForeignTokens);
}

#[test]
fn ids_outlast_a_change_of_start_symbol() {
    let whole = read(TEXT);
    let part = Parser::new(&whole.with_start("B").unwrap()).unwrap();
    assert_eq!(part.parse(&ids(&whole)[1..]).unwrap().tree().unwrap().to_string(), "(B b)");
}

#[test]
fn the_parts_of_twins_are_not_equal() {
    let (one, twin) = (parser(TEXT), parser(TEXT));
    assert_ne!(one.grammar().start(), twin.grammar().start());
    assert_ne!(one.grammar().rules().next(), twin.grammar().rules().next());
    let [first, again, other] = [&one, &one, &twin].map(|parser| parser.parse("a b").unwrap());
    assert_ne!(first.root(), again.root());
    assert_eq!(first.tree(), again.tree());
    assert_ne!(first.tree(), other.tree());
}

#[test]
#[should_panic(expected = "the node is from another parse")]
fn the_share_of_a_foreign_node_panics() {
    let parser = parser(TEXT);
    let (one, other) = (parser.parse("a b").unwrap(), parser.parse("a b").unwrap());
    one.shares().unwrap().of(other.root());
}

#[test]
#[should_panic(expected = "no such span")]
fn a_cell_past_the_sentence_panics() {
    parser(TEXT).table("a b").unwrap().cell(1..3);
}

/// Losing one of these bounds would break users' builds.
const _: () = {
    const fn is_shareable<T: Send + Sync + Clone>() {}
    const fn is_error<T: std::error::Error + Send + Sync + 'static>() {}
    is_shareable::<(Grammar, Parser, Tokens, Chart, Forest, Tree, Generator, Slice, Analysis)>();
    is_error::<Error>();
    is_error::<GrammarError>();
    is_error::<ParseError>();
};
