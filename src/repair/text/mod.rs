//! From a text to the tokens that it offers, and from the chosen edits back to a text.

mod hidden;
mod lines;
pub(super) mod source;
mod spacing;
pub(super) mod splice;
