//! How a rejection is put into words.

use cyk_forest::{Rejection, Split};

use crate::support::parser_with;

fn rejection(grammar: &str, split: Split, text: &str) -> Rejection {
    parser_with(grammar, split).recognize(text).unwrap().rejection().unwrap().clone()
}

#[test]
fn single_characters_join_into_ranges_in_the_exact_split_alone() {
    let grammar = "S -> '0' | '1' | '2' | '3' | 'x' | 'y' | 'if'";
    let message = |split| rejection(grammar, split, "?").to_string();
    assert!(
        message(Split::Exact).contains("expected 'if', [0-3], 'x' or 'y'"),
        "{}",
        message(Split::Exact)
    );
    assert!(message(Split::Words).contains("expected '0', '1', '2', '3', 'if', 'x' or 'y'"));
}

#[test]
fn a_long_list_of_choices_is_cut_short() {
    let message = |terminals: usize| {
        let rules = (10..10 + terminals).map(|n| format!("S -> 'w{n}'\n")).collect::<String>();
        rejection(&rules, Split::Words, "").to_string()
    };
    let first_cut = (1..80).map(message).find(|message| message.contains("more")).unwrap();
    assert!(first_cut.contains(" or 2 more"), "{first_cut}");
}

#[test]
fn each_hint_comes_only_when_it_is_true() {
    let hint = |grammar, split, text| rejection(grammar, split, text).hint().unwrap_or_default();
    assert!(hint("S -> 'a' 'b'", Split::Exact, "ab\n").contains("last newline"));
    assert!(hint("S -> 'a' | 'a' /\\n/ 'b'", Split::Exact, "a\n").contains("last newline"));
    assert_eq!(hint("S -> 'a' 'b'", Split::Exact, "a\n"), "");
    assert!(hint("S -> 'a' ' ' 'b'", Split::Words, "a b").contains("white space"));
    assert!(hint("S -> 'a' 'telescope'", Split::Words, "a telscope").contains("'telescope'?"));
    assert!(hint("S -> S 'a'", Split::Words, "a").contains("no sentence at all"));
    assert_eq!(hint("S -> | S S", Split::Words, "a"), "");
    assert_eq!(hint("S -> 'b'", Split::Words, ""), "");
}

/// Sixteen operators, and as many ways to begin a value.
fn with_long_lists() -> String {
    let many =
        |stem: &str| Vec::from_iter(('a'..='p').map(|it| format!("'{stem}{it}'"))).join(" | ");
    let (operators, atoms) = (many("o"), many("v"));
    format!("S -> ('let' Value 'stop')+\nValue -> Atom (({operators}) Atom)*\nAtom -> {atoms}")
}

#[test]
fn a_rejection_puts_first_what_lets_the_text_go_on() {
    let rejection = rejection(&with_long_lists(), Split::Words, "let va let vb stop");
    assert!(rejection.to_string().starts_with("1:8: expected 'stop', 'oa', "), "{rejection}");
    assert_eq!(rejection.expected().len(), 17);
    assert_eq!(rejection.fix().unwrap().to_string(), "1:8: insert 'stop'");
}

#[test]
fn a_rejection_names_a_nonterminal_for_its_many_first_terminals() {
    let message = |text| rejection(&with_long_lists(), Split::Words, text).to_string();
    assert_eq!(message("let stop"), "1:5: expected Value, found 'stop'");
    assert_eq!(message("let va oa"), "1:10: expected Atom, found the end");
}

#[test]
fn there_is_no_fix_if_it_takes_two_edits() {
    assert_eq!(rejection(&with_long_lists(), Split::Words, "let va let vb").fix(), None);
}
