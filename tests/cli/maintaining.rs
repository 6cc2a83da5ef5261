//! What maintainers and teachers run: `compare`, `cover` and `--strict`.

use serde_json::json;

use crate::run::{cyk, json};
use crate::{PAIRS, SUMS};

const LIST: &str = "S -> 'a'+";

#[test]
fn the_exit_status_tells_a_difference_from_agreement_and_from_an_error() {
    cyk(&["compare", LIST, PAIRS]).prints(0, "proved equal\n");
    assert_eq!(cyk(&["compare", LIST, PAIRS, "--trees"]).status, 1);
    assert_eq!(cyk(&["compare", LIST, "S -> 'a'*"]).status, 1);
    cyk(&["compare", LIST, "S -> ('a'"]).fails("error");
}

#[test]
fn a_difference_comes_with_its_tree_its_place_and_its_rules() {
    let result = json(&["compare", SUMS, "E -> 'n' | 'n' '+' 'n'"]);
    assert_eq!(result["only_first"], json!(["n", "+", "n", "+", "n"]));
    assert_eq!(result["only_second"], json!(null));
    assert_eq!(result["second_within_first"], true);
    let witness = &result["first_witness"];
    assert_eq!(witness["error"]["position"], 3);
    assert_eq!(witness["rules"][0]["text"], "E -> E '+' E");
    assert!(witness["tree"].as_str().unwrap().starts_with("(E (E"));
}

#[test]
fn a_tall_tree_gives_way_to_the_nodes_around_the_difference() {
    let chain = String::from_iter((0..40).map(|n| format!("A{n} -> A{}\n", n + 1)));
    let [old, new] = ["'x' | 'y'", "'x'"].map(|it| format!("S -> '(' A0 ')'\n{chain}A40 -> {it}"));
    let out = cyk(&["compare", &old, &new]).out;
    assert!(out.contains("in its tree:\n   S: ( y )\n   A40: y\n"), "{out}");
}

#[test]
fn unusual_white_space_in_a_difference_can_be_seen() {
    let out = cyk(&["compare", "S -> 'a' /[\\x{2003}x]/", "S -> 'a' 'x'", "--split", "exact"]).out;
    assert!(out.contains("`a\\u{2003}`"), "{out}");
}

#[test]
fn a_faulty_answer_does_not_stop_the_marking() {
    let folder = tempfile::tempdir().unwrap();
    let answers = [("ann", "S -> 'a' S | 'a'"), ("bo", "S -> ('a'"), ("cy", "S -> 'a' 'a'*  'a'")];
    let paths = answers.map(|(name, rules)| {
        let path = folder.path().join(name).with_extension("cfg");
        std::fs::write(&path, rules).unwrap();
        path.to_str().unwrap().to_owned()
    });
    let done = cyk(&["compare", LIST, &paths[0], &paths[1], &paths[2]]);
    let marks = Vec::from_iter(done.out.lines().map(|line| line.split_once(".cfg: ").unwrap().1));
    assert_eq!((done.status, marks[0], marks[2]), (2, "proved equal", "differs: it rejects a"));
    assert!(marks[1].starts_with("error: "), "{done:?}");
}

#[test]
fn coverage_lists_what_is_unused_with_its_place() {
    let result = json(&["cover", "S -> 'a' ('b' | 'c')\nS -> 'd'", "a b"]);
    assert_eq!(result["rules"], json!({ "used": 1, "total": 2 }));
    assert_eq!(result["branches"], json!({ "used": 1, "total": 2 }));
    let unused = result["unused"].as_array().unwrap().iter();
    let unused = Vec::from_iter(unused.map(|it| json!([it["line"], it["column"], it["kind"]])));
    assert_eq!(unused, [json!([1, 17, "branch"]), json!([2, 6, "rule"])]);
}

#[test]
fn coverage_goes_to_a_file_for_editors() {
    let folder = tempfile::tempdir().unwrap();
    let [grammar, lcov] = ["g.cfg", "lcov.info"].map(|name| folder.path().join(name));
    std::fs::write(&grammar, "S -> 'a' ('b' | 'c')\nS -> 'd'\n").unwrap();
    let grammar = grammar.to_str().unwrap();
    assert_eq!(cyk(&["cover", grammar, "a b", "--lcov", lcov.to_str().unwrap()]).status, 0);
    let written = std::fs::read_to_string(lcov).unwrap();
    for record in [&format!("SF:{grammar}"), "DA:1,1", "DA:2,0", "LH:1", "end_of_record"] {
        assert!(written.lines().any(|line| line == record), "no {record} in {written}");
    }
}

#[test]
fn strict_turns_a_warning_into_a_failure() {
    let with_a_slip = "S -> 'a' | Missing";
    cyk(&["check", with_a_slip, "a"]).prints(0, "accepted\n").says("warning");
    cyk(&["check", with_a_slip, "a", "--strict"]).fails("Missing");
    cyk(&["check", LIST, "a", "--strict"]).prints(0, "accepted\n");
}
