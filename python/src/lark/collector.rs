//! Keeping Python's garbage collector out of the way.

use pyo3::prelude::*;

/// Stops the collector until it is dropped. A tree has no garbage, but while one grows, the
/// collector goes over it again and again.
pub struct CollectorPause<'py> {
    /// The module `gc`, if the collector was on.
    gc: Option<Bound<'py, PyModule>>,
}

impl<'py> CollectorPause<'py> {
    pub fn begin(py: Python<'py>) -> PyResult<Self> {
        let gc = py.import("gc")?;
        let was_on = gc.call_method0("isenabled")?.is_truthy()?;
        gc.call_method0("disable")?;
        Ok(CollectorPause { gc: was_on.then_some(gc) })
    }
}

impl Drop for CollectorPause<'_> {
    fn drop(&mut self) {
        if let Some(gc) = &self.gc
            && let Err(error) = gc.call_method0("enable")
        {
            error.write_unraisable(gc.py(), None);
        }
    }
}
