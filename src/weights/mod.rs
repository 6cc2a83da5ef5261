//! A weighted grammar as a model of language: the surprisal of each token, and weights from raw
//! sentences.

mod prefixes;
mod surprisal;
mod training;
mod unknown;

pub use surprisal::Surprisal;
pub use training::{Trainer, Training};
pub(crate) use unknown::unknown_weights;
