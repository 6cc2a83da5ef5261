//! The textbook's triangle and the list of its back-pointers, for a terminal and for LaTeX.

mod latex;
mod text;
mod triangle;

pub use triangle::Triangle;
