//! What the fuzz targets share. Run one with `cargo fuzz run --fuzz-dir tests/fuzz abnf`.

use cyk_forest::notation::Reader;
use cyk_forest::{Grammar, Limit, Limits, Split, decode};

/// Limits that keep each run short.
pub fn small_limits() -> Limits {
    Limits::default()
        .with(Limit::Expansion, 5_000)
        .with(Limit::Memory, 400_000)
        .with(Limit::Digits, 2_000)
        .with(Limit::TreeNodes, 2_000)
        .with(Limit::Picture, 200)
        .with(Limit::Output, 100_000)
}

/// What stands before and after a line `---`, if the first part is a grammar.
pub fn grammar_and_sentence(bytes: &[u8]) -> Option<(Grammar, String)> {
    let text = decode(bytes);
    let (grammar, sentence) = text.split_once("\n---\n")?;
    Some((Reader::new().limits(small_limits()).read(grammar).ok()?, sentence.to_owned()))
}

/// Reads the bytes as a grammar, with a lexer and without. What is read must have a place for
/// each rule, and be written as text that reads back.
pub fn read(reader: Reader, bytes: &[u8]) {
    let reader = reader.limits(Limits::default().with(Limit::Expansion, 20_000));
    for split in [Split::Exact, Split::Auto] {
        if let Ok(grammar) = reader.clone().split(split).read(&decode(bytes)) {
            assert!(grammar.rules().all(|rule| rule.place().is_some()));
            let written = grammar.to_string();
            if let Err(error) = written.parse::<Grammar>() {
                panic!("{error} in\n{written}");
            }
        }
    }
}
