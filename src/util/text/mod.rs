//! Helpers for text.

pub(crate) mod characters;
pub(crate) mod classes;
pub(crate) mod decode;
pub(crate) mod letters;
pub(crate) mod name;
pub(crate) mod spelling;
pub(crate) mod visible;
