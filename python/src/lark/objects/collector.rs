//! Keeping Python's garbage collector out of the way.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

/// Stops the collector until it is dropped. A tree has no garbage, but while one grows, the
/// collector goes over it again and again.
pub struct CollectorPause<'py> {
    /// The module `gc`, if the collector was on.
    gc: Option<Bound<'py, PyModule>>,
}

impl<'py> CollectorPause<'py> {
    pub fn begin(py: Python<'py>) -> PyResult<Self> {
        static GC: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
        let gc = GC.get_or_try_init(py, || py.import("gc").map(Bound::unbind))?.bind(py);
        let was_on = gc.call_method0(intern!(py, "isenabled"))?.is_truthy()?;
        gc.call_method0(intern!(py, "disable"))?;
        Ok(CollectorPause { gc: was_on.then(|| gc.clone()) })
    }
}

impl Drop for CollectorPause<'_> {
    fn drop(&mut self) {
        if let Some(gc) = &self.gc
            && let Err(error) = gc.call_method0(intern!(gc.py(), "enable"))
        {
            error.write_unraisable(gc.py(), None);
        }
    }
}
