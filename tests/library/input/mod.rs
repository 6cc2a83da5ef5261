//! The ways in which a sentence reaches a parser.

mod indentation;
mod lattices;
mod progress;
mod splits;
mod streams;
mod text;
