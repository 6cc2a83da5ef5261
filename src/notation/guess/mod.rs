//! Telling how a text is meant to be read. A quick look at its [`signs`] gives a [`shortlist`] of
//! notations. It is read in those, and the readings are [ranked](rank).

pub(super) mod other_tools;
pub(super) mod rank;
pub(super) mod shortlist;
mod signs;
