//! Repairs, as the records `Repair` and `Edit`.

use std::num::NonZeroU16;
use std::sync::Arc;

use cyk_forest::repair::{Edit, Repairer};
use cyk_forest::{Repair, Split};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use crate::forest::handle::Forest;
use crate::runtime::{Origin, record, run, take_turns};
use crate::sentence::{Sentence, SentenceReader};

/// What a `Repair` needs to make its forest, which is not done until that is asked for.
#[pyclass(frozen, module = "cyk_forest._native")]
pub struct Mended {
    repair: Repair,
    origin: Arc<Origin>,
}

#[pymethods]
impl Mended {
    fn forest(&self, py: Python<'_>) -> PyResult<Forest> {
        Ok(Forest::new(run(py, || self.repair.forest())?, Arc::clone(&self.origin)))
    }
}

pub fn with_options(
    mut repairer: Repairer,
    reader: &SentenceReader,
    costs: Vec<(String, i64)>,
    effort: f64,
) -> PyResult<Repairer> {
    if effort.is_nan() || effort < 0.0 {
        return Err(PyValueError::new_err(format!("the effort is 0 or more, not {effort}")));
    }
    for (name, cost) in costs {
        let wrong = || PyValueError::new_err(format!("a cost is from 1 to 65535, not {cost}"));
        let cost = u16::try_from(cost).ok().and_then(NonZeroU16::new).ok_or_else(wrong)?;
        repairer = repairer.cost(reader.terminal(&name)?, cost);
    }
    Ok(repairer.effort(effort))
}

/// What Python is given a mended text as.
#[derive(Clone, Copy)]
pub enum TextForm {
    Str,
    Utf8,
    /// Each character stands for one byte.
    Bytes,
}

impl TextForm {
    pub fn of_sentence(sentence: &Sentence, split: Split) -> TextForm {
        match sentence {
            Sentence::Text(_) | Sentence::Bytes(_) if split == Split::Bytes => TextForm::Bytes,
            Sentence::Bytes(_) => TextForm::Utf8,
            _ => TextForm::Str,
        }
    }

    fn of(self, py: Python<'_>, text: &str) -> PyResult<Py<PyAny>> {
        match self {
            TextForm::Str => text.into_py_any(py),
            TextForm::Utf8 => PyBytes::new(py, text.as_bytes()).into_py_any(py),
            TextForm::Bytes => {
                PyBytes::new(py, &Vec::from_iter(text.chars().map(|c| c as u8))).into_py_any(py)
            }
        }
    }
}

pub fn repair_record(
    py: Python<'_>,
    repair: Repair,
    origin: &Arc<Origin>,
    form: TextForm,
) -> PyResult<Py<PyAny>> {
    let mut edits = Vec::new();
    for (done, edit) in repair.edits().iter().enumerate() {
        take_turns(py, done)?;
        edits.push(edit_record(py, edit, origin, form)?);
    }
    let fields = (
        form.of(py, repair.text())?,
        PyTuple::new(py, edits)?,
        repair.cost(),
        repair.is_least(),
        repair.is_exhaustive(),
        Mended { repair, origin: Arc::clone(origin) },
    );
    record(py, "Repair", fields)
}

pub fn edit_record(
    py: Python<'_>,
    edit: &Edit,
    origin: &Origin,
    form: TextForm,
) -> PyResult<Py<PyAny>> {
    let fields = (
        edit.operation().to_string(),
        edit.position(),
        edit.place().line(),
        edit.place().column(),
        edit.found(),
        edit.terminal(),
        origin.offsets(edit.byte_range()),
        form.of(py, edit.new_text())?,
        edit.problem(),
        format!("{edit:#}"),
    );
    record(py, "Edit", fields)
}
