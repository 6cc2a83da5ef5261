//! Putting a grammar together from what a reader finds.

pub(super) mod dialect;
mod difference;
pub(super) mod files;
pub(super) mod names;
pub(super) mod regular;
pub(super) mod rules;
