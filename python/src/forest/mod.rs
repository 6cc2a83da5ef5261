//! Every parse of a sentence.

pub mod candidate;
pub mod cause;
pub mod handle;
mod methods;
