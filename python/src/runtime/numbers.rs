//! Counts, indices and seeds.

use cyk_forest::rand::SeedableRng;
use cyk_forest::rand::rngs::ChaCha8Rng;
use cyk_forest::{BigUint, Count};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};

/// An `int`, or `math.inf`. It goes by bytes, since Python refuses to read a long decimal.
pub fn count_object<'py>(py: Python<'py>, count: &Count) -> PyResult<Bound<'py, PyAny>> {
    let Some(finite) = count.finite() else { return f64::INFINITY.into_bound_py_any(py) };
    let bytes = PyBytes::new(py, &finite.to_bytes_le());
    py.get_type::<PyInt>().call_method1("from_bytes", (bytes, "little"))
}

/// The value of an `int` that is not negative.
pub fn natural(number: &Bound<'_, PyAny>) -> PyResult<BigUint> {
    let length = number.call_method0("bit_length")?.extract::<usize>()?.div_ceil(8);
    Ok(BigUint::from_bytes_le(number.call_method1("to_bytes", (length, "little"))?.extract()?))
}

/// Without a seed it takes one from the module `random`, so that `random.seed` has its effect.
pub fn generator(py: Python<'_>, seed: Option<u64>) -> PyResult<ChaCha8Rng> {
    let drawn = || py.import("random")?.call_method1("getrandbits", (64,))?.extract();
    seed.map_or_else(drawn, Ok).map(ChaCha8Rng::seed_from_u64)
}
