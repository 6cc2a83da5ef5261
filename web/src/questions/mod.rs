//! One file for each thing that the page can ask about a grammar.

pub mod ambiguity;
pub mod comparison;
pub mod forms;
pub mod ll1;
pub mod sentences;
pub mod text;
