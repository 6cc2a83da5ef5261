//! Surprisal, training and treebanks.

use std::sync::OnceLock;

use cyk_forest::treebank::{self, Refinements};
use cyk_forest::weights::Surprisal;
use cyk_forest::{Error, ParseError, Parser, Tokens};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyTuple};

use crate::rejection::rejected;
use crate::runtime::{Fault, Limits, Origin, record, run, run_on_all_cores};

pub fn surprisal_record(py: Python<'_>, result: &Surprisal, origin: Origin) -> PyResult<Py<PyAny>> {
    let fields = (
        PyTuple::new(py, result.tokens().iter())?,
        PyTuple::new(py, result.bits())?,
        result.end_bits(),
        result.rejection().map(|it| rejected(py, origin, it.clone()).into_value(py)),
    );
    record(py, "Surprisal", fields)
}

/// The new weights, the log-likelihoods, and each skipped sentence with the reason.
pub type Trained = (Vec<f64>, Vec<f64>, Vec<(usize, Py<PyAny>)>);

pub fn train(
    py: Python<'_>,
    (parser, origin): (&Parser, Origin),
    sentences: &[Tokens],
    rounds: usize,
    on_round: Option<Py<PyAny>>,
) -> PyResult<Trained> {
    let failure = OnceLock::new();
    let training = run_on_all_cores(py, &origin.limits.cancel, |switch| {
        let report = |finished: &[f64], done: usize| {
            let Some((on_round, last)) = on_round.as_ref().zip(finished.last()) else { return };
            if done == 0
                && let Err(error) = Python::attach(|py| on_round.call1(py, (last,)).map(drop))
            {
                failure.get_or_init(|| error);
                switch.cancel();
            }
        };
        let parser = parser.with_limits(origin.limits.inner.clone().with_cancel(switch));
        parser.train().rounds(rounds).on_progress(report).run(sentences)
    });
    let training = failure.into_inner().map_or(training, Err)?;
    let exception = |reason: &ParseError| match reason.clone() {
        ParseError::Rejected(rejection) => rejected(py, origin.clone(), rejection),
        ParseError::Failed(error) => error.into_exception(py),
        _ => Error::NoWeight.into_exception(py),
    };
    let skipped =
        training.skipped().map(|(index, it)| (index, exception(it).into_value(py).into_any()));
    let weights = training.grammar().rules().map(|rule| rule.weight());
    Ok((weights.collect(), training.log_likelihoods().to_vec(), skipped.collect()))
}

/// The keywords of `Grammar.learn`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    tuned: bool,
    strip: bool,
    parents: bool,
    siblings: Option<usize>,
    latent: bool,
    rare: Option<usize>,
    smooth: bool,
}

impl Options {
    fn refinements(&self) -> Refinements {
        let mut all = if self.tuned { Refinements::tuned() } else { Refinements::default() };
        all = if self.strip { all.strip() } else { all };
        all = if self.parents { all.parents() } else { all };
        all = if self.latent { all.latent() } else { all };
        all = if self.smooth { all.smooth() } else { all };
        all = self.siblings.map_or(all, |remembered| all.siblings(remembered));
        self.rare.map_or(all, |most_times| all.rare(most_times))
    }
}

#[pyclass(module = "cyk_forest._native")]
#[derive(Default)]
pub struct Treebank {
    inner: treebank::Treebank,
}

#[pymethods]
impl Treebank {
    #[new]
    fn new() -> Treebank {
        Treebank::default()
    }

    fn add(&mut self, py: Python<'_>, text: &str, limits: Limits) -> PyResult<()> {
        run(py, || self.inner.add(text, &limits.inner))
    }

    /// The text of the grammar.
    fn learn(&self, py: Python<'_>, options: Options, limits: Limits) -> PyResult<String> {
        run(py, || self.inner.learn(options.refinements(), &limits.inner).map(|it| it.to_string()))
    }
}

impl Treebank {
    pub fn evaluate(
        &self,
        py: Python<'_>,
        parser: &Parser,
        limits: &Limits,
    ) -> PyResult<Py<PyAny>> {
        let result = run_on_all_cores(py, &limits.cancel, |switch| {
            parser.with_limits(limits.inner.clone().with_cancel(switch)).evaluate(&self.inner)
        })?;
        let (precision, recall) = (result.precision(), result.recall());
        let exception = |error: &Error| error.clone().into_exception(py).into_value(py);
        let failures = result.failures().map(|(index, error)| (index, exception(error)));
        let failures = failures.into_py_dict(py)?;
        let fields =
            (result.sentences(), result.parsed(), precision, recall, result.f1(), failures);
        record(py, "Evaluation", fields)
    }
}
