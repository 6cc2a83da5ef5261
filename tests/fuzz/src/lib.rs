//! What the fuzz targets share. Run one with `cargo fuzz run --fuzz-dir tests/fuzz abnf`.

use cyk_forest::notation::Reader;
use cyk_forest::{Grammar, Limit, Limits, Notation, ParseError, Parser, Split, decode};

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

/// The same for a notation with imports and a lexer of its own. After lines `---` come the text of
/// every imported file, and a sentence.
pub fn read_and_parse(notation: Notation, bytes: &[u8]) {
    let text = decode(bytes);
    let mut parts = text.splitn(3, "\n---\n");
    let [grammar, imported, sentence] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let imported = imported.to_owned();
    let reader = Reader::new().notation(notation).loader(move |_| Ok(imported.clone()));
    read(reader.clone(), grammar.as_bytes());
    let Ok(grammar) = reader.limits(small_limits()).read(grammar) else { return };
    let Ok(parser) = Parser::builder(&grammar).limits(small_limits()).build() else { return };
    let is_accepted = match parser.parse(sentence) {
        Ok(forest) => {
            for tree in forest.trees().take(3).flatten() {
                assert!(!tree.shaped().to_string().is_empty());
            }
            true
        }
        Err(ParseError::Rejected(rejection)) => {
            let _ = (rejection.to_string(), rejection.hint());
            false
        }
        Err(_) => return,
    };
    let mut progress = parser.begin();
    if let Ok(is_taken) = progress.push(sentence) {
        assert_eq!(is_taken && progress.can_end(), is_accepted);
    }
}
