//! Lark's own `Tree` and `Token` objects.
//!
//! The [`builder`] makes one node from its children, in Lark's shape, and [`leaves`] has the tokens.
//! For Earley, [`trees`] drives it by a forest's first tree, or by all alternatives in [`explicit`].
//! For LALR, the [`machine`] does, in one [`pass`] over a text. Where the user's code has a say
//! between two tokens, a [`cursor`] makes each token, and that code's own [`stacks`] are fed.

mod builder;
mod collector;
mod cursor;
mod explicit;
mod leaves;
mod machine;
mod metas;
mod pass;
mod stacks;
mod style;
mod trees;

pub use cursor::LarkCursor;
pub use machine::LarkMachine;
pub use trees::LarkTrees;
