//! The commands that are asked about a grammar alone.

pub mod ambiguous;
pub mod analyze;
pub mod compare;
pub mod convert;
pub mod generate;
