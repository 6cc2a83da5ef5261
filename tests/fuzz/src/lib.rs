//! What the fuzz targets share. Run one with `cargo fuzz run --fuzz-dir tests/fuzz abnf`.

use cyk_forest::notation::Reader;
use cyk_forest::{Grammar, Limit, Limits, Split, decode};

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
