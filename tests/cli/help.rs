//! Help, completions and mistakes in the arguments.

use cyk_forest::{Limit, Limits};

use crate::PAIRS;
use crate::run::cyk;

fn commands() -> Vec<String> {
    let help = cyk(&["--help"]).out;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let names = Vec::from_iter(names.filter(|&name| name != "help").map(str::to_owned));
    assert_eq!(names.len(), 19, "{help}");
    names
}

#[test]
#[cfg(unix)]
fn each_command_has_an_example_that_works() {
    let folder = tempfile::tempdir().unwrap();
    for name in commands() {
        let help = cyk(&[&name, "--help"]).out;
        let example = help.lines().skip_while(|line| *line != "Example:").nth(1).expect(&help);
        assert!(example.contains(&format!("cyk {name} ")), "{example}");
        let done = std::process::Command::new("sh")
            .args(["-c", &example.replacen("cyk ", "\"$0\" ", 1), env!("CARGO_BIN_EXE_cyk")])
            .current_dir(&folder)
            .output()
            .unwrap();
        let status = i32::from(name == "ambiguous" || name == "repair");
        assert_eq!(done.status.code(), Some(status), "{example}");
        assert_eq!(done.stderr.is_empty(), name != "repair", "{example}");
    }
}

#[test]
fn completions_know_every_command() {
    let commands = commands();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = cyk(&["completions", shell]).out;
        assert!(commands.iter().all(|name| script.contains(name)), "{shell}");
        assert!(script.contains("ambiguous-only"), "{shell}");
    }
}

#[test]
fn the_manual_mentions_every_option() {
    let pages = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap();
    let manual: String = pages.flat_map(|page| std::fs::read_to_string(page?.path())).collect();
    for name in commands() {
        let help = cyk(&[&name, "--help"]).out;
        let words = help.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(manual.contains(option), "{name} {option}");
        }
    }
}

#[test]
fn help_and_manual_give_the_defaults_that_the_library_has() {
    let (help, manual) = (cyk(&["count", "--help"]).out, include_str!("../../docs/command.md"));
    let options = [
        ("--max-memory", Limit::Memory, 30, "G"),
        ("--max-nesting", Limit::Nesting, 0, ""),
        ("--max-expansion", Limit::Expansion, 0, ""),
        ("--max-digits", Limit::Digits, 0, ""),
        ("--max-tree-nodes", Limit::TreeNodes, 0, ""),
        ("--max-picture", Limit::Picture, 0, ""),
        ("--max-output", Limit::Output, 20, "M"),
        ("--max-page", Limit::Page, 0, ""),
    ];
    for (option, limit, shift, unit) in options {
        let default = format!("{}{unit}", Limits::default().get(limit) >> shift);
        let shown = help.split_once(option).and_then(|(_, rest)| rest.split_once("[default:"));
        assert_eq!(shown.unwrap().1.trim_start().split(']').next(), Some(&*default), "{option}");
        assert!(manual.contains(&format!("`{option}` | `{limit:?}` | {default} |")), "{option}");
    }
}

#[test]
fn mistakes_in_the_arguments_are_errors_with_a_way_out() {
    cyk(&[]).fails("Usage:");
    cyk(&["cuont", PAIRS]).fails("'count'");
    cyk(&["count", PAIRS, "a", "--jsno"]).fails("--json");
    cyk(&["count", PAIRS, "a", "a"]).fails("put quotes round");
    cyk(&["count", PAIRS, "a", "--lines", "-"]).fails("cannot be used with");
    cyk(&["count", PAIRS, "a", "--max-memory", "lots"]).fails("64M");
    cyk(&["dot", PAIRS, "a", "--limit", "2"]).fails("--view tree");
    cyk(&["dot", PAIRS, "a", "--focus", "S@0..2"]).fails("it has S@0..1");
    cyk(&["generate", PAIRS, "--count"]).fails("--length");
}
