//! Where results go.

pub mod file;
pub mod graphviz;
pub mod json;
pub mod stdout;
