//! Trees, forests and charts as text and as pictures.

mod brackets;

pub use crate::visible::visible;
