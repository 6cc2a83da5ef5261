//! Compiling a grammar into the tables that the fill reads.
//!
//! [`trim`] drops the steps that no sentence can take, [`empties`] works out what derives the empty
//! word, [`lookahead`] works out which terminals can come next, and [`tables`] puts them together.

mod empties;
mod label;
mod lookahead;
mod tables;
mod trim;

pub(crate) use label::Label;
pub(crate) use lookahead::{LookSet, Lookahead};
pub(crate) use tables::{FirstStep, Meaning, Step, Tables};
