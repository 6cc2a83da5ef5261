//! How a forest came about. Its pickle holds the sentence and these steps, and loading it takes them
//! again, since a chart means nothing to another release.

use std::sync::Arc;

use cyk_forest::forest::{Judgement, Node};
use cyk_forest::{Error, Forest};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use super::answers::{Answers, Replay};
use super::spans::SpanScores;
use crate::runtime::{Origin, loader, run};

pub enum Step {
    /// One of the nodes of a whole was taken as a forest.
    Part {
        whole: Box<Forest>,
        part: Box<Forest>,
    },
    Judged(Answers),
    Required(Answers),
    Scored(SpanScores),
}

/// What a forest shares with its nodes.
pub struct History {
    whole: Forest,
    steps: Vec<Arc<Step>>,
    /// One object for all nodes, so that a pickle of many is parsed once.
    stored: PyOnceLock<Py<PyAny>>,
}

/// A node's symbol, start and end, and how many nodes before it have the same.
pub type Address = (String, usize, usize, usize);

impl History {
    pub fn of(parsed: &Forest) -> History {
        History { whole: parsed.clone(), steps: Vec::new(), stored: PyOnceLock::new() }
    }

    /// The history of what a step has made of a part of this forest, or of all of it.
    pub fn extended(&self, part: &Forest, step: Step, made: &Forest) -> History {
        let mut steps = self.steps.clone();
        if part.root() != self.whole.root() {
            steps.push(Arc::new(Step::part(&self.whole, part)));
        }
        steps.push(Arc::new(step));
        History { steps, ..History::of(made) }
    }

    /// The call that gives back a part of this forest, or all of it.
    pub fn reduce(&self, py: Python<'_>, origin: &Origin, part: &Forest) -> PyResult<Py<PyAny>> {
        let whole = self.stored.get_or_try_init(py, || {
            let parsed = origin.stored(py, "forest", py.detach(|| self.whole.sentence_bytes()))?;
            let steps =
                self.steps.iter().map(|step| step.stored(py)).collect::<PyResult<Vec<_>>>()?;
            loader(py, "Call")?.call1((loader(py, "forest_after")?, parsed, steps))?.into_py_any(py)
        })?;
        let mut steps = Vec::new();
        if part.root() != self.whole.root() {
            steps.push(Step::part(&self.whole, part).stored(py)?);
        }
        (loader(py, "forest_after")?, (whole, steps)).into_py_any(py)
    }
}

impl Step {
    pub fn part(whole: &Forest, part: &Forest) -> Step {
        Step::Part { whole: Box::new(whole.clone()), part: Box::new(part.clone()) }
    }

    /// What it makes of a forest that was loaded.
    pub fn take_again(&self, forest: &Forest) -> Result<Forest, Error> {
        let mut is_complete = true;
        let made = match self {
            Step::Part { part, .. } => Some(Forest::clone(part)),
            Step::Scored(scores) => Some(scores.apply(forest)?),
            Step::Judged(answers) => {
                let mut replay = Replay::new(&answers.0);
                forest.filter(|candidate| {
                    let judgement = replay.judgement(candidate);
                    is_complete &= judgement.is_some();
                    judgement.unwrap_or(Judgement::Reject)
                })?
            }
            Step::Required(answers) => {
                let mut replay = Replay::new(&answers.0);
                forest.require(|node| {
                    let is_wanted = replay.is_wanted(node);
                    is_complete &= is_wanted.is_some();
                    is_wanted == Some(true)
                })?
            }
        };
        made.filter(|_| is_complete).ok_or(Error::BadBytes)
    }

    fn stored(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        match self {
            Step::Part { whole, part } => {
                ("part", run(py, || address(whole, part.root()))?).into_py_any(py)
            }
            Step::Judged(answers) => ("judged", &answers.0).into_py_any(py),
            Step::Scored(scores) => ("scored", scores.to_bytes()).into_py_any(py),
            Step::Required(answers) => ("required", &answers.0).into_py_any(py),
        }
    }
}

fn address(whole: &Forest, node: Node<'_>) -> Result<Address, Error> {
    let (name, span) = (node.symbol().name(), node.span());
    let before = whole.nodes()?.take_while(|&other| other != node);
    let alike = before.filter(|other| other.span() == span && other.symbol().name() == name);
    Ok((name.to_owned(), span.start, span.end, alike.count()))
}

pub fn node_at<'f>(whole: &'f Forest, address: &Address) -> Result<Node<'f>, Error> {
    let (name, start, end, before) = address;
    let mut alike =
        whole.nodes()?.filter(|it| it.span() == (*start..*end) && it.symbol().name() == name);
    alike.nth(*before).ok_or(Error::BadBytes)
}
