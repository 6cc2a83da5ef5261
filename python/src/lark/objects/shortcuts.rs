//! Making an object and filling a slot without Python's general dispatch, which for a token takes
//! longer than all of the parsing. This is the package's only `unsafe` code. It keeps to the stable
//! ABI, and calls just what the general way would end up calling.

#![allow(unsafe_code)]

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple, PyType};
use pyo3::{PyTypeInfo, ffi};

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

/// What the `__new__` of a built-in class does for a class that is derived from it.
pub struct Maker {
    class: Py<PyType>,
    new: ffi::newfunc,
}

impl Maker {
    /// For a class whose instances are a `Base` with nothing but slots and a dictionary added.
    pub fn new<Base: PyTypeInfo>(class: &Bound<'_, PyAny>) -> PyResult<Maker> {
        let base = class.py().get_type::<Base>();
        // Python lets this call through only if that is so.
        base.call_method1("__new__", (class,))?;
        // SAFETY: the base has just made an instance, so it has a `tp_new`, with this signature.
        let new = unsafe {
            let function = ffi::PyType_GetSlot(base.as_type_ptr(), ffi::Py_tp_new);
            std::mem::transmute::<*mut std::ffi::c_void, ffi::newfunc>(function)
        };
        Ok(Maker { class: class.cast::<PyType>()?.clone().unbind(), new })
    }

    #[inline]
    pub fn make<'py>(&self, arguments: &Bound<'py, PyTuple>) -> PyResult<Bound<'py, PyAny>> {
        let py = arguments.py();
        let class = self.class.bind(py).as_type_ptr();
        // SAFETY: this is the call that `Base.__new__` makes once it has checked the class, as it did
        // above. It gives a new reference, or sets an error.
        unsafe {
            Bound::from_owned_ptr_or_err(
                py,
                (self.new)(class, arguments.as_ptr(), std::ptr::null_mut()),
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

/// Spares the garbage collector an object that holds only strings and numbers, as Python does with
/// such a tuple. It is still freed with its last reference.
#[inline]
pub fn hide_from_collector(object: &Bound<'_, PyAny>) {
    // SAFETY: the thread is attached, and the object is live. Only an object that the collector knows
    // is taken off its list, and a class's own code for freeing it allows for that.
    unsafe {
        if ffi::PyObject_GC_IsTracked(object.as_ptr()) != 0 {
            ffi::PyObject_GC_UnTrack(object.as_ptr().cast());
        }
    }
}
