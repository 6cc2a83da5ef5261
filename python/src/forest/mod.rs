//! Every parse of a sentence.

mod answers;
pub mod candidate;
pub mod cause;
pub mod handle;
mod history;
mod methods;
mod spans;
