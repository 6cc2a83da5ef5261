//! The options that change how text becomes tokens.

use serde_json::json;

use crate::run::{command, cyk, feed, json};

#[test]
fn bytes_are_read_as_they_are() {
    let grammar = "text = %xFF *%x80-BF";
    let run = |source, input: &[u8]| {
        feed(&mut command(&["count", grammar, "--split", "bytes", source, "-"]), input)
    };
    run("--input", b"\xFF\x80\xBF").prints(0, "1\n");
    run("--input", "\u{FF}".as_bytes()).prints(1, "0\n");
    run("--lines", b"\xFF\x80\n\xFF\xC0\n\xFF\n").prints(1, "1\n0\n1\n");
}

#[test]
fn literals_can_be_reserved_and_match_in_any_case() {
    let grammar = "S -> 'let' /[a-z]+/";
    cyk(&["count", grammar, "let let"]).prints(0, "1\n");
    cyk(&["count", grammar, "let let", "--reserved"]).prints(1, "0\n").says("reserved");
    cyk(&["count", grammar, "LET X"]).prints(1, "0\n");
    cyk(&["parse", grammar, "LET X", "--ignore-case"]).prints(0, "(S LET X)\n");
    cyk(&["count", grammar, "let LET", "--ignore-case", "--reserved"]).prints(1, "0\n");
}

#[test]
fn unknown_words_are_listed_or_stand_for_terminals() {
    let grammar = "S -> 'a' N N\nN -> 'fox' | 'dog' | 'UNK'";
    let error = &json(&["check", grammar, "a cat bat"])["error"];
    assert_eq!(error["unknown"], json!(["cat", "bat"]));
    cyk(&["count", grammar, "a cat bat", "--unknown"]).prints(0, "9\n");
    cyk(&["count", grammar, "a cat bat", "--unknown", "UNK"]).prints(0, "1\n");
    cyk(&["count", grammar, "a cat bat", "--unknown", "none"]).fails("none");
}
