//! Filtering and scoring by a Python function.
//!
//! The library asks about each alternative only where the judge looks at the children, so those
//! must not be fetched before Python wants them. A Python object cannot borrow the library's
//! candidate, so a thread-local lends it for the time of the call.

use std::sync::OnceLock;

use cyk_forest::forest::Judgement;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::answers::Answers;
use super::handle::Forest;
use super::history::Step;
use crate::runtime::{call_back, run_with_gil};

scoped_tls_hkt::scoped_thread_local!(
    /// Gives the children of a candidate, if that is the one being judged.
    static CHILDREN: for<'a> &'a (dyn Fn(&Candidate) -> Option<Vec<Forest>> + 'a)
);

/// A leaf, or a node with one of its rules, as `Forest.filter` and `Forest.score` show it.
#[pyclass(frozen, module = "cyk_forest")]
pub struct Candidate {
    /// The forest of this node, in the forest that is being judged.
    #[pyo3(get)]
    node: Forest,
    /// The rule that gives the node its children; `None` for a leaf.
    #[pyo3(get)]
    rule: Option<Py<PyAny>>,
    children: OnceLock<Vec<Forest>>,
}

#[pymethods]
impl Candidate {
    /// The name of its nonterminal, or of a leaf's terminal.
    #[getter]
    fn symbol(&self) -> &str {
        self.node.symbol()
    }

    /// The number of tokens before it.
    #[getter]
    fn start(&self) -> usize {
        self.node.start()
    }

    /// The number of tokens up to its end.
    #[getter]
    fn end(&self) -> usize {
        self.node.end()
    }

    /// The text that it spans.
    #[getter]
    fn text(&self) -> &str {
        self.node.text()
    }

    /// Whether it is a piece of the input.
    #[getter]
    fn is_leaf(&self) -> bool {
        self.node.is_leaf()
    }

    /// Its children, from left to right.
    ///
    /// Once you look at them, you are asked about each way to choose them by this rule, and there
    /// can be many. So look at the symbol or the rule first.
    #[getter]
    fn children(&self) -> PyResult<Vec<Forest>> {
        let lent = || CHILDREN.is_set().then(|| CHILDREN.with(|children| children(self)))?;
        let known =
            self.children.get().or_else(|| lent().map(|it| self.children.get_or_init(|| it)));
        let too_late = "a candidate's children can only be looked at while it is being judged";
        known.cloned().ok_or_else(|| PyRuntimeError::new_err(too_late))
    }

    fn __repr__(&self) -> String {
        format!("<Candidate {:?}>", self.node.inner.root())
    }
}

/// The forest that is left when `judge` is asked about each candidate, and `read` tells its meaning.
pub fn judged(
    forest: &Forest,
    judge: &Bound<'_, PyAny>,
    read: impl Fn(Bound<'_, PyAny>) -> PyResult<Judgement>,
) -> PyResult<Option<Forest>> {
    let py = judge.py();
    let mut answers = Answers::default();
    let mut ask = |it: &cyk_forest::forest::Candidate<'_>| {
        let node = forest.at(it.node());
        let rule = it.rule().map(|rule| forest.origin.rules.one(py, rule)).transpose()?;
        let candidate = Bound::new(py, Candidate { node, rule, children: OnceLock::new() })?;
        let children = |asking: &Candidate| {
            let children = || it.children().iter().map(|&child| forest.at(child)).collect();
            std::ptr::eq(asking, candidate.get()).then(children)
        };
        let judgement = read(CHILDREN.set(&children, || judge.call1((&candidate,)))?)?;
        answers.note_judgement(it, candidate.get().children.get().is_some(), judgement);
        Ok(judgement)
    };
    let kept = run_with_gil(py, || {
        forest.inner.filter(|it| call_back(|| ask(it)).unwrap_or(Judgement::Reject))
    })?;
    Ok(kept.map(|inner| forest.after(Step::Judged(answers), inner)))
}
