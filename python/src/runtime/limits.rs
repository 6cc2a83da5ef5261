//! The package's `Limits`, as the library takes them.

use std::time::Duration;

use cyk_forest::Cancel;
use pyo3::prelude::*;

use super::call::should_stop;
use super::classes::LIMIT_FIELDS;

#[derive(Clone)]
pub struct Limits {
    pub inner: cyk_forest::Limits,
    /// The switch that those have, for work outside the library.
    pub cancel: Cancel,
}

impl<'py> FromPyObject<'_, 'py> for Limits {
    type Error = PyErr;

    /// `None`, for all of them or for one, means the default.
    fn extract(given: Borrowed<'_, 'py, PyAny>) -> PyResult<Limits> {
        let (mut inner, mut longest) = (cyk_forest::Limits::default(), None);
        if !given.is_none() {
            for (limit, name) in LIMIT_FIELDS {
                if let Some(value) = given.getattr(name)?.extract::<Option<f64>>()? {
                    inner = inner.with(limit, value as u64);
                }
            }
            let seconds: Option<f64> = given.getattr("seconds")?.extract()?;
            longest = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        }
        let cancel = Cancel::when(move || should_stop(longest));
        Ok(Limits { inner: inner.with_cancel(&cancel), cancel })
    }
}
