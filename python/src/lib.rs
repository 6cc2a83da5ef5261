//! The native module of the Python package. The doc comments of its classes and methods are their
//! docstrings, and `_native.pyi` has their types.

mod comparison;
mod coverage;
mod forest;
mod grammar;
mod language;
mod lark;
mod parser;
mod progress;
mod rejection;
mod repair;
mod runtime;
mod sentence;
mod tree;
mod weights;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        coverage::Coverage,
        forest::{candidate::Candidate, cause::Cause, handle::Forest},
        grammar::{Grammar, decode},
        language::{Search, Sentences},
        lark::{LarkCursor, LarkMachine, LarkTrees},
        parser::Parser,
        progress::{Mark, Progress},
        rejection::Rejected,
        repair::Mended,
        tree::{Tree, relabelled},
        weights::Treebank,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
