//! `--lines`: one result a line, in order, whatever happens to a line.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::Value;

use crate::run::{Done, command, feed};
use crate::{PAIRS, SUMS};

fn lines(arguments: &[&str], input: &str) -> Done {
    feed(command(arguments).args(["--lines", "-"]), input)
}

#[test]
fn a_rejected_line_keeps_its_place() {
    let input = "n\n\nn +\r\nn+n+n";
    lines(&["count", SUMS], input).prints(1, "1\n0\n0\n2\n");
    lines(&["check", SUMS], input)
        .prints(1, "accepted\nrejected\nrejected\naccepted\n")
        .says(":3:4:");
    let trees = lines(&["parse", SUMS, "--all"], input).out;
    assert_eq!(Vec::from_iter(trees.lines().map(|line| line.split('\t').count())), [1, 1, 1, 2]);
    lines(&["count", "S ->"], "\n\n").prints(0, "1\n1\n");
    lines(&["count", SUMS], "").prints(0, "");
}

#[test]
fn a_line_past_a_limit_does_not_stop_the_rest() {
    let input = format!("aa\n{}\naaa\n", "a".repeat(40));
    lines(&["count", PAIRS, "--max-digits", "5"], &input)
        .prints(2, "1\nerror\n2\n")
        .says(":2: error");
}

#[test]
fn every_command_gives_one_object_a_line() {
    for name in ["check", "count", "parse", "dot", "table", "find", "explain"] {
        let out = lines(&[name, SUMS, "--json"], "n+n+n\n+\n\nn\n").out;
        let objects = out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        assert_eq!(Vec::from_iter(objects.map(|object| object.is_object())), [true; 4], "{name}");
    }
}

#[test]
fn threads_change_nothing() {
    let input: String = (0..600).map(|line| "a ".repeat(line * 7 % 13) + "\n").collect();
    let run = |threads| {
        lines(&["parse", PAIRS, "--sample", "2", "--seed", "5", "--threads", threads], &input)
    };
    let alone = run("1");
    assert_eq!(alone.out.lines().count(), 600);
    assert_eq!(alone, run("4"));
}

#[test]
fn a_line_is_answered_before_the_next_arrives() {
    for threads in ["1", "2"] {
        let mut command = command(&["count", PAIRS, "--lines", "-", "--threads", threads]);
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        for (sentence, count) in [("aaa", "2"), ("aaaa", "5")] {
            writeln!(child.stdin.as_mut().unwrap(), "{sentence}").unwrap();
            assert_eq!(answers.next().unwrap().unwrap(), count);
        }
        assert!(child.wait().unwrap().success());
    }
}
