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
