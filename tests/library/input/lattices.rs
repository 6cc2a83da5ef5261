//! The user's own tokens.

use cyk_forest::grammar::TerminalId;
use cyk_forest::{Error, Lattice, ParseError, Parser};

use crate::support::parser;

fn id(parser: &Parser, name: &str) -> TerminalId {
    parser.grammar().terminal(name).unwrap().terminal_id().unwrap()
}

#[test]
fn a_rejection_points_into_the_source_even_at_a_token_that_no_rule_uses() {
    let parser = parser("%token WORD STRAY\n%%\ns : WORD WORD ;");
    let mut lattice = Lattice::new("中文\r\n??");
    for bytes in [0..3, 3..6, 8..9, 9..10] {
        lattice.token(bytes);
    }
    lattice.edge(0..2, id(&parser, "WORD"), 0.5).edge(2..4, id(&parser, "STRAY"), 1.0);
    let Err(ParseError::Rejected(rejection)) = parser.parse(&lattice) else { panic!() };
    assert_eq!(rejection.to_string(), "2:1: expected 'WORD', found '?'");
}

#[test]
fn a_leaf_without_text_shows_its_terminal() {
    let parser = parser("S -> 'ice' 'cream' | 'I' 'scream'");
    let mut lattice = Lattice::new("");
    (0..3).for_each(|_| _ = lattice.token(0..0));
    for (span, word, weight) in
        [(0..2, "ice", 0.4), (2..3, "cream", 1.0), (0..1, "I", 0.6), (1..3, "scream", 1.0)]
    {
        lattice.edge(span, id(&parser, word), weight);
    }
    let best = parser.parse(&lattice).unwrap().into_best().unwrap();
    assert_eq!(
        Vec::from_iter(best.map(|tree| tree.unwrap().to_string())),
        ["(S I scream)", "(S ice cream)"]
    );
}

#[test]
fn a_bad_lattice_is_an_error() {
    let (parser, other) = (parser("S -> 'a'"), parser("S -> 'a'"));
    let error = |second, span, terminal, weight| {
        let mut lattice = Lattice::new("aé");
        lattice.token(0..1);
        lattice.token(second);
        parser.tokenize(&*lattice.edge(span, terminal, weight)).unwrap_err()
    };
    let a = id(&parser, "a");
    for bytes in [0..1, 1..2, 1..4] {
        assert!(matches!(error(bytes, 0..1, a, 1.0), Error::BadToken { position: 1, .. }));
    }
    for span in [1..1, 1..3, usize::MAX - 1..usize::MAX] {
        assert!(matches!(error(1..3, span, a, 1.0), Error::BadEdge { .. }));
    }
    assert!(matches!(error(1..3, 0..1, a, -0.5), Error::BadWeight { .. }));
    assert_eq!(error(1..3, 0..1, id(&other, "a"), 1.0), Error::ForeignTokens);
}
