//! `cyk repair`, and the options that repair a text for other commands.

use serde_json::json;

use crate::run::{command, cyk, feed, json};

const LIST: &str = "L -> '[' N (',' N)* ']'\nN -> /[0-9]+/";

#[test]
fn the_status_tells_whether_the_text_needed_mending() {
    cyk(&["repair", LIST, "[1, 2]"]).prints(0, "[1, 2]\n");
    cyk(&["repair", LIST, "[1, 2"]).prints(1, "[1, 2]\n").says("<text>:1:6: missing ']'");
    cyk(&["repair", "S -> S", "a"]).fails("no sentence");
    feed(&mut command(&["repair", LIST]), "[1, 2").prints(1, "[1, 2]");
}

#[test]
fn json_has_each_edit_with_its_place() {
    let repair = json(&["repair", LIST, "[1, 2,\n3 ? 4]"]);
    assert_eq!((&repair["accepted"], &repair["least"]), (&json!(false), &json!(true)));
    assert_eq!(repair["text"], "[1, 2,\n3 , 4]");
    let edit = json!({
        "op": "replace", "position": 6, "line": 2, "column": 3, "bytes": [9, 10], "new_text": ",",
        "message": "replace '?' with ','", "terminal": ",", "found": "?",
    });
    assert_eq!(repair["edits"], json!([edit]));
}

#[test]
fn all_lists_the_shortest_endings() {
    let done = cyk(&["repair", "S -> 'a' 'b' 'c' ('d' | 'e' | 'f' 'g')", "a b", "--all"]);
    let mut lines = Vec::from_iter(done.out.lines());
    lines.sort_unstable();
    assert_eq!(lines, ["a b c d", "a b c e"]);
    done.says("2 repairs at the cost 2");
}

#[test]
fn a_cost_steers_the_choice() {
    cyk(&["repair", LIST, "[1, 2 3]", "--cost", "N=2"]).prints(1, "[1, 2, 3]\n");
    assert_eq!(json(&["repair", LIST, "[1, 2 3]", "--cost", ",=2"])["edits"][0]["op"], "delete");
    cyk(&["repair", LIST, "[1", "--cost", "x=2"]).fails("no terminal `x`");
    cyk(&["repair", LIST, "[1", "--cost", "N=0"]).fails("from 1 to 65535");
}

#[test]
fn check_reports_every_error() {
    let done = cyk(&["check", LIST, "[1, 2, 3 4, 5,\n6, 7, 8", "--all-errors"]);
    done.prints(1, "rejected\n").says(":1:9: missing ','").says(":2:8: missing ']'");
}

#[test]
fn other_commands_answer_for_the_mended_text() {
    cyk(&["count", LIST, "[1", "--repair"]).prints(1, "1\n");
    cyk(&["count", LIST, "[1]", "--repair"]).prints(0, "1\n");
    let parsed = json(&["parse", LIST, "[1", "--repair"]);
    let [first, .., last] = &parsed["trees"][0]["children"].as_array().unwrap()[..] else {
        panic!()
    };
    assert_eq!((first.get("missing"), &last["missing"]), (None, &json!(true)));
    assert_eq!(last["bytes"], json!([2, 2]));
    for (command, marked) in [
        (&["dot"][..], "missing ']'"),
        (&["parse", "--format", "forest"], r#""missing":true"#),
        (&["explore"], r#""missing":[2]"#),
    ] {
        let done = cyk(&[command, &[LIST, "[1", "--repair"]].concat());
        assert!(done.status == 1 && done.out.contains(marked), "{command:?}");
    }
    cyk(&["table", LIST, "[1", "--repair"]).fails("--repair needs");
}

#[test]
fn each_line_of_a_corpus_is_mended_by_itself() {
    let done = feed(&mut command(&["repair", LIST, "--lines", "-"]), "[1]\n[2\n3]\n");
    done.prints(1, "[1]\n[2]\n[3]\n").says(":2:3: error: insert ']'").says(":3:1: error");
}

#[test]
fn a_diagnostic_shows_control_characters_as_text() {
    let done = cyk(&["repair", LIST, "[1\u{1b}]"]);
    assert!(done.err.contains(r"\u{1b}") && !done.err.contains('\u{1b}'), "{done:?}");
}

#[test]
fn a_new_margin_is_shown_in_place_of_the_old() {
    let blocks = "%indent END IN OUT\nS -> ('a' END | 'b' END IN S OUT)+";
    let done = cyk(&["repair", blocks, "b\n  b\n    a\n   a"]);
    assert_eq!(done.status, 1);
    done.says("4:4: wrong indent").says("4 |   a\n  | ++\n");
}
