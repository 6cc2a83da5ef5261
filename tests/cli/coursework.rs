//! Tables, derivations and conversions as a student hands them in.

use std::process::Command;

use crate::programs;
use crate::run::{cyk, json};

/// Hopcroft and Ullman's example.
const CNF: &str = "S -> AB | BC\nA -> BA | a\nB -> CC | b\nC -> AB | a";

#[test]
fn the_course_style_counts_from_one_and_writes_sets() {
    let table = cyk(&["table", CNF, "baaba", "--style", "course", "--pointers"]).out;
    for line in [
        "5 │ {A, C, S} │",
        "1 │    {B}    │  {A, C}   │ {A, C} │  {B}   │ {A, C} │",
        "        1           2         3        4        5",
        "[1,5]  S -> B C  from [1,1] [2,5]",
        "accepted: S is in [1,5]",
    ] {
        assert!(table.lines().any(|it| it == line), "no {line:?} in\n{table}");
    }
}

#[test]
fn wide_cells_are_wrapped_and_lose_nothing() {
    let names = Vec::from_iter((0..30).map(|number| format!("Name{number}")));
    let grammar = String::from_iter(names.iter().map(|name| format!("{name} -> 'a'+\n")));
    let table = cyk(&["table", &grammar, "a a a"]).out;
    assert!(table.lines().all(|line| line.chars().count() <= 100), "{table}");
    assert_eq!(table.matches("Name").count(), 6 * 30 + 1);
}

#[test]
fn the_table_names_unknown_words() {
    let done = cyk(&["table", "S -> 'the' 'dog'", "dog wug the blick"]);
    assert_eq!(done.says("no terminal matches 'wug', 'blick'").status, 1);
    assert_eq!(cyk(&["table", "S -> 'the' 'dog'", "dog the"]).err, "");
}

#[test]
fn steps_show_what_they_use_and_skip_what_changes_nothing() {
    let steps = cyk(&["convert", "S -> A B\nA -> 'a' |\nB -> 'b'", "--to", "cnf", "--steps"]).out;
    let comments = Vec::from_iter(steps.lines().filter(|line| line.starts_with('#')));
    let expected = [
        "# Step 1: remove empty rules",
        "# nullable: A",
        "# Step 2: remove unit rules",
        "# unit pairs: (S, B)",
    ];
    assert_eq!(comments, expected);
    cyk(&["convert", "S -> 'a'", "--to", "cnf", "--steps"])
        .prints(0, "# No step changes this grammar\n%start S\nS -> 'a'\n");
    let json = cyk(&["convert", "S -> 'a'", "--to", "cnf", "--steps", "--json"]).out;
    assert_eq!(json.lines().count(), 6, "programs get every step");
}

#[test]
fn latex_has_subscripts_and_greek() {
    let grammar = "S0 -> T_a expr_1 NP_NN utf8\nT_a -> 'λ'\nexpr_1 ->\nNP_NN ->\nutf8 ->";
    let latex = cyk(&["parse", grammar, "λ", "--format", "latex-derivation", "--rightmost"]).out;
    let start =
        r"S\textsubscript{0} $\Rightarrow$ T\textsubscript{a} expr\textsubscript{1} NP\_NN utf8";
    assert!(latex.starts_with(start) && latex.ends_with("\\textit{$\\lambda$}\n"), "{latex}");
}

#[test]
fn latex_compiles_and_prints_the_back_pointers() {
    if !programs::has("pdflatex", "compiling LaTeX") {
        return;
    }
    let (odd, text) = ("S₁ -> /[^ ]+/ S₁ | ε", r"#$%&_{}\^~<>| [x] * ε → \input{x} -- é");
    let parts: [&[&str]; 8] = [
        &["table", CNF, "baaba", "--style", "course", "--pointers", "--format", "latex"],
        &["table", odd, text, "--pointers", "--format", "latex"],
        &["table", odd, "", "--pointers", "--format", "latex"],
        &["parse", odd, text, "--format", "latex-derivation"],
        &[
            "convert",
            "S_1 -> S_1 '+' S_1 | '(' S_1 ')' |",
            "--to",
            "greibach",
            "--steps",
            "--format",
            "latex",
        ],
        &["convert", "S → aSb | ε", "--to", "cnf", "--steps", "--format", "latex"],
        &["convert", "S -> ('[' | /\\d/)* S [0.5] | '*' [0.5]", "--format", "latex"],
        &["table", "A -> 'a'\nB -> A\nC -> A\nD -> A", "a", "--format", "latex"],
    ];
    let body = Vec::from_iter(parts.iter().map(|arguments| cyk(arguments).out));
    assert!(body.iter().all(|part| part.contains('\\')), "{body:?}");
    assert!(
        body[0].contains(r"{[}1,5{]} \> S $\to$ B C \> from {[}1,1{]} {[}2,5{]}"),
        "{}",
        body[0]
    );
    let folder = tempfile::tempdir().unwrap();
    let document = format!(
        "\\documentclass{{article}}\\begin{{document}}\n{}\\end{{document}}\n",
        body.join("\n")
    );
    std::fs::write(folder.path().join("work.tex"), document).unwrap();
    let mut latex = Command::new("pdflatex");
    latex.args(["-halt-on-error", "-interaction=nonstopmode", "work.tex"]).current_dir(&folder);
    let done = latex.output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stdout));
}

#[test]
fn a_weighted_table_has_each_symbol_s_best_weight() {
    let grammar = "S -> S S [0.5] | S S S [0.75] | 'a' [0.5]";
    let cells = json(&["table", grammar, "a a a"])["cells"].clone();
    let whole = cells.as_array().unwrap().iter().find(|it| it["start"] == 0 && it["end"] == 3);
    let weight = whole.unwrap()["log_weights"]["S"].as_f64().unwrap().exp();
    assert!((weight - 0.09375).abs() < 1e-12);
    assert!(cyk(&["table", grammar, "a a"]).out.contains("S 0.125"));
    assert!(cyk(&["table", grammar, "a a", "--format", "latex"]).out.contains("0.125"));
}

#[test]
fn following_the_help_makes_a_grammar_ll1() {
    let mut grammar = "S -> S ';' C | C\nC -> 'x' '=' 'n' | 'x' '(' ')'".to_owned();
    for form in ["no-left-recursion", "left-factored"] {
        let report = cyk(&["analyze", &grammar, "--ll1"]).out;
        assert!(report.contains(&format!("`cyk convert --to {form}`")), "{report}");
        assert_eq!(json(&["analyze", &grammar, "--ll1"])["clashes"][0]["remedy"], form);
        grammar = cyk(&["convert", &grammar, "--to", form]).out;
    }
    let report = json(&["analyze", &grammar, "--ll1"]);
    assert_eq!(report["ll1"], true);
    assert_eq!(report["first"]["C_prime"], serde_json::json!(["(", "="]));
    assert_eq!(report["follow"]["C"], serde_json::json!([";"]));
    assert!(cyk(&["analyze", &grammar, "--ll1"]).out.contains("FIRST(S_prime) = {';', ε}"));
}

#[test]
fn hidden_left_recursion_takes_a_step_more_and_latex_has_primes() {
    let grammar = "S -> N S 'a' | 'b'\nN -> 'n' |";
    let steps =
        cyk(&["convert", grammar, "--to", "no-left-recursion", "--steps", "--format", "latex"]);
    for part in [
        "Step 1: remove empty rules",
        "Step 2: remove left recursion",
        "left-recursive: S",
        "S${}'$ $\\to$",
    ] {
        assert!(steps.out.contains(part), "no {part:?} in {steps:?}");
    }
}

#[test]
fn sentences_come_up_to_a_length_and_without_repeats() {
    let generate = |options: &[&str]| {
        cyk(&[&["generate", "S -> aSb | ε", "--max-length", "5"], options].concat())
    };
    generate(&["--all"]).prints(0, "\na b\na a b b\n");
    generate(&["--count", "--json"]).prints(0, "{\"max_length\":5,\"count\":\"3\"}\n");
    assert_eq!(generate(&["--sample", "9"]).out.lines().count(), 9);
    let distinct = generate(&["--sample", "9", "--distinct"]);
    assert_eq!(distinct.says("only 3 such sentences").out.lines().count(), 3);
    generate(&["--length", "2"]).fails("cannot be used with");
    generate(&["--count", "--distinct"]).fails("cannot be used with");
    generate(&["--distinct"]).fails("--sample");
}
