//! Telling how a text is meant to be read.

pub(super) mod detect;
pub(super) mod rank;
