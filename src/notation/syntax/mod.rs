//! The pieces of text that the notations share.

pub(super) mod characters;
pub(super) mod class;
pub(super) mod clean;
pub(super) mod doubt;
pub(super) mod escape;
pub(super) mod preamble;
pub(super) mod scan;
pub(super) mod weights;
