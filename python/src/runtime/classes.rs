//! Instances of the package's classes that are written in Python.

use cyk_forest::Limit;
use cyk_forest::grammar::Symbol;
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

/// The fields of the class `Limits`.
pub const LIMIT_FIELDS: [(Limit, &str); 8] = [
    (Limit::Memory, "memory"),
    (Limit::Nesting, "nesting"),
    (Limit::Expansion, "expansion"),
    (Limit::Digits, "digits"),
    (Limit::TreeNodes, "tree_nodes"),
    (Limit::Picture, "picture"),
    (Limit::Output, "output"),
    (Limit::Page, "page"),
];

pub fn name_of(limit: Limit) -> &'static str {
    LIMIT_FIELDS.iter().find(|field| field.0 == limit).map_or("", |field| field.1)
}

/// A public class of the package, by its name.
pub fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    static PACKAGE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    PACKAGE
        .get_or_try_init(py, || py.import("cyk_forest").map(Bound::unbind))?
        .bind(py)
        .getattr(name)
}

pub fn record<'py>(
    py: Python<'py>,
    name: &str,
    fields: impl PyCallArgs<'py>,
) -> PyResult<Py<PyAny>> {
    Ok(class(py, name)?.call1(fields)?.unbind())
}

pub fn exception<'py>(py: Python<'py>, name: &str, fields: impl PyCallArgs<'py>) -> PyErr {
    record(py, name, fields).map_or_else(|other| other, |it| PyErr::from_value(it.into_bound(py)))
}

/// A nonterminal's name, or a `Terminal`.
pub fn symbol(py: Python<'_>, symbol: Symbol<'_>) -> PyResult<Py<PyAny>> {
    match symbol.is_terminal() {
        true => record(py, "Terminal", (symbol.name(),)),
        false => Ok(symbol.name().into_pyobject(py)?.into_any().unbind()),
    }
}

/// Calls a function of the module that draws for notebooks.
pub fn draw<'py>(function: &str, subject: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    subject.py().import("cyk_forest._notebook")?.call_method1(function, (subject,))
}

/// A function of the module that pickles call when they are loaded.
pub fn loader<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("cyk_forest._stored")?.getattr(name)
}
