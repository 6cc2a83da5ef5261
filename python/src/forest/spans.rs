//! Arrays with a number for each start, end and nonterminal.
//!
//! They pass through Python's `memoryview`, since the stable ABI of 3.10 has no buffer protocol.

use std::ops::Range;

use cyk_forest::grammar::Symbol;
use cyk_forest::{Error, Forest, Limit};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyMemoryView};
use rustc_hash::FxHashMap;

use crate::runtime::{Limits, exception, name_of, run};

/// Where in such an array a node of some forest is.
struct Places<'f> {
    positions: usize,
    symbols: FxHashMap<Symbol<'f>, usize>,
}

impl<'f> Places<'f> {
    fn new(forest: &'f Forest) -> Self {
        let symbols = forest.grammar().nonterminals().zip(0..).collect();
        Places { positions: forest.tokens().len() + 1, symbols }
    }

    fn shape(&self) -> (usize, usize, usize) {
        (self.positions, self.positions, self.symbols.len())
    }

    fn of(&self, symbol: Symbol<'f>, span: Range<usize>) -> Option<usize> {
        let row = span.start * self.positions + span.end;
        Some(row * self.symbols.len() + self.symbols.get(&symbol)?)
    }
}

pub struct SpanScores(Vec<f64>);

impl SpanScores {
    pub fn of_array(array: &Bound<'_, PyAny>, forest: &Forest) -> PyResult<SpanScores> {
        let no_array = |_| PyTypeError::new_err("a score is a function, or an array of floats");
        let view = PyMemoryView::from(array).map_err(no_array)?;
        let wanted @ (positions, _, symbols) = Places::new(forest).shape();
        let shape: Vec<usize> = view.getattr("shape")?.extract()?;
        // No node that has a token starts at the last position.
        if shape != [positions, positions, symbols] && shape != [positions - 1, positions, symbols]
        {
            let message =
                format!("the array must have the shape {wanted:?}: by start, end and nonterminal");
            return Err(PyValueError::new_err(message));
        }
        let format: String = view.getattr("format")?.extract()?;
        let bytes = view.call_method0("tobytes")?.cast_into::<PyBytes>()?;
        let bytes = bytes.as_bytes();
        let own_order = if cfg!(target_endian = "little") { '<' } else { '>' };
        Ok(SpanScores(match format.trim_start_matches(['@', '=', own_order]) {
            "d" => bytes.as_chunks().0.iter().map(|&it| f64::from_ne_bytes(it)).collect(),
            "f" => bytes.as_chunks().0.iter().map(|&it| f32::from_ne_bytes(it).into()).collect(),
            _ => return Err(PyTypeError::new_err("the array must have floats of 32 or 64 bits")),
        }))
    }

    pub fn of_bytes(bytes: &[u8]) -> SpanScores {
        SpanScores(bytes.as_chunks().0.iter().map(|&it| f64::from_le_bytes(it)).collect())
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.iter().flat_map(|score| score.to_le_bytes()).collect()
    }

    pub fn apply(&self, forest: &Forest) -> Result<Forest, Error> {
        let places = Places::new(forest);
        let score = |symbol, span| self.0.get(places.of(symbol, span)?).copied();
        forest.score_spans(|symbol, span| score(symbol, span).unwrap_or(0.0))
    }
}

pub fn marginals<'py>(
    py: Python<'py>,
    forest: &Forest,
    limits: &Limits,
) -> PyResult<Bound<'py, PyAny>> {
    let places = Places::new(forest);
    let shape @ (positions, _, symbols) = places.shape();
    let length = positions.saturating_mul(positions).saturating_mul(symbols);
    let most = limits.inner.get(Limit::Memory);
    if length as u64 > most / size_of::<f64>() as u64 {
        let message =
            format!("an array of the shape {shape:?} is past the memory limit of {most} bytes");
        return Err(exception(py, "LimitError", (message, name_of(Limit::Memory), most)));
    }
    let sums = run(py, || {
        let (shares, mut sums) = (forest.shares()?, vec![0.0; length]);
        for node in forest.nodes()? {
            let place = places.of(node.symbol(), node.span());
            place.into_iter().for_each(|place| sums[place] += shares.of(node));
        }
        Ok::<_, Error>(sums)
    })?;
    let array = PyByteArray::new_with(py, size_of_val(&sums[..]), |bytes| {
        let slots = bytes.as_chunks_mut().0.iter_mut();
        slots.zip(&sums).for_each(|(slot, sum): (_, &f64)| *slot = sum.to_ne_bytes());
        Ok(())
    })?;
    PyMemoryView::from(&array)?.call_method1("cast", ("d", shape))
}
