//! A grammar, a line `---`, and a sentence: each grammar that is made from it must agree on the
//! sentence, and what is generated from it must parse.

#![no_main]

use cyk_forest::grammar::Form;
use cyk_forest::rand::{SeedableRng, rngs::ChaCha8Rng};
use cyk_forest::{Error, Grammar, Parser};
use cyk_forest_fuzz::{grammar_and_sentence, small_limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((grammar, sentence)) = grammar_and_sentence(bytes) else { return };
    let Some(parser) = compile(&grammar) else { return };
    let _ = compare(&parser, &sentence);
    let _ = generate(&parser);
});

fn compile(grammar: &Grammar) -> Option<Parser> {
    Parser::builder(grammar).limits(small_limits()).build().ok()
}

fn compare(parser: &Parser, sentence: &str) -> Result<(), Error> {
    // A form that drops terminals splits text differently, so all get the same tokens.
    let tokens = parser.tokenize(sentence)?;
    let words: Vec<&str> = tokens.iter().collect();
    let is_accepted = parser.recognize(&words)?.is_accepted();
    for &form in Form::ALL {
        let converted = parser.grammar().convert(form, &small_limits());
        if let Some(other) = converted.ok().as_ref().and_then(compile) {
            assert_eq!(other.recognize(&words)?.is_accepted(), is_accepted, "{form}");
        }
    }
    if let Ok(analysis) = parser.grammar().analyze(&small_limits()) {
        assert!(!is_accepted || analysis.shortest_length().unwrap() <= &words.len().into());
    }
    Ok(())
}

fn generate(parser: &Parser) -> Result<(), Error> {
    let generator = parser.generator()?;
    for length in generator.shortest_lengths(2)?.into_iter().filter(|&length| length < 30) {
        let slice = generator.of_length(length)?;
        for tokens in slice.sentences().take(2) {
            assert!(parser.recognize(tokens?)?.is_accepted());
        }
        assert!(slice.sample(&mut ChaCha8Rng::seed_from_u64(0))?.is_some());
    }
    for finding in parser.search_ambiguity().max_length(4).take(2) {
        assert!(!finding?.forest().explain()?.is_empty());
    }
    Ok(())
}
