//! Making Lark's `Meta` objects, which hold where a tree lies.
//!
//! One has thirteen attributes, and setting those is most of what a tree costs. But a tree nearly
//! always shares its line or its end with the one made before it. So one dictionary is kept up to
//! date, and each `Meta` gets a copy.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::leaves::{CONTAINER, PLACE, Point};
use super::style::Style;

#[derive(Default)]
pub struct Metas<'py> {
    /// That dictionary, and the start and the end that it has.
    last: Option<(Bound<'py, PyDict>, [Point<'py>; 2])>,
}

impl<'py> Metas<'py> {
    /// One whose own place and whose container both lie between two points.
    pub fn make(&mut self, style: &Style, [start, end]: [&Point<'py>; 2]) -> PyResult<Bound<'py, PyAny>> {
        let py = start[0].py();
        let meta = style.meta(py)?;
        let Some((attributes, known)) = &mut self.last else {
            meta.setattr(intern!(py, "empty"), false)?;
            PLACE.set(&meta, start, end)?;
            CONTAINER.set(&meta, start, end)?;
            // Copies of an object's own dictionary share their keys, which saves time and memory.
            let attributes = meta.getattr(intern!(py, "__dict__"))?.cast_into::<PyDict>()?.copy()?;
            self.last = Some((attributes, [start.clone(), end.clone()]));
            return Ok(meta);
        };
        let names = PLACE.names(py).iter().zip(CONTAINER.names(py));
        let values = known.iter_mut().flatten().zip(start.iter().chain(end));
        for ((own_name, container_name), (old, new)) in names.zip(values) {
            if !old.is(new) {
                attributes.set_item(own_name, new)?;
                attributes.set_item(container_name, new)?;
                *old = new.clone();
            }
        }
        meta.setattr(intern!(py, "__dict__"), attributes.copy()?)?;
        Ok(meta)
    }
}
