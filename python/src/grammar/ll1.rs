//! FIRST and FOLLOW sets, and the clashes of LL(1).

use cyk_forest::grammar::{Clash, Ll1, Symbol};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFrozenSet, PyTuple};

use crate::runtime::{Rules, record};

pub fn ll1_record<'g>(
    py: Python<'_>,
    ll1: &Ll1<'g>,
    nonterminals: &[Symbol<'g>],
    rules: &Rules,
) -> PyResult<Py<PyAny>> {
    let (first, follow) = (PyDict::new(py), PyDict::new(py));
    for &symbol in nonterminals {
        first.set_item(symbol.name(), names(py, ll1.first(symbol))?)?;
        follow.set_item(symbol.name(), names(py, ll1.follow(symbol))?)?;
    }
    let nullable = names(py, nonterminals.iter().filter(|&&it| ll1.is_nullable(it)))?;
    let can_end = names(py, nonterminals.iter().filter(|&&it| ll1.can_end(it)))?;
    let clashes = ll1.clashes().iter().map(|clash| clash_record(py, clash, rules));
    let clashes = PyTuple::new(py, clashes.collect::<PyResult<Vec<_>>>()?)?;
    record(py, "LL1", (first, follow, nullable, can_end, clashes))
}

fn clash_record(py: Python<'_>, clash: &Clash<'_>, rules: &Rules) -> PyResult<Py<PyAny>> {
    let fields = (
        PyTuple::new(py, rules.all(py, clash.rules())?)?,
        clash.kind().name(),
        names(py, clash.terminals())?,
        clash.is_at_end(),
        clash.remedy().map(|form| form.name()),
        clash.written_in(rules.notation),
        clash.help(),
    );
    record(py, "Clash", fields)
}

fn names<'py, 'a, 'g: 'a>(
    py: Python<'py>,
    symbols: impl IntoIterator<Item = &'a Symbol<'g>>,
) -> PyResult<Bound<'py, PyFrozenSet>> {
    PyFrozenSet::new(py, symbols.into_iter().map(|symbol| symbol.name()))
}
