//! Grammars that are made from other grammars.

mod combine;
pub(crate) mod copy;
mod keywords;
pub(crate) mod rewritten;
mod sentential;
mod translate;
