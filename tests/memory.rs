//! Every command keeps to the memory limit, as an allocator that counts bytes sees it.
//!
//! The allocator must be inside the program, so this file builds the command's modules again. Each
//! run is a process of its own: this test, with the command's arguments in a variable.

#![cfg(all(feature = "antlr", feature = "cli", feature = "lark"))]
#![allow(dead_code, reason = "the command's `main` is left out")]

#[path = "../src/bin/cyk/arguments/mod.rs"]
mod arguments;
#[path = "../src/bin/cyk/cli.rs"]
mod cli;
#[path = "../src/bin/cyk/commands/mod.rs"]
mod commands;
#[path = "../src/bin/cyk/input/mod.rs"]
mod input;
#[path = "../src/bin/cyk/output/mod.rs"]
mod output;

use std::path::Path;
use std::process::Command;

use clap::Parser;
use rayon::prelude::*;

#[global_allocator]
static ALLOCATOR: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const ARGUMENTS: &str = "CYK_TEST_ARGUMENTS";
/// Under a limit of 1 MiB the work may use 6, and a vector that grows reserves twice what it uses.
const MOST_BYTES: usize = 13 << 20;

/// A deterministic and an ambiguous grammar in each of four notations.
const LISTS: [(&str, &str); 4] = [
    ("list.cfg", "%splice X\nS -> S X | X\nX -> ~'(' S ')' | 'a' | /\\n/"),
    ("list.y", "%left 'a'\n%%\ns: s x | x; x: '(' s ')' | 'a';"),
    ("list.lark", "start: x+\n?x: \"(\" start \")\" | \"a\"\n"),
    ("list.g4", "grammar list; s: x+ EOF; x: '(' x+ ')' | 'a' 'a'?;"),
];
const PAIRS: [(&str, &str); 4] = [
    ("pairs.cfg", "S -> S S [0.5] | 'a' [0.5]"),
    ("pairs.y", "%%\ns: s s | 'a';"),
    ("pairs.lark", "start: start start | \"a\"\n"),
    ("pairs.g4", "grammar pairs; t: u u | 'a'; u: t;"),
];

const ON_ACCEPTED: [&str; 19] = [
    "check",
    "count",
    "parse",
    "parse --json --shaped",
    "parse --format tree",
    "parse --format latex",
    "parse --format derivation",
    "parse --format forest",
    "parse --best 3",
    "parse --sample 2",
    "dot",
    "explore",
    "table",
    "find",
    "explain",
    "cover",
    "surprisal",
    "train --rounds 1",
    "parse --sample 2 --weighted",
];
const ON_REJECTED: [&str; 6] =
    ["check", "parse --json", "explore", "repair", "repair --all", "count --repair"];
const ON_GRAMMARS: [&str; 13] = [
    "analyze",
    "analyze --ll1",
    "convert --to cnf",
    "convert --to greibach",
    "convert --to no-left-recursion --steps",
    "convert --to left-factored",
    "generate --length 600 --count",
    "generate --max-length 600 --count",
    "generate --max-length 12 --sample 30 --distinct",
    "generate --cover",
    "compare --trees S->S|S|a",
    "ambiguous --all",
    "ambiguous --conflicts",
];

fn run_as_command(arguments: &str) {
    let cli = cli::Cli::parse_from(arguments.split(' '));
    let outcome = commands::run(&cli.command, &mut std::io::sink(), &mut Default::default());
    if let Err(failure) = outcome {
        let summary = failure.summary();
        let reasons = ["limit", "diverges", "no sentence to train on"];
        assert!(reasons.iter().any(|reason| summary.contains(reason)), "{summary}");
    }
    println!("\npeak {}", ALLOCATOR.peak_usage());
}

fn peak(folder: &Path, arguments: &str) -> usize {
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["every_command_keeps_to_a_tight_limit", "--nocapture"])
        .env(ARGUMENTS, format!("cyk {arguments} --max-memory 1M"))
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap();
    printed.lines().find_map(|line| line.strip_prefix("peak ")).unwrap().parse().unwrap()
}

#[test]
fn every_command_keeps_to_a_tight_limit() {
    if let Ok(arguments) = std::env::var(ARGUMENTS) {
        return run_as_command(&arguments);
    }
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let mut runs = Vec::new();
    // The shorter text leaves room for a chart, so that it is the question which is limited.
    for (grammars, piece, lengths) in
        [(LISTS, "(a)a", [4_000, 200_000]), (PAIRS, "a", [120, 3_000])]
    {
        for (grammar, rules) in grammars {
            save(grammar, rules);
            runs.extend(ON_GRAMMARS.map(|command| format!("{command} {grammar}")));
            for length in lengths {
                save(&format!("good{length}"), &piece.repeat(length));
                save(&format!("bad{length}"), &(piece.repeat(length) + ")"));
                runs.extend(ON_ACCEPTED.map(|it| format!("{it} {grammar} --input good{length}")));
                runs.extend(ON_REJECTED.map(|it| format!("{it} {grammar} --input bad{length}")));
            }
        }
    }
    let peaks = runs.par_iter().map(|run| (run, peak(folder.path(), run)));
    let too_large: Vec<_> = peaks.filter(|&(_, bytes)| bytes > MOST_BYTES).collect();
    assert!(too_large.is_empty(), "{too_large:#?}");
}
