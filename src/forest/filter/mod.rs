//! A new forest with some of the trees of another.

mod candidate;
mod copier;
mod judge;
mod require;
mod spans;
mod weigher;

pub use candidate::{Candidate, Judgement};
