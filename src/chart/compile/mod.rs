//! Compiling a grammar into the tables that the fill reads.
//!
//! [`trim`] drops the steps that no sentence can take, [`empties`] works out what derives the empty
//! word, [`lookahead`] works out which terminals can come next, and [`tables`] puts them together.
//! Only repairs need [`cheapest`], which works out the least text of each symbol, and only the
//! weights of prefixes need [`totals`].

mod cheapest;
mod empties;
mod lookahead;
mod tables;
mod totals;
mod trim;

pub(crate) use cheapest::{Cheapest, Lack};
pub(crate) use lookahead::{LookSet, Lookahead};
pub(crate) use tables::{FirstStep, Meaning, Step, Tables};
pub(crate) use totals::Totals;
pub(crate) use trim::Label;
