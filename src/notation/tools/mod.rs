//! What the readers share.

pub(super) mod class;
pub(super) mod clean;
pub(super) mod dialect;
mod difference;
pub(super) mod ebnf;
pub(super) mod regular;
pub(super) mod scan;
