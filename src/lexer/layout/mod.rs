//! Indentation: the tokens for a line's end and for a change of its margin.
//!
//! The [`margins`] are a stack of the open blocks' widths, to which each line is compared. That is
//! one mechanism for `%indent` and for Lark's `Indenter`. They differ only in how a line's end is
//! found, which [`reading`] sees to. [`writing`] goes the other way, from tokens to a text.

pub(super) mod margins;
mod reading;
pub(super) mod writing;
