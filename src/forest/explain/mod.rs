//! Why a forest is ambiguous: the rules that compete, and the usual kinds of ambiguity.

mod cause;
mod suspect;

pub use cause::Cause;
pub use suspect::Suspect;
pub(crate) use suspect::{Diagnosis, Operation};
