//! The class `Forest`, and its nodes as forests.

use std::sync::Arc;

use cyk_forest::forest::{Alternative, Node};
use pyo3::prelude::*;

use crate::runtime::classes::{self};
use crate::runtime::{Origin, list, record};

/// Every parse of one sentence, with what they have in common stored once.
///
/// It is a lazy sequence of trees: iterate over it, or index it with an `int` of any size. If the
/// trees have no end, iterating gives those in which no node is its own descendant.
///
/// Each of its nodes is a forest too: that of one symbol over one span.
#[pyclass(frozen, sequence, module = "cyk_forest")]
#[derive(Clone)]
pub struct Forest {
    pub inner: cyk_forest::Forest,
    pub origin: Arc<Origin>,
}

impl Forest {
    pub fn with(&self, inner: cyk_forest::Forest) -> Forest {
        Forest { inner, origin: Arc::clone(&self.origin) }
    }

    pub fn at(&self, node: Node<'_>) -> Forest {
        self.with(node.subforest())
    }

    pub fn alternative(&self, py: Python<'_>, it: &Alternative<'_>) -> PyResult<Py<PyAny>> {
        let children = list(py, it.children().iter().map(|&child| self.at(child)))?.to_tuple();
        record(py, "Alternative", (classes::rule(py, it.rule(), self.origin.notation)?, children))
    }
}
