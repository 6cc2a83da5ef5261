//! Making an object and filling a slot without Python's general dispatch, which for a token takes
//! longer than all of the parsing. This is the package's only `unsafe` code. It keeps to the stable
//! ABI, and calls just what the general way would end up calling.

#![allow(unsafe_code)]

use pyo3::exceptions::PyTypeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyString, PyType};

/// A class whose instances are whole once they are allocated.
pub struct PlainClass(Py<PyType>);

impl PlainClass {
    pub fn new(class: Bound<'_, PyAny>) -> PyResult<PlainClass> {
        let object = class.py().get_type::<PyAny>();
        let class = class.cast_into::<PyType>()?;
        // SAFETY: both are live types, and the numbers are those of slots.
        let inherits = |slot| unsafe {
            ffi::PyType_GetSlot(class.as_type_ptr(), slot)
                == ffi::PyType_GetSlot(object.as_type_ptr(), slot)
        };
        if !(inherits(ffi::Py_tp_new) && inherits(ffi::Py_tp_alloc)) {
            return Err(PyTypeError::new_err(format!("{class} is not made as `object` is")));
        }
        Ok(PlainClass(class.unbind()))
    }

    /// An instance without attributes, as from `object.__new__`.
    pub fn instance<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        // SAFETY: the class has the `tp_new` of `object`, which needs nothing of an instance but the
        // zeroed memory from this, its `tp_alloc`. That gives a new reference, or sets an error.
        unsafe {
            Bound::from_owned_ptr_or_err(
                py,
                ffi::PyType_GenericAlloc(self.0.bind(py).as_type_ptr(), 0),
            )
        }
    }
}

/// One of the `__slots__` of a class.
pub struct Slot {
    descriptor: Py<PyAny>,
    set: ffi::descrsetfunc,
}

impl Slot {
    pub fn new(class: &Bound<'_, PyAny>, name: &Bound<'_, PyString>) -> PyResult<Slot> {
        let descriptor = class.getattr(name)?;
        let of_slots = class.py().import("types")?.getattr("MemberDescriptorType")?;
        if !descriptor.get_type().is(&of_slots) {
            return Err(PyTypeError::new_err(format!("{class} has no slot `{name}`")));
        }
        // SAFETY: this built-in type has a `tp_descr_set`, which never changes, and has this signature.
        let set = unsafe {
            let function =
                ffi::PyType_GetSlot(descriptor.get_type().as_type_ptr(), ffi::Py_tp_descr_set);
            std::mem::transmute::<*mut std::ffi::c_void, ffi::descrsetfunc>(function)
        };
        Ok(Slot { descriptor: descriptor.unbind(), set })
    }

    #[inline]
    pub fn fill(&self, object: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        // SAFETY: the thread is attached, and all three objects are live. The function is that of the
        // descriptor's own type. It checks the object's class, and takes its own reference to the value.
        match unsafe { (self.set)(self.descriptor.as_ptr(), object.as_ptr(), value.as_ptr()) } {
            0 => Ok(()),
            _ => Err(PyErr::fetch(object.py())),
        }
    }
}
