//! Making Lark's objects. The [`builder`] makes one node from its children, in Lark's shape, and
//! [`leaves`] has the tokens.

pub mod builder;
mod collector;
pub mod leaves;
mod metas;
mod shortcuts;
pub mod style;
