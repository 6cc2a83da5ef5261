//! Analyses, transforms and precedence, against brute force on random grammars.

mod analysis;
mod lalr;
mod ll1;
mod model;
mod overlaps;
mod precedence;
#[path = "../support/mod.rs"]
mod support;
mod transforms;
