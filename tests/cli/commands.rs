//! Each command's results, JSON fields and exit status.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::run::{command, cyk, feed, json};
use crate::{ENGLISH, FIVE_READINGS, PAIRS, SUMS, TWO_READINGS, WEIGHTED};

#[test]
fn check_points_at_the_first_token_that_cannot_follow() {
    cyk(&["check", SUMS, "n + n"]).prints(0, "accepted\n");
    cyk(&["check", SUMS, "n +\n  + n"])
        .prints(1, "rejected\n")
        .says(":2:3: expected 'n', found '+'");
    let error = &json(&["check", SUMS, "n +\n  + n"])["error"];
    let fields = ["position", "line", "column", "found", "expected"].map(|name| &error[name]);
    assert_eq!(json!(fields), json!([2, 2, 3, "+", ["n"]]));
    assert_eq!(json(&["check", SUMS, "n +"])["error"]["found"], Value::Null);
}

#[test]
fn count_is_exact_infinite_or_zero() {
    cyk(&["count", PAIRS, &"a".repeat(41)]).prints(0, "2622127042276492108820\n");
    cyk(&["count", "S -> S | 'a'", "a"]).prints(0, "infinite\n");
    cyk(&["count", PAIRS, "b"]).prints(1, "0\n");
    assert_eq!(json(&["count", PAIRS, "aaa"]), json!({ "accepted": true, "count": "2" }));
}

#[test]
fn the_ways_of_choosing_trees_agree() {
    let parse = |options: &[&str]| cyk(&[&["parse", ENGLISH, FIVE_READINGS], options].concat());
    let all = parse(&["--all"]).out;
    let trees = Vec::from_iter(all.split_inclusive('\n'));
    assert_eq!((trees.len(), BTreeSet::from_iter(&trees).len()), (5, 5));
    parse(&[]).prints(0, trees[0]);
    parse(&["--limit", "2"]).prints(0, &trees[..2].concat());
    parse(&["--nth", "4"]).prints(0, trees[4]);
    parse(&["--nth", "5"]).fails("the count is 5");
    parse(&["--all", "--nth", "1"]).fails("cannot be used with");

    let sample = |seed| parse(&["--sample", "100", "--seed", seed]).out;
    assert_eq!(BTreeSet::from_iter(sample("1").lines()), BTreeSet::from_iter(all.lines()));
    assert_eq!(sample("1"), sample("1"));
    assert_ne!(sample("1"), sample("2"));
}

#[test]
fn best_gives_weights_beside_the_trees() {
    let grammar = "S -> A [0.25] | B [0.5]\nA -> 'x'\nB -> 'x'";
    cyk(&["parse", grammar, "x", "--best", "5"]).prints(0, "(S (B x))\n(S (A x))\n").says("66.7%");
    let best = json(&["parse", grammar, "x", "--best", "5"]);
    let logs = [&best["log_weights"][0], &best["log_weights"][1], &best["log_total"]];
    for (log, weight) in logs.into_iter().zip([0.5, 0.25, 0.75]) {
        assert!((log.as_f64().unwrap().exp() - weight).abs() < 1e-12, "{best}");
    }
    assert_eq!(json(&["parse", "S -> S | 'a'", "a", "--best", "1"])["diverges"], true);
    cyk(&["parse", "S -> S [2] | 'a'", "a", "--best", "1"]).fails("gains weight");
}

#[test]
fn an_infinite_forest_says_so() {
    let cyclic = "S -> S | 'a'";
    cyk(&["parse", cyclic, "a", "--all"]).prints(0, "(S a)\n").says("infinitely many");
    cyk(&["parse", cyclic, "a", "--sample", "1"]).fails("infinitely many");
    assert_eq!(json(&["parse", cyclic, "a"])["infinite"], true);
}

#[test]
fn trees_have_four_formats_and_json() {
    let parse = |options: &[&str]| cyk(&[&["parse", "S -> A A 'x'\nA ->", "x"], options].concat());
    parse(&[]).prints(0, "(S (A) (A) x)\n");
    parse(&["--format", "tree"]).prints(0, "   S\n┌──┼──┐\nA  A  │\n│  │  │\nε  ε  x\n");
    parse(&["--format", "derivation"]).prints(0, "S ⇒ A A x ⇒ A x ⇒ x\n");
    assert!(parse(&["--format", "latex"]).out.starts_with(r"\begin{forest} [{S} [{A}"));
    parse(&["--rightmost"]).fails("--format derivation");
    let leaf = json!({ "text": "7", "terminal": "/[0-9]/", "start": 0, "end": 1, "bytes": [1, 2], "line": 1, "column": 2 });
    let tree =
        json!({ "symbol": "S", "start": 0, "end": 1, "line": 1, "column": 2, "children": [leaf] });
    assert_eq!(json(&["parse", "S -> /[0-9]/", " 7"])["trees"], json!([tree]));
}

#[test]
fn table_has_cells_for_a_rejected_sentence_too() {
    let cells = json!([{ "start": 1, "end": 3, "symbols": ["S"] }]);
    assert_eq!(
        json(&["table", "S -> aSb | ab", "aab"]),
        json!({ "accepted": false, "cells": cells })
    );
    let pointers = json(&["table", "S -> aSb | ab", "aab", "--pointers"]);
    let expected = json!([{ "symbol": "S", "rule": "S -> 'a' 'b'", "splits": [2] }]);
    assert_eq!(pointers["cells"][0]["pointers"], expected);
    assert_eq!(cyk(&["table", "S -> aSb | ab", "aab", "--format", "latex"]).status, 1);
}

#[test]
fn find_lists_stretches() {
    cyk(&["find", SUMS, "x n + n y"]).prints(0, "1..2 n\n1..4 n + n\n3..4 n\n");
    cyk(&["find", SUMS, "x n + n y", "--longest"]).prints(0, "1..4 n + n\n");
    cyk(&["find", SUMS, "x y"]).prints(1, "");
    assert_eq!(json(&["find", SUMS, "+ n"]), json!({ "matches": [{ "start": 1, "end": 2 }] }));
}

#[test]
fn explain_lists_nodes_and_names_the_rules() {
    let node = json!({ "symbol": "VP", "start": 1, "end": 7, "alternatives": 2 });
    assert_eq!(json(&["explain", WEIGHTED, TWO_READINGS])["ambiguities"], json!([node]));
    let page = cyk(&["explain", ENGLISH, TWO_READINGS]).out;
    for part in ["2 trees", "english.cfg:3  VP -> V NP", "english.cfg:3  VP -> VP PP", "^ VP@1..7"]
    {
        assert!(page.contains(part), "no {part} in {page}");
    }
    cyk(&["explain", SUMS, "n"]).prints(0, "1 tree: this sentence is not ambiguous\n");
    let yacc =
        cyk(&["explain", "examples/grammars/notations/sums.y", "NUM+NUM+NUM", "--no-precedence"]);
    assert!(yacc.out.contains("%left '+'"), "{yacc:?}");
}

#[test]
fn ambiguous_exits_with_one_on_a_find_and_never_says_unambiguous() {
    let found = cyk(&["ambiguous", SUMS]);
    assert_eq!((found.status, found.out.lines().next()), (1, Some("ambiguous: n + n + n")));
    assert_eq!(json(&["ambiguous", SUMS])["tokens"], json!(["n", "+", "n", "+", "n"]));
    let cleared = "no ambiguous sentence of up to 4 tokens\n";
    cyk(&["ambiguous", SUMS, "--max-length", "4"]).prints(0, cleared);

    let declared = format!("%left '+'\n{SUMS}");
    assert_eq!(json(&["ambiguous", &declared])["checked_length"], 20);
    assert_eq!(cyk(&["ambiguous", &declared, "--no-precedence"]).status, 1);
    let all = json(&["ambiguous", "E -> E '+' E | E '*' E | 'n'", "--all"]);
    assert_eq!(all["examples"].as_array().unwrap().len(), 3);
}

#[test]
fn ambiguous_says_how_far_it_came_when_it_must_stop() {
    let search = |options: &[&str]| {
        let palindromes = "S -> 'a' S 'a' | 'b' S 'b' |";
        cyk(&[&["ambiguous", palindromes, "--max-length", "1000"], options].concat())
    };
    assert_eq!(search(&["--timeout", "0"]).says("the time ran out").status, 0);
    let full = search(&["--max-memory", "1M"]);
    assert_eq!(full.says("--max-memory").status, 2);
    assert!(full.out.starts_with("no ambiguous sentence of up to"), "{full:?}");
}

#[test]
fn generate_lists_counts_and_samples() {
    let generate = |options: &[&str]| cyk(&[&["generate", SUMS], options].concat());
    assert!(generate(&[]).out.starts_with("n\nn + n\n"));
    generate(&["--length", "7", "--all"]).prints(0, "n + n + n + n\n");
    generate(&["--length", "7", "--count"]).prints(0, "5\n");
    generate(&["--length", "3", "--sample", "2"]).prints(0, "n + n\nn + n\n");
    generate(&["--length", "2"]).prints(0, "").says("no sentence has 2 tokens");
    cyk(&["generate", ENGLISH, "--length", "7"]).says("there are more");
    cyk(&["generate", "S -> S | 'a'", "--length", "1", "--sample", "1"]).says("not uniform");
}

#[test]
fn analyze_reports_on_the_grammar() {
    let report = json(&["analyze", "S -> 'a' 'b' | Loop | Lost\nLoop -> Loop"]);
    let fields = ["empty", "finite", "shortest", "useless", "cyclic", "undefined"];
    let expected = json!([false, true, 2, ["Loop", "Lost"], ["Loop"], ["Lost"]]);
    assert_eq!(json!(fields.map(|name| &report[name])), expected);
}

#[test]
fn what_convert_prints_is_read_back() {
    let cnf = cyk(&["convert", "S → aSb | ε", "--to", "cnf"]).out;
    assert_eq!(json(&["analyze", &cnf])["cnf"], true);
    let verdicts = feed(&mut command(&["count", &cnf, "--lines", "-"]), "\naabb\naab\n");
    verdicts.prints(1, "1\n1\n0\n");
    let steps = cyk(&["convert", "S → aSb | ε", "--to", "cnf", "--steps"]).out;
    assert!(steps.starts_with("# Step 1") && steps.ends_with(&cnf), "{steps}");
}

#[test]
fn options_reach_the_parser() {
    cyk(&["count", ENGLISH, "the fox", "--start", "NP"]).prints(0, "1\n");
    cyk(&["count", ENGLISH, "the fox", "--start", "np"]).fails("did you mean");
    cyk(&["count", ENGLISH, "NP saw NP", "--sentential"]).prints(0, "1\n");
    cyk(&["count", ENGLISH, "I saw the ?", "--wildcard", "?"]).prints(0, "4\n");
    cyk(&["count", "S -> ab", "ab", "--notation", "cfg"]).prints(1, "0\n").says("warning");
    cyk(&["count", "S -> a S b | ab", "ab"]).prints(0, "1\n").says("in quotes");
    cyk(&["count", "S -> 'a' (", "a"]).fails("--notation");
    assert!(!cyk(&["count", "S -> 'a' | Lost", "a", "--quiet"]).err.contains("warning"));
    cyk(&["count", "S -> '-' 'n'", "- n"]).prints(0, "1\n");
    for (split, counts) in [("auto", "11"), ("words", "10"), ("chars", "11"), ("exact", "01")] {
        let count = |text| cyk(&["count", PAIRS, text, "--split", split]).out.replace('\n', "");
        assert_eq!(count("a a") + &count("aa"), counts, "{split}");
    }
}

#[test]
fn stats_are_the_last_line_of_standard_error() {
    let done = cyk(&["check", PAIRS, "a a b", "--stats"]);
    let stats: Value = serde_json::from_str(done.err.lines().last().unwrap()).unwrap();
    for name in ["read_s", "prepare_s", "split_s", "parse_s", "answer_s", "chart_bytes"] {
        assert!(stats[name].is_number(), "no {name} in {stats}");
    }
}

#[test]
fn each_limit_names_its_option_and_the_option_raises_it() {
    let text = "a".repeat(30);
    let cases: [(&str, &[&str]); 7] = [
        ("--max-memory", &["count", PAIRS, &text]),
        ("--max-nesting", &["count", "S -> ((((('a')))))", "a"]),
        ("--max-expansion", &["count", "S -> 'a'{30}", &text]),
        ("--max-digits", &["count", PAIRS, &text]),
        ("--max-tree-nodes", &["parse", PAIRS, &text]),
        ("--max-picture", &["dot", PAIRS, "aaaa"]),
        ("--max-output", &["table", PAIRS, &text]),
    ];
    for (option, arguments) in cases {
        cyk(&[arguments, &[option, "3"]].concat()).fails("limit").says(option);
        assert_eq!(cyk(&[arguments, &[option, "10000000"]].concat()).status, 0, "{option}");
    }
}

#[test]
fn ambiguous_tells_a_proof_from_a_search() {
    let proved = json(&["ambiguous", "S -> S 'a' | 'b'"]);
    assert_eq!(proved["reason"], "an LALR(1) parser reads it without a conflict");
    let mirror = "S -> 'a' S 'a' | 'b' S 'b' |";
    cyk(&["ambiguous", mirror, "--max-length", "6"])
        .prints(0, "no ambiguous sentence of up to 6 tokens\n");
    cyk(&["ambiguous", "S -> S S 'a'"])
        .prints(0, "nothing to check: the language has no sentence\n")
        .says("no sentence");
}

#[test]
fn ambiguous_gives_each_conflict_a_verdict() {
    let answer = json(&["ambiguous", "E -> E '+' E | 'n'", "--conflicts"]);
    let conflict = json!({
        "kind": "shift/reduce", "rules": ["E -> E '+' E"], "lookahead": ["+"], "verdict": "ambiguous",
        "tokens": ["n", "+", "n", "+", "n"], "checked_length": 4,
    });
    assert_eq!(answer["conflicts"], json!([conflict]));
    assert_eq!(answer["examples"][0]["shortest"], true);
}

#[test]
fn the_timeout_of_ambiguous_covers_compiling() {
    let levels: String = (0..300).map(|level| format!("%left 'o{level}'\n")).collect();
    let rules: String = (0..300).map(|level| format!(" | E 'o{level}' E")).collect();
    cyk(&["ambiguous", &format!("{levels}E -> 'n'{rules}"), "--timeout", "0"])
        .prints(0, "")
        .says("nothing was checked");
}

#[test]
fn a_rejection_names_an_easy_cause() {
    let says =
        |grammar, text, hint| _ = cyk(&["check", grammar, text]).prints(1, "rejected\n").says(hint);
    says("s ::= 'a' 'b'", "a b", "try --split auto");
    says("s = %x61 CRLF", "a\n", "wants CRLF");
    says("s = %x61 LF", "a\n\n\n", "blank lines at its end");
    says("Bit -> '0'\nSum -> Bit '+' Bit", "0 + 0", "try --start Sum");
    for (grammar, text) in [("s ::= 'a' 'b'", "b a"), ("Bit -> '0'\nSum -> Bit '+' Bit", "0 + +")] {
        assert!(!cyk(&["check", grammar, text]).err.contains("try --"), "{grammar}");
    }
}

#[test]
fn nodes_can_be_required_and_forbidden() {
    let run = |command, options: &[&str]| cyk(&[&[command, PAIRS, "a a a a"], options].concat());
    run("count", &["--require", "S@0..2"]).prints(0, "2\n");
    run("count", &["--require", "S@0..2", "--forbid", "S@0..3"]).prints(0, "1\n");
    run("check", &["--require", "S@0..2", "--require", "S@1..3"])
        .prints(1, "rejected\n")
        .says("S@1..3");
    run("count", &["--forbid", "a@1..2"]).prints(1, "0\n").says("every tree has a@1..2");
    run("count", &["--require", "S@7..9"]).prints(1, "0\n");
    run("count", &["--require", "s@0..2"]).fails("did you mean `S`");
    run("count", &["--require", "S@2..0"]).fails("before its start");
    run("table", &["--forbid", "S@0..2"]).fails("`table`");
    assert_eq!(json(&["parse", PAIRS, "a", "--forbid", "S@0..1"])["accepted"], false);
}

#[test]
fn parse_prints_the_best_tree_or_else_the_first() {
    for (weights, best) in [("[0.1] | B", "(S (B x))\n"), ("| B [0.1]", "(S (A x))\n")] {
        let grammar = format!("S -> A {weights}\nA -> 'x'\nB -> 'x'");
        cyk(&["parse", &grammar, "x"]).prints(0, best);
        let first = cyk(&["parse", &grammar, "x", "--nth", "0"]).out;
        cyk(&["parse", &grammar, "x", "--limit", "1"]).prints(0, &first);
    }
    cyk(&["parse", "S -> S [2] | 'a'", "a"]).prints(0, "(S a)\n");
}

#[test]
fn a_shaped_tree_has_names_labels_and_nulls() {
    let grammar = "S -> ~'go' to:'home' (%null | 'now') %as Go";
    let tree = &json(&["parse", grammar, "go home", "--shaped"])["trees"][0];
    assert_eq!((&tree["symbol"], &tree["children"][0]["label"]), (&"Go".into(), &"to".into()));
    assert!(tree["children"].as_array().unwrap()[1].is_null());
    assert!(
        cyk(&["parse", grammar, "go home", "--shaped", "--format", "latex"])
            .out
            .contains("emptyset")
    );
    cyk(&["parse", grammar, "go home", "--shaped", "--format", "derivation"]).fails("--shaped");
    cyk(&["parse", grammar, "go home", "--all", "--format", "forest"]).fails("every tree");
    assert!(
        cyk(&["parse", grammar, "go", "--format", "forest"])
            .out
            .starts_with(r#"{"accepted":false"#)
    );
}

#[test]
fn quiet_leaves_out_notes_but_no_result() {
    let best = ["parse", WEIGHTED, TWO_READINGS, "--best", "1"];
    let (loud, quiet) = (cyk(&best), cyk(&[&best[..], &["--quiet"]].concat()));
    assert_eq!((&loud.says("of the total").out, quiet.err.as_str()), (&quiet.out, ""));
    assert_eq!(json(&best), json(&[&best[..], &["--quiet"]].concat()));
}

#[test]
fn ambiguous_says_which_rules_it_has_not_looked_at() {
    cyk(&["ambiguous", "Bit -> '0'\nBits -> Bit | Bits Bits"]).says("--start Bits");
}

#[test]
#[cfg(feature = "antlr")]
fn a_token_that_an_earlier_one_hides_is_named() {
    let grammar = "grammar G; s: '#' HEX EOF; WORD: [a-z0-9]+; HEX: [a-f0-9]+;";
    cyk(&["analyze", grammar]).says("HEX can never match: `WORD` comes first");
    cyk(&["check", grammar, "#ff"]).prints(1, "rejected\n").says("WORD");
}

#[test]
fn a_rejection_has_the_names_that_its_message_uses() {
    let error = &json(&["check", "S -> '-' Number\nNumber -> /[0-9]+/", "- -"])["error"];
    assert_eq!(error["expected"], json!(["/[0-9]+/"]));
    assert_eq!(error["expected_names"], json!(["Number"]));
}

#[test]
fn brackets_tell_a_space_from_its_escape() {
    let leaf = |text| cyk(&["parse", "S -> /<.*>/", text]).out;
    assert_eq!(leaf("<a b>"), "(S <a\\u{20}b>)\n");
    assert_eq!(leaf("<a\\u{20}b>"), "(S <a\\u{5c}u{20}b>)\n");
}

#[test]
fn an_unknown_number_is_not_cut_into_known_ones() {
    let years = "S -> 'in' N+\nN -> '19' | '84' | '2001'";
    cyk(&["check", years, "in 1984"]).prints(1, "rejected\n").says("1984");
    cyk(&["check", "S -> ('0' | '1')+", "0110"]).prints(0, "accepted\n");
}
