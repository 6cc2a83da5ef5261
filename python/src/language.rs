//! Questions about all sentences of a grammar.

use std::sync::{Arc, Mutex, MutexGuard};

use cyk_forest::language::{self, Slice};
use cyk_forest::{Error, Tokens};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::forest::handle::Forest;
use crate::runtime::{Lazy, Origin, already_running, count_object, generator, record, run};
use crate::tree::{Tree, samples, samples_by_weight};

/// An iterator over a grammar's ambiguities, from `Parser.search_ambiguity`.
///
/// It gives one `Finding` for each cause, the shortest sentences first.
#[pyclass(frozen, module = "cyk_forest")]
pub struct Search {
    inner: Mutex<language::Search<'static>>,
    origin: Arc<Origin>,
}

impl Search {
    pub fn new(inner: language::Search<'static>, origin: Origin) -> Search {
        Search { inner: Mutex::new(inner), origin: Arc::new(origin) }
    }

    fn inner(&self) -> PyResult<MutexGuard<'_, language::Search<'static>>> {
        self.inner.try_lock().map_err(|_| already_running())
    }
}

#[pymethods]
impl Search {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        let search = &mut *self.inner()?;
        let Some(finding) = run(py, || search.next().transpose())? else { return Ok(None) };
        let forest = Forest::new(finding.forest().clone(), Arc::clone(&self.origin));
        let rules = PyTuple::new(py, self.origin.rules.all(py, finding.rules())?)?;
        let (text, span) = (finding.tokens().text(), finding.span());
        let fields = (text, forest, rules, span.start, span.end, finding.is_shortest());
        record(py, "Finding", fields).map(Some)
    }

    /// The length up to which every sentence has been checked so far, if there is one.
    #[getter]
    fn checked_length(&self) -> PyResult<Option<usize>> {
        Ok(self.inner()?.checked_length())
    }

    /// Why no text of any length has two trees, if the search has ended by proving that.
    #[getter]
    fn proof(&self) -> PyResult<Option<String>> {
        let search = self.inner()?;
        Ok(search.proof().filter(|_| search.is_proved()).map(|proof| proof.to_string()))
    }
}

/// The sentences of one length, or up to one, from `Parser.generate`.
///
/// Iterating gives the text of each once, lazily and the shortest first. A pattern appears as one
/// example of its text.
#[pyclass(frozen, module = "cyk_forest")]
pub struct Sentences {
    pub slice: Slice,
    /// Whether it has the shorter sentences too.
    pub is_up_to: bool,
    pub origin: Arc<Origin>,
}

impl Sentences {
    fn lengths(&self) -> String {
        format!("{}{}", self.slice.length(), if self.is_up_to { " or less" } else { "" })
    }
}

#[pymethods]
impl Sentences {
    fn __iter__(&self) -> Lazy {
        Lazy::of(self.slice.sentences().map(|tokens| Ok(tokens?.text().to_owned())))
    }

    fn __bool__(&self) -> bool {
        !self.slice.is_empty()
    }

    fn __repr__(&self) -> String {
        format!("<Sentences of length {}>", self.lengths())
    }

    /// The number of terminals in each sentence, or the most that they may have.
    #[getter]
    fn length(&self) -> usize {
        self.slice.length()
    }

    /// The number of trees of all these sentences: an `int`, or `math.inf`.
    fn count<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        count_object(py, &run(py, || self.slice.count())?)
    }

    /// One of their trees at random, or a list of `k`. A tree's `text` is its sentence.
    ///
    /// Each tree is as likely as any other, unless they have no end, or are to be `weighted`.
    /// Patterns get random text.
    #[pyo3(signature = (k = None, *, seed = None, weighted = false))]
    fn sample(
        &self,
        py: Python<'_>,
        k: Option<usize>,
        seed: Option<u64>,
        weighted: bool,
    ) -> PyResult<Py<PyAny>> {
        if weighted {
            return samples_by_weight(py, (k, seed), &self.origin, |rng| {
                self.slice.samples_by_weight(rng)
            });
        }
        samples(py, k, seed, |generator| {
            let tree = run(py, || self.slice.sample(generator))?;
            let none =
                || PyValueError::new_err(format!("no sentence has the length {}", self.lengths()));
            tree.map(|tree| Tree::new(tree, &self.origin)).ok_or_else(none)
        })
    }

    /// The texts of `k` different sentences at random, or of all if there are fewer.
    ///
    /// They are drawn as by `sample`. Other text for a pattern does not make a different sentence.
    #[pyo3(signature = (k, *, seed = None, weighted = false))]
    fn sample_distinct(
        &self,
        py: Python<'_>,
        k: usize,
        seed: Option<u64>,
        weighted: bool,
    ) -> PyResult<Vec<String>> {
        let rng = generator(py, seed)?;
        run(py, || match weighted {
            true => texts(self.slice.distinct_samples_by_weight(rng)?.take(k)),
            false => texts(self.slice.distinct_samples(rng).take(k)),
        })
    }
}

pub fn texts(sentences: impl Iterator<Item = Result<Tokens, Error>>) -> Result<Vec<String>, Error> {
    sentences.map(|tokens| Ok(tokens?.text().to_owned())).collect()
}
