//! Files as people save them, and files that cannot be read or written.

use std::fs;
use std::io::Read;

use tempfile::TempDir;

use crate::run::{command, cyk, feed};
use crate::{PAIRS, SUMS};

fn path(folder: &TempDir, name: &str) -> String {
    folder.path().join(name).to_str().unwrap().to_owned()
}

fn save(folder: &TempDir, name: &str, content: impl AsRef<[u8]>) -> String {
    fs::write(folder.path().join(name), content).unwrap();
    path(folder, name)
}

#[test]
fn every_encoding_and_line_end_reads_alike() {
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").replace('é', "e\u{301}").into(),
        |text| text.chars().map(|latin1| u8::try_from(latin1).unwrap()).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let folder = tempfile::tempdir().unwrap();
    for encode in encodings {
        let grammar = save(&folder, "g.cfg", encode("S -> W+\nW -> 'café'\n"));
        let input = save(&folder, "in.txt", encode("café\ncafé\n"));
        cyk(&["parse", &grammar, "--input", &input]).prints(0, "(S (W café) (W café))\n");
        cyk(&["parse", &grammar, "--lines", &input]).prints(0, &"(S (W café))\n".repeat(2));
        feed(&mut command(&["count", &grammar]), encode("café\n")).prints(0, "1\n");
    }
}

#[test]
fn a_guessed_encoding_is_named_and_can_be_corrected() {
    let folder = tempfile::tempdir().unwrap();
    // The second byte of `表` in Shift-JIS is that of a backslash.
    let words: [(&str, &str, &[u8]); 3] = [
        ("windows-1251", "мир", b"\xEC\xE8\xF0"),
        ("gbk", "中文", b"\xD6\xD0\xCE\xC4"),
        ("shift_jis", "表", b"\x95\x5C"),
    ];
    for (encoding, word, bytes) in words {
        let grammar = save(&folder, "g.cfg", [b"S -> '", bytes, b"'\n"].concat());
        cyk(&["count", &grammar, word]).prints(1, "0\n").says("--encoding");
        cyk(&["count", &grammar, word, "--encoding", encoding]).prints(0, "1\n");
        let (inline, input) = (format!("S -> '{word}'"), save(&folder, "in.txt", bytes));
        for option in ["--input", "--lines"] {
            cyk(&["count", &inline, option, &input]).prints(1, "0\n").says("--encoding");
            cyk(&["count", &inline, option, &input, "--encoding", encoding]).prints(0, "1\n");
        }
    }
    let stray = save(&folder, "g.cfg", ["S -> 'café' 'née' # ".as_bytes(), b"\xA7"].concat());
    cyk(&["count", &stray, "café née"]).prints(0, "1\n");
    cyk(&["count", SUMS, "n", "--encoding", "morse"]).fails("shift_jis");
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = tempfile::tempdir().unwrap();
    for unreadable in [path(&folder, "missing"), path(&folder, "")] {
        let message = format!("cannot read {unreadable}");
        cyk(&["count", &unreadable, "a"]).fails(&message);
        cyk(&["count", PAIRS, "--input", &unreadable]).fails(&message);
        cyk(&["count", PAIRS, "--lines", &unreadable]).fails(&message);
    }
}

#[test]
fn only_a_grammar_is_refused_as_binary() {
    let folder = tempfile::tempdir().unwrap();
    let binary = save(&folder, "data", Vec::from_iter(0..=255));
    cyk(&["check", &binary, "a"]).fails("binary");
    cyk(&["check", PAIRS, "--input", &binary]).prints(1, "rejected\n");
    cyk(&["check", r"S -> /[\s\S]/*", "--input", &binary]).prints(0, "accepted\n");
}

#[test]
fn a_broken_grammar_gets_its_place_its_line_and_a_hint() {
    let folder = tempfile::tempdir().unwrap();
    let grammar = save(&folder, "g.cfg", "S -> A\nA -> 'a' | 'b\n");
    cyk(&["check", &grammar, "a"]).fails("g.cfg:2:12:").says("A -> 'a' | 'b").says("help:");
}

#[test]
fn a_file_name_given_as_the_sentence_gets_a_hint() {
    cyk(&["check", PAIRS, "Cargo.toml"]).prints(1, "rejected\n").says("use --input");
}

#[test]
fn output_replaces_a_file_only_on_success() {
    let folder = tempfile::tempdir().unwrap();
    let out = save(&folder, "out.dot", "old");
    cyk(&["dot", SUMS, "n +", "-o", &out]).prints(1, "");
    cyk(&["dot", SUMS, "n + n", "--max-picture", "2", "-o", &out]).fails("--max-picture");
    cyk(&["convert", "S -> S [2] | 'a'", "--to", "no-unit", "-o", &out]).fails("diverges");
    assert_eq!(fs::read_to_string(&out).unwrap(), "old");

    cyk(&["dot", SUMS, "n", "-o", &out]).prints(0, "");
    assert_eq!(fs::read_to_string(&out).unwrap(), cyk(&["dot", SUMS, "n"]).out);
    cyk(&["dot", SUMS, "n", "-o", &path(&folder, "")]).fails("cannot write");
    cyk(&["dot", SUMS, "n", "-o", &path(&folder, "missing/out.dot")]).fails("cannot write");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1, "a draft was left behind");
    cyk(&["dot", SUMS, "n", "-o", "-"]).prints(0, &cyk(&["dot", SUMS, "n"]).out);
}

#[test]
#[cfg(unix)]
fn a_missing_or_failing_graphviz_is_explained() {
    let folder = tempfile::tempdir().unwrap();
    let out = save(&folder, "out.svg", "old");
    let draw = || feed(command(&["dot", SUMS, "n", "-o", &out]).env("PATH", folder.path()), "");
    draw().fails("install graphviz");
    let fails = ["/bin/false", "/usr/bin/false"].into_iter().find(|f| fs::exists(f).unwrap());
    std::os::unix::fs::symlink(fails.unwrap(), folder.path().join("dot")).unwrap();
    draw().fails("`dot` failed");
    assert_eq!(fs::read_to_string(&out).unwrap(), "old");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let cases: [&[&str]; 7] = [
        &["count", PAIRS, "a"],
        &["count", PAIRS, "--lines", "-"],
        &["ambiguous", PAIRS],
        &["generate", PAIRS],
        &["convert", PAIRS],
        &["completions", "bash"],
        &["--help"],
    ];
    for arguments in cases {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        feed(command(arguments).stdout(full), "a\n").fails("cannot write the output");
    }
}

#[test]
fn a_closed_pipe_ends_endless_output_quietly() {
    let text = "a".repeat(40);
    let cases: [&[&str]; 3] = [
        &["parse", PAIRS, &text, "--all"],
        &["parse", PAIRS, &text, "--all", "--json"],
        &["generate", "S -> S 'a' | S 'b' |", "--length", "40", "--all"],
    ];
    for arguments in cases {
        let mut child = command(arguments).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let done = child.wait_with_output().unwrap();
        assert_eq!((done.status.code(), &done.stderr[..]), (Some(0), &b""[..]));
    }
}

#[cfg(feature = "antlr")]
#[test]
fn imports_are_read_from_the_grammars_folder_and_quoted_from_their_own_file() {
    let folder = tempfile::tempdir().unwrap();
    let parser = save(&folder, "P.g4", "parser grammar P; options { tokenVocab = L; } s: N;");
    cyk(&["check", &parser, "1"]).fails("needs the file `L.g4`, which is not there");
    save(&folder, "L.g4", "lexer grammar L;\nN: [0-9] {small()}?;");
    cyk(&["check", &parser, "1"]).prints(0, "accepted\n").says("L.g4:2:10: this predicate");
    cyk(&["convert", &parser]).says("ANTLR's lexer is not carried over");
    save(&folder, "L.g4", "lexer grammar L;\nN: DIGIT;");
    cyk(&["check", &parser, "1"]).fails("L.g4:2:4: `DIGIT` is not a rule").says("2 | N: DIGIT;");
}

#[test]
fn check_streams_a_long_input() {
    let grammar = "List -> '[' ('café' | /[0-9]+/)* ']'";
    let check = |options: &[&str], end: &[u8]| {
        let text = [b"[", "1234 5678\n".repeat(150_000).as_bytes(), end].concat();
        feed(command(&["check", grammar, "--max-memory", "1M"]).args(options), text)
    };
    check(&[], "café]".as_bytes()).prints(0, "accepted\n");
    check(&[], b"caf\xE9]").prints(0, "accepted\n");
    let stray = [b"caf\xE9 ", "café ".repeat(40_000).as_bytes(), b"]"].concat();
    check(&[], &stray).prints(0, "accepted\n");
    check(&["--encoding", "macintosh"], b"caf\x8E]").prints(0, "accepted\n");
    check(&[], b"1 caf\x8E]").says("<stdin>:150001:3").says("1 cafŽ]").says("Windows-1252");
    let error = &serde_json::from_str::<serde_json::Value>(&check(&["--json"], b"] 1").out)
        .unwrap()["error"];
    assert_eq!([&error["line"], &error["column"], &error["position"]], [150_001, 3, 300_002]);
}

#[test]
fn many_files_are_answered_in_order_and_by_name() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("inner")).unwrap();
    let texts = [("b.txt", "n + n + n"), ("inner/c.txt", "n +"), ("a.txt", "n")];
    let [b, c, a] = texts.map(|(name, text)| save(&folder, name, text));
    let done = cyk(&["count", SUMS, "--files", folder.path().to_str().unwrap()]);
    done.prints(1, &format!("{a}: 1\n{b}: 2\n{c}: 0\n")).says(&format!("{c}:1:4"));
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let folder = tempfile::tempdir().unwrap();
    let (missing, good) = (path(&folder, "missing"), save(&folder, "good", "n"));
    let done = cyk(&["check", SUMS, "--json", "--files", &missing, &good]);
    let results = done.out.lines().map(|line| serde_json::from_str(line).unwrap());
    let results: Vec<serde_json::Value> = results.collect();
    assert_eq!((done.status, results.len()), (2, 2));
    assert!(results[0]["file"] == *missing && results[0]["accepted"].is_null());
    assert!(results[1]["file"] == *good && results[1]["accepted"] == true);
}
