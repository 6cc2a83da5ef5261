//! The class `Coverage`.

use std::path::PathBuf;
use std::sync::Arc;

use cyk_forest::forest::{self, Part};
use pyo3::prelude::*;

use crate::forest::handle::Forest;
use crate::runtime::{Rules, record, run, take_turns};

/// Adds up which rules and branches the trees of many sentences use. It comes from `Parser.coverage`.
///
/// A branch is an alternative inside a group, or a part that may be left out. Threads can share it.
#[pyclass(frozen, module = "cyk_forest")]
pub struct Coverage {
    pub inner: forest::Coverage,
    pub rules: Arc<Rules>,
}

impl Coverage {
    fn records<'c>(
        &self,
        py: Python<'_>,
        parts: impl Iterator<Item = Part<'c>>,
    ) -> PyResult<Vec<Py<PyAny>>> {
        let one = |(done, part): (usize, Part<'c>)| {
            take_turns(py, done)?;
            let fields = (
                self.rules.one(py, part.rule())?,
                part.is_branch().then(|| part.to_string()),
                part.place().map(|place| place.line()),
                part.place().map(|place| place.column()),
                part.sentences(),
            );
            record(py, "Part", fields)
        };
        parts.enumerate().map(one).collect()
    }
}

#[pymethods]
impl Coverage {
    /// Count a sentence for all that any tree of its forest uses.
    fn add(&self, py: Python<'_>, forest: &Forest) -> PyResult<()> {
        run(py, || self.inner.add(&forest.inner))
    }

    /// Every rule in the grammar's order, each followed by its branches.
    fn parts(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        self.records(py, self.inner.parts())
    }

    /// The parts that no sentence uses, without those inside another such part.
    fn unused(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        self.records(py, self.inner.unused())
    }

    /// An LCOV trace for the grammar's file at this path. Its imports are taken to lie beside it.
    fn lcov(&self, path: PathBuf) -> String {
        self.inner.lcov(|import| {
            let file = import.map_or(path.clone(), |name| path.with_file_name(name));
            file.to_string_lossy().into_owned()
        })
    }

    fn __repr__(&self) -> String {
        let used = self.inner.parts().filter(|part| part.sentences() > 0).count();
        format!("<Coverage of {used} in {} parts>", self.inner.parts().count())
    }
}
