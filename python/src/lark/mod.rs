//! Lark's own `Tree` and `Token` [`objects`], from a text.
//!
//! For Earley, [`trees`] makes them of a forest's first tree, or of all alternatives in
//! [`explicit`]. For [`lalr`], they are made as the parser reduces.

mod explicit;
mod lalr;
mod objects;
mod trees;

pub use lalr::cursor::LarkCursor;
pub use lalr::machine::LarkMachine;
pub use trees::LarkTrees;
