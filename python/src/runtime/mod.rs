//! What all classes need to work between Python and the library.

pub mod call;
pub mod classes;
pub mod fault;
pub mod lazy;
pub mod limits;
pub mod numbers;
pub mod origin;
