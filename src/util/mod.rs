//! Small helpers that know nothing of grammars.

pub(crate) mod characters;
pub(crate) mod decode;
pub(crate) mod graph;
pub(crate) mod index;
pub(crate) mod interner;
pub(crate) mod magnitude;
pub(crate) mod name;
pub(crate) mod pool;
pub(crate) mod sort;
pub(crate) mod spelling;
pub(crate) mod visible;
