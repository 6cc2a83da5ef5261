#![no_main]

use cyk_forest::notation::{Notation, Reader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    cyk_forest_fuzz::read(Reader::new().notation(Notation::Abnf), bytes);
});
