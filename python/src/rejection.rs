//! What lies behind the exception `Rejection`.

use std::sync::{Arc, Mutex, PoisonError};

use cyk_forest::{ParseError, Rejection};
use pyo3::prelude::*;

use crate::forest::handle::Forest;
use crate::repair::{TextForm, edit_record};
use crate::runtime::{Origin, exception, run};

/// What was expected costs a second parse, so each part is worked out only when it is asked for.
#[pyclass(frozen, module = "cyk_forest._native")]
pub struct Rejected {
    rejection: Mutex<Rejection>,
    origin: Origin,
}

impl Rejected {
    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&Rejection, &Origin) -> T + Send,
    ) -> PyResult<T> {
        let stored = || self.rejection.lock().unwrap_or_else(PoisonError::into_inner);
        // A rejection remembers that it was stopped, so only a copy that was not takes its place.
        let copy = stored().clone();
        let answer = run(py, || Ok::<_, PyErr>(question(&copy, &self.origin)))?;
        *stored() = copy;
        Ok(answer)
    }
}

/// The position, line, column and offset, the token there, what was expected, and whether the
/// text could have ended.
type Facts = (usize, usize, usize, Option<usize>, Option<String>, Vec<String>, bool);

#[pymethods]
impl Rejected {
    #[pyo3(signature = (*, by_lark_name = false))]
    fn facts(&self, py: Python<'_>, by_lark_name: bool) -> PyResult<Facts> {
        self.ask(py, move |rejection, origin| {
            let (position, place) = (rejection.position(), rejection.place());
            let bytes = rejection.tokens().byte_range(position..position);
            let expected = rejection.expected().map(|terminal| {
                terminal.lark_name().filter(|_| by_lark_name).unwrap_or(terminal.name()).to_owned()
            });
            (
                rejection.forgotten() + position,
                place.line(),
                place.column(),
                origin.offsets(bytes).map(|offsets| offsets.0),
                rejection.found().map(str::to_owned),
                expected.collect(),
                rejection.could_end(),
            )
        })
    }

    fn expected_names(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.ask(py, |rejection, _| {
            rejection.expected().map(|it| it.common_name().to_owned()).collect()
        })
    }

    fn fix(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        let fix = self.ask(py, |rejection, _| rejection.fix())?;
        fix.map(|edit| edit_record(py, &edit, &self.origin, TextForm::Str)).transpose()
    }

    fn message(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |rejection, _| match rejection.hint() {
            Some(hint) => format!("{rejection} ({hint})"),
            None => rejection.to_string(),
        })
    }
}

/// The forest that `parse` gives, or else the exception for its rejection.
pub fn accepted(
    py: Python<'_>,
    origin: Origin,
    parse: impl FnOnce() -> Result<cyk_forest::Forest, ParseError> + Send,
) -> PyResult<Forest> {
    let parsed = run(py, || match parse() {
        Err(ParseError::Failed(error)) => Err(error),
        other => Ok(other),
    })?;
    match parsed {
        Ok(inner) => Ok(Forest::new(inner, Arc::new(origin))),
        Err(ParseError::Rejected(rejection)) => Err(rejected(py, origin, rejection)),
        Err(other) => Err(exception(py, "Error", (other.to_string(),))),
    }
}

/// The exception for a rejection.
pub fn rejected(py: Python<'_>, origin: Origin, rejection: Rejection) -> PyErr {
    exception(py, "Rejection", (Rejected { rejection: Mutex::new(rejection), origin },))
}
