//! The `cyk` command, as scripts and people meet it.

#![cfg(feature = "cli")]

mod commands;
mod coursework;
mod explore;
mod help;
mod input;
mod maintaining;
mod pictures;
#[path = "../programs/mod.rs"]
mod programs;
mod repair;
mod run;
mod terminal;
mod weights;

const PAIRS: &str = "S -> S S | 'a'";
const SUMS: &str = "E -> E '+' E | 'n'";
const ENGLISH: &str = "examples/grammars/english.cfg";
const WEIGHTED: &str = "examples/grammars/english.pcfg";
const TWO_READINGS: &str = "I saw the fox with a telescope";
const FIVE_READINGS: &str = "I saw the fox on the hill with a telescope";
