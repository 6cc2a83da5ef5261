//! Making a grammar: a [`draft`] is filled in, and then checked.

pub(super) mod builder;
mod check;
pub(crate) mod draft;
pub(super) mod expr;
pub(super) mod tokens;
