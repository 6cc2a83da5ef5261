//! Putting a grammar together from what a reader finds.

pub(super) mod dialect;
mod difference;
pub(super) mod files;
pub(super) mod names;
pub(super) mod regular;
pub(super) mod rules;

pub(crate) use dialect::{Dialect, Head, Source};
pub(crate) use files::{Files, Loader};
pub(crate) use names::{Names, single_spaced};
pub(crate) use regular::{Inliner, Refusal, keep_only};
pub(crate) use rules::{BRACED_GROUP, GROUP, OPTION, PLUS, REPETITION, Rules, STAR, bounds};
