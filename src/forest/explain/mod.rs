//! Why a forest is ambiguous: the rules that compete, and the usual kinds of ambiguity.

mod cause;
mod parting;
mod suspect;

pub use cause::Cause;
pub(crate) use parting::Parting;
pub(crate) use suspect::Diagnosis;
pub use suspect::Suspect;
