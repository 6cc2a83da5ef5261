//! A grammar, and after lines `---` the file that it imports and a text to parse.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    cyk_forest_fuzz::read_and_parse(cyk_forest::Notation::Antlr, bytes);
});
