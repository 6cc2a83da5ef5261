//! Making Lark's `Meta` objects, which hold where a tree lies.
//!
//! One has thirteen attributes, and setting those is most of what a tree costs. But a tree nearly
//! always shares its line or its end with the one made before it. So one dictionary is kept up to
//! date, and each `Meta` gets a copy.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyType};

use super::style::{CONTAINER, PLACE, Point, Style};

/// Python keeps room for more attributes in the first so many instances of a class.
const ROOMY_INSTANCES: usize = 32;

#[derive(Default)]
pub struct Metas<'py> {
    attributes: Option<Bound<'py, PyDict>>,
    /// The values that those have for the start and for the end.
    known: [Option<Bound<'py, PyAny>>; 6],
}

impl<'py> Metas<'py> {
    /// One whose own place and whose container both lie between two points.
    pub fn make(
        &mut self,
        style: &Style,
        [start, end]: [&Point<'py>; 2],
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = start[0].py();
        let attributes = match &self.attributes {
            Some(attributes) => attributes,
            None => self.attributes.insert(blank_attributes(py)?),
        };
        let names = PLACE.names(py).iter().zip(CONTAINER.names(py));
        let values = self.known.iter_mut().zip(start.iter().chain(end));
        for ((own_name, container_name), (old, new)) in names.zip(values) {
            if old.as_ref().is_none_or(|old| !old.is(new)) {
                attributes.set_item(own_name, new)?;
                attributes.set_item(container_name, new)?;
                *old = Some(new.clone());
            }
        }
        let meta = style.meta(py)?;
        meta.setattr(intern!(py, "__dict__"), attributes.copy()?)?;
        Ok(meta)
    }
}

/// A dictionary with all the keys. It is copied from that of an object, since the copies of such a
/// one share its keys, and take a third of the memory. The object's class is used for nothing else.
fn blank_attributes(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    static BLANK: PyOnceLock<Py<PyDict>> = PyOnceLock::new();
    let make = || {
        let class = py.get_type::<PyType>().call1(("Attributes", (), PyDict::new(py)))?;
        let object = class.call0()?;
        object.setattr("empty", false)?;
        for name in PLACE.names(py).iter().chain(CONTAINER.names(py)) {
            object.setattr(name, py.None())?;
        }
        for _ in 0..ROOMY_INSTANCES {
            class.call0()?;
        }
        PyResult::Ok(object.getattr("__dict__")?.cast_into::<PyDict>()?.unbind())
    };
    BLANK.get_or_try_init(py, make)?.bind(py).copy()
}
