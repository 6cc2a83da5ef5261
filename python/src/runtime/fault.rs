//! The library's errors as Python's exceptions.

use cyk_forest::grammar::GrammarErrorKind;
use cyk_forest::{Error, GrammarError, LimitError};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;

use super::{exception, name_of};

/// An error that has an exception.
pub trait Fault {
    fn into_exception(self, py: Python<'_>) -> PyErr;
}

impl Fault for PyErr {
    fn into_exception(self, _: Python<'_>) -> PyErr {
        self
    }
}

impl Fault for LimitError {
    fn into_exception(self, py: Python<'_>) -> PyErr {
        let name = name_of(self.limit());
        exception(py, "LimitError", (format!("{self:#}"), name, self.value()))
    }
}

impl Fault for Error {
    fn into_exception(self, py: Python<'_>) -> PyErr {
        let message = self.to_string();
        match self {
            Error::Limit(error) => error.into_exception(py),
            Error::NoSuchTree { .. } => PyIndexError::new_err(message),
            Error::NotUtf8 { .. }
            | Error::StaleMark
            | Error::BadBytes
            | Error::BadWeight { .. }
            | Error::BadToken { .. }
            | Error::BadEdge { .. } => PyValueError::new_err(message),
            _ => exception(py, "Error", (message,)),
        }
    }
}

impl Fault for GrammarError {
    fn into_exception(self, py: Python<'_>) -> PyErr {
        if let GrammarErrorKind::Limit(error) = self.kind() {
            return error.into_exception(py);
        }
        let (line, column) = self.place().map(|place| (place.line(), place.column())).unzip();
        let hints = Vec::from_iter(self.hints());
        exception(py, "GrammarError", (self.message(), self.file(), line, column, hints))
    }
}
