//! Lark's LALR parser, and its basic and contextual lexers.
//!
//! The [`machine`] reads a text in one [`pass`] if it can. Where the user's code has a say between
//! two tokens, a [`cursor`] makes each token, and that code's own [`stacks`] are fed.

pub mod cursor;
pub mod machine;
mod pass;
mod stacks;
