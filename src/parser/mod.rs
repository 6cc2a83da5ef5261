//! The front door: a grammar compiled once, and the ways to run it on a sentence.

mod answers;
mod builder;
mod compiled;
mod feed;
mod follower;
mod progress;
mod rejection;
mod run;
mod shortlist;
mod stored;
mod stream;
mod trials;

pub use answers::{ParseError, Verdict};
pub use builder::ParserBuilder;
pub use compiled::Parser;
pub use progress::{Expected, Mark, Progress};
pub use rejection::Rejection;
pub(crate) use rejection::{Change, MOST_LISTED, Unclosed};
