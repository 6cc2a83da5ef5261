//! What all tests of the library share.

#![allow(dead_code, reason = "each test crate uses a part")]

use cyk_forest::{Grammar, Parser, Split};
use proptest::test_runner::{Config, RngSeed};

/// So many cases, the same on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

pub fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

pub fn read(text: &str) -> Grammar {
    text.parse().unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

pub fn parser(text: &str) -> Parser {
    Parser::new(&read(text)).unwrap()
}

pub fn parser_with(text: &str, split: Split) -> Parser {
    Parser::builder(&read(text)).split(split).build().unwrap()
}

/// A grammar in which `A0` derives 2<sup>`levels`</sup> copies of `bottom`.
pub fn doubling(levels: usize, bottom: &str) -> String {
    let rule = |n: usize| format!("A{n} -> A{0} A{0}\n", n + 1);
    (0..levels).map(rule).collect::<String>() + &format!("A{levels} -> {bottom}")
}
