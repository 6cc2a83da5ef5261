//! Small helpers that know nothing of grammars.

pub(crate) mod agenda;
pub(crate) mod equations;
pub(crate) mod graph;
pub(crate) mod index;
pub(crate) mod interner;
pub(crate) mod magnitude;
pub(crate) mod pool;
pub(crate) mod sort;
pub(crate) mod text;
