//! Users' text stays text, in every format.

use crate::run::{cyk, json};

const NASTY: &str = "\u{1b}[31m\u{9b}\u{202e}";

#[test]
fn no_control_character_is_printed_raw() {
    let grammar = "S -> S S | /[^ ]+/";
    let text = format!("{NASTY} x{NASTY} y");
    let literal = "S -> S S | 'x\u{202e}\u{9b}' | Undefined | 'a long enough terminal'";
    let cases: [&[&str]; 18] = [
        &["parse", grammar, &text],
        &["parse", grammar, &text, "--json"],
        &["parse", grammar, &text, "--format", "tree"],
        &["parse", grammar, &text, "--format", "derivation"],
        &["parse", grammar, &text, "--format", "latex"],
        &["dot", grammar, &text],
        &["dot", grammar, &text, "--view", "chart"],
        &["table", grammar, &text, "--pointers"],
        &["find", grammar, &text],
        &["explain", grammar, &text],
        &["check", "S -> 'a'", &text],
        &["check", "S -> 'a'", "--input", NASTY],
        &["check", "S -> 'a'", "a", "--start", NASTY],
        &["check", "S -> 'a'", "a", NASTY],
        &["ambiguous", literal],
        &["generate", literal],
        &["analyze", literal],
        &["dot", grammar, &text, "--focus", "\u{9b}@0..1"],
    ];
    for arguments in cases {
        let done = cyk(arguments);
        let all = done.out + &done.err;
        assert!(!all.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{arguments:?}: {all:?}");
        assert!(all.contains("9b"), "{arguments:?} does not show it at all: {all}");
    }
}

#[test]
fn json_gives_the_text_back() {
    let text = format!("\"\\{NASTY}😀");
    assert_eq!(json(&["parse", "S -> /.+/", &text])["trees"][0]["children"][0]["text"], text);
}

#[test]
fn brackets_keep_each_leaf_one_word() {
    let tree = cyk(&["parse", "S -> /(?s)./+", "( )\n\\", "--split", "exact"]);
    tree.prints(0, "(S \\( \\u{20} \\) \\n \\ )\n");
}

#[test]
fn latex_gets_no_command_from_the_text() {
    let text = r"\input{x}%$]";
    let escaped = r"\textbackslash{}input\{x\}\%\${]}";
    for name in ["parse", "table"] {
        let latex = cyk(&[name, "S -> /.+/", text, "--format", "latex"]).out;
        assert!(latex.contains(escaped), "{latex}");
    }
}

#[test]
fn wide_characters_keep_the_table_aligned() {
    let table = cyk(&["table", "文 -> 名詞 名詞\n名詞 -> '猫'", "猫 猫"]).out;
    let expected = [
        "  ┌──────┐",
        "2 │  文  │",
        "  ├──────┼──────┐",
        "1 │ 名詞 │ 名詞 │",
        "  └──────┴──────┘",
        "     猫     猫",
    ];
    assert_eq!(Vec::from_iter(table.lines().take(6)), expected);
}
