//! Results, messages and the exit status.

pub mod cause;
pub mod comparison;
pub mod edits;
pub mod findings;
pub mod ll1;
pub mod messages;
pub mod sinks;
pub mod unused;
pub mod verdicts;
pub mod words;

pub(crate) use cause::Page;
pub(crate) use findings::Findings;
pub(crate) use messages::failure::{Failure, Result, Status};
pub(crate) use messages::progress::{Bar, watched};
pub(crate) use messages::report::{Quote, Report, note};
pub(crate) use messages::stats::{Stats, timed};
pub(crate) use words::{counted, how_many, weight, weight_in_words};
