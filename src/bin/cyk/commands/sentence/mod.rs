//! The commands that are asked about sentences.

pub mod check;
pub mod count;
pub mod cover;
pub mod dot;
pub mod explain;
pub mod explore;
pub mod find;
pub mod parse;
pub mod repair;
pub mod table;
