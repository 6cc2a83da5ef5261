//! The result of comparing two grammars, as the record `Comparison`.

use std::sync::Arc;

use cyk_forest::language::{Comparison, CountDifference, Witness};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::forest::handle::Forest;
use crate::rejection::rejected;
use crate::runtime::{Origin, count_object, record};

/// `origins` are those of the first and the second parser.
pub fn comparison_record(
    py: Python<'_>,
    result: &Comparison,
    origins: [Origin; 2],
) -> PyResult<Py<PyAny>> {
    let [first, second] = &origins.map(Arc::new);
    let fields = (
        result.only_first().map(|it| witness_record(py, it, [first, second])).transpose()?,
        result.only_second().map(|it| witness_record(py, it, [second, first])).transpose()?,
        result.count_difference().map(|it| counts_record(py, it, [first, second])).transpose()?,
        result.is_proved(),
        result.is_first_within_second(),
        result.is_second_within_first(),
        result.checked_length(),
        PyTuple::new(py, result.remarks())?,
    );
    record(py, "Comparison", fields)
}

fn witness_record(
    py: Python<'_>,
    witness: &Witness,
    [own, other]: [&Arc<Origin>; 2],
) -> PyResult<Py<PyAny>> {
    let fields = (
        witness.tokens().text(),
        PyTuple::new(py, witness.tokens().iter())?,
        Forest::new(witness.forest().clone(), Arc::clone(own)),
        rejected(py, Origin::clone(other), witness.rejection().clone()).into_value(py),
        PyTuple::new(py, own.rules.all(py, witness.rules())?)?,
        PyTuple::new(py, other.rules.all(py, witness.other_rules())?)?,
        witness.is_shortest(),
        witness.differs_as_text(),
    );
    record(py, "Witness", fields)
}

fn counts_record(
    py: Python<'_>,
    difference: &CountDifference,
    origins: [&Arc<Origin>; 2],
) -> PyResult<Py<PyAny>> {
    let forest =
        |side: usize| Forest::new(difference.forests()[side].clone(), Arc::clone(origins[side]));
    let count = |side: usize| count_object(py, difference.counts()[side]);
    let fields = (difference.tokens().text(), (forest(0), forest(1)), (count(0)?, count(1)?));
    record(py, "CountDifference", fields)
}
