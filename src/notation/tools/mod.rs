//! What the readers share.

pub(super) mod characters;
pub(super) mod class;
pub(super) mod clean;
pub(super) mod dialect;
mod difference;
pub(super) mod doubt;
pub(super) mod escape;
pub(super) mod files;
pub(super) mod names;
pub(super) mod preamble;
pub(super) mod regular;
pub(super) mod rules;
pub(super) mod scan;
pub(super) mod weights;
