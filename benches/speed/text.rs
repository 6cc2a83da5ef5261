//! Splitting text into tokens, and feeding a parser piece by piece.

use cyk_forest::Parser;

use crate::Outcome;
use crate::timing::{fastest, heading, mb, ms, row, time};

const SETTINGS: &str = include_str!("../../examples/grammars/settings.cfg");
const SERVER: &str = include_str!("../../examples/texts/server.settings");

pub fn text() -> Outcome {
    heading(&["workload", "text MB", "plain split", "text to forest", "fed by the character"]);
    for patterns in [1, 100, 3_000] {
        let (grammar, text) = words(patterns);
        measure(&format!("200,000 words; patterns: {patterns}"), &grammar, &text)?;
    }
    for copies in [1_000, 10_000] {
        measure("settings, steered", SETTINGS, &SERVER.repeat(copies))?;
    }
    heading(&["workload", "text MB", "text to forest"]);
    let grammar = r"%ignore /\/\*(?s:.*?)\*\//".to_owned() + "\nS -> ('a' | '/' | '*')*";
    for copies in [40_000, 400_000] {
        let text = "a /* ".repeat(copies);
        let [forest] = fastest([&mut || with_new_parser(&grammar, |p| Ok(p.parse(&text)?))])?;
        row("comments that are never closed", &[mb(text.len()), ms(forest)]);
    }
    Ok(())
}

/// A list of words, each of which matches one of so many patterns.
fn words(patterns: usize) -> (String, String) {
    let rules = Vec::from_iter((0..patterns).map(|number| format!("/w{number:04}[a-z]+/")));
    let text = (0..200_000).map(|index| format!("w{:04}abc ", index % patterns)).collect();
    (format!("S -> S Word | Word\nWord -> {}", rules.join(" | ")), text)
}

fn measure(name: &str, grammar: &str, text: &str) -> Outcome {
    let times = fastest([
        &mut || with_new_parser(grammar, |parser| Ok(parser.tokenize(text)?)),
        &mut || with_new_parser(grammar, |parser| Ok(parser.parse(text)?)),
        &mut || with_new_parser(grammar, |parser| feed(parser, text)),
    ])?;
    row(name, &[&[mb(text.len())][..], &times.map(ms)].concat());
    Ok(())
}

fn with_new_parser<T>(grammar: &str, work: impl Fn(&Parser) -> Outcome<T>) -> Outcome<f64> {
    let parser = Parser::new(&grammar.parse()?)?;
    time(|| work(&parser))
}

fn feed(parser: &Parser, text: &str) -> Outcome {
    let mut progress = parser.begin();
    for character in text.split_inclusive(|_| true) {
        if !progress.push(character)? {
            return Err("a character was refused".into());
        }
    }
    if progress.can_end() { Ok(()) } else { Err("the text is not a sentence".into()) }
}
