//! The class `Forest`, and its nodes as forests.

use std::sync::Arc;

use cyk_forest::forest::{Alternative, Node};
use pyo3::prelude::*;

use super::history::{History, Step};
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
    pub history: Arc<History>,
}

impl Forest {
    /// The forest that a parse has given.
    pub fn new(inner: cyk_forest::Forest, origin: Arc<Origin>) -> Forest {
        Forest { history: Arc::new(History::of(&inner)), inner, origin }
    }

    /// The forest that a step has made of this one.
    pub fn after(&self, step: Step, inner: cyk_forest::Forest) -> Forest {
        let history = Arc::new(self.history.extended(&self.inner, step, &inner));
        Forest { inner, origin: Arc::clone(&self.origin), history }
    }

    pub fn at(&self, node: Node<'_>) -> Forest {
        Forest {
            inner: node.subforest(),
            origin: Arc::clone(&self.origin),
            history: Arc::clone(&self.history),
        }
    }

    pub fn alternative(&self, py: Python<'_>, it: &Alternative<'_>) -> PyResult<Py<PyAny>> {
        let children = list(py, it.children().iter().map(|&child| self.at(child)))?.to_tuple();
        record(py, "Alternative", (self.origin.rules.one(py, it.rule())?, children))
    }
}
