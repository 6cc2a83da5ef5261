//! Generation, comparison, coverage and the search for ambiguity, against brute force and known answers.

mod compare;
mod cover;
mod generate;
mod limits;
#[allow(dead_code)]
#[path = "../oracle/naive.rs"]
mod naive;
#[allow(dead_code, reason = "the oracle tests use the rest")]
#[path = "../oracle/random.rs"]
mod random;
mod search;
#[path = "../support/mod.rs"]
mod support;

use proptest::prelude::*;

/// The text of a grammar with operators, groups and these terminals.
fn regular_rules(terminals: &'static [&'static str]) -> impl Strategy<Value = String> {
    let symbol = prop::sample::select([&["S", "A"], terminals].concat());
    let suffix = || prop::sample::select(&["", "", "", "", "?", "*", "+"][..]);
    let item = (symbol, suffix()).prop_map(|(symbol, suffix)| format!("{symbol}{suffix}"));
    let sequence = move || prop::collection::vec(item.clone(), 1..3).prop_map(|all| all.join(" "));
    let group = (sequence(), sequence(), suffix()).prop_map(|(a, b, s)| format!("({a} | {b}){s}"));
    let body = prop_oneof![4 => sequence(), 1 => group];
    let last = prop::sample::select(terminals);
    ([body.clone(), body.clone(), body], last)
        .prop_map(|([a, b, c], last)| format!("S -> {a} | {b}\nA -> {c} | {last}"))
}

/// Every sequence of `length` of these.
fn sequences<'a>(parts: &[&'a str], length: usize) -> Vec<Vec<&'a str>> {
    (0..length).fold(vec![Vec::new()], |shorter, _| {
        let longer = |start: &Vec<&'a str>| {
            parts.iter().map(|&part| [&start[..], &[part]].concat()).collect::<Vec<_>>()
        };
        shorter.iter().flat_map(longer).collect()
    })
}
