//! Why a forest is ambiguous.

use std::sync::Arc;

use cyk_forest::Error;
use pyo3::prelude::*;

use super::handle::Forest;
use crate::runtime::run;

type Causes<'f> = Vec<cyk_forest::forest::Cause<'f>>;

self_cell::self_cell!(
    struct Explanation {
        owner: Forest,
        #[covariant]
        dependent: Causes,
    }
);

/// One reason why a forest is ambiguous, from `Forest.explain`.
///
/// Two rules compete for a span, or one rule fits it in two ways. `str` says which.
#[pyclass(frozen, module = "cyk_forest")]
pub struct Cause {
    explanation: Arc<Explanation>,
    index: usize,
}

pub fn causes(forest: &Forest) -> Result<Vec<Cause>, Error> {
    let explanation = Arc::new(Explanation::try_new(forest.clone(), |it| it.inner.explain())?);
    let indices = 0..explanation.borrow_dependent().len();
    Ok(indices.map(|index| Cause { explanation: Arc::clone(&explanation), index }).collect())
}

impl Cause {
    fn inner(&self) -> &cyk_forest::forest::Cause<'_> {
        &self.explanation.borrow_dependent()[self.index]
    }

    fn forest(&self) -> &Forest {
        self.explanation.borrow_owner()
    }
}

#[pymethods]
impl Cause {
    /// The two rules that compete, or the one that fits in two ways.
    #[getter]
    fn rules(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        self.forest().origin.rules.all(py, self.inner().rules().iter().copied())
    }

    /// The number of nodes at which it arises.
    #[getter]
    fn occurrences(&self) -> usize {
        self.inner().occurrences()
    }

    /// The shortest of those nodes.
    #[getter]
    fn example(&self) -> Forest {
        self.forest().at(self.inner().example())
    }

    /// Two alternatives of the example; only one where the others are empty rounds of a repeat.
    #[getter]
    fn readings(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        self.inner().readings().iter().map(|it| self.forest().alternative(py, it)).collect()
    }

    /// How to remove it, if it is of a usual kind.
    #[getter]
    fn advice(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let advice =
            run(py, || Ok::<_, Error>(self.inner().advice(self.forest().origin.rules.notation)))?;
        Ok(advice.map(|it| {
            it.declarations().iter().fold(it.text().to_owned(), |text, line| text + "\n  " + line)
        }))
    }

    /// The readings drawn in text, for a terminal with so many columns.
    #[pyo3(signature = (width = 100))]
    fn drawing(&self, py: Python<'_>, width: usize) -> PyResult<String> {
        run(py, || self.inner().drawing(width))
    }

    fn __str__(&self) -> String {
        self.inner().headline()
    }

    fn __repr__(&self) -> String {
        format!("<Cause: {}>", self.inner().headline())
    }
}
