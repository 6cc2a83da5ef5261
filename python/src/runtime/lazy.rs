//! Lazy iterators.

use std::sync::Mutex;

use cyk_forest::Error;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::run;

type Step = dyn FnMut(Python<'_>) -> PyResult<Option<Py<PyAny>>> + Send;

#[pyclass(frozen, module = "cyk_forest._native", name = "Iterator")]
pub struct Lazy(Mutex<Box<Step>>);

impl Lazy {
    pub fn new(
        step: impl FnMut(Python<'_>) -> PyResult<Option<Py<PyAny>>> + Send + 'static,
    ) -> Lazy {
        Lazy(Mutex::new(Box::new(step)))
    }

    /// Each item is made without the GIL.
    pub fn of<T: for<'py> IntoPyObject<'py> + Send>(
        mut items: impl Iterator<Item = Result<T, Error>> + Send + 'static,
    ) -> Lazy {
        Lazy::new(move |py| {
            run(py, || items.next().transpose())?.map(|item| item.into_py_any(py)).transpose()
        })
    }
}

#[pymethods]
impl Lazy {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        self.0.try_lock().map_err(|_| already_running())?(py)
    }
}

/// What a generator raises too. To wait instead, with the GIL held, would be a deadlock.
pub fn already_running() -> PyErr {
    PyValueError::new_err("the iterator is already running")
}
