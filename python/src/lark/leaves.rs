//! Lark's tokens and their places, each made when it is first needed.

use std::ops::Range;

use cyk_forest::grammar::Symbol;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyString};

use super::style::Style;
use crate::forest::handle::Forest;
use crate::runtime::Origin;

/// The values of the attributes in [`PLACE`].
pub type Place<'py> = [Bound<'py, PyAny>; 6];

/// The names of three attributes for a start, and of three for an end.
pub struct Attributes(&'static str, PyOnceLock<[Py<PyString>; 6]>);

pub static PLACE: Attributes = Attributes("", PyOnceLock::new());
/// Those of a `Meta` that take in what a `?rule` has dropped around its tree.
pub static CONTAINER: Attributes = Attributes("container_", PyOnceLock::new());

impl Attributes {
    fn names(&self, py: Python<'_>) -> &[Py<PyString>; 6] {
        self.1.get_or_init(py, || {
            ["line", "column", "start_pos", "end_line", "end_column", "end_pos"]
                .map(|name| PyString::intern(py, &format!("{}{name}", self.0)).unbind())
        })
    }

    /// Lets an object begin with one place and end with another.
    pub fn set(
        &self,
        object: &Bound<'_, PyAny>,
        first: &Place<'_>,
        last: &Place<'_>,
    ) -> PyResult<()> {
        let mut pairs = self.names(object.py()).iter().zip(first[..3].iter().chain(&last[3..]));
        pairs.try_for_each(|(name, value)| object.setattr(name, value))
    }
}

struct Leaf<'f, 'py> {
    terminal: Symbol<'f>,
    position: usize,
    bytes: Range<usize>,
    place: Option<Place<'py>>,
}

pub struct Leaves<'f, 'py> {
    text: &'f str,
    origin: &'f Origin,
    /// By position: the tokens of Lark's own lexer, if that was used.
    given: Option<Vec<Bound<'py, PyAny>>>,
    /// The first byte of each line.
    lines: Vec<usize>,
    all: Vec<Leaf<'f, 'py>>,
}

impl<'f, 'py> Leaves<'f, 'py> {
    pub fn new(forest: &'f Forest, given: Option<Vec<Bound<'py, PyAny>>>) -> Self {
        let text = forest.inner.tokens().text();
        let lines = [0].into_iter().chain(text.match_indices('\n').map(|it| it.0 + 1)).collect();
        Leaves { text, origin: &forest.origin, given, lines, all: Vec::new() }
    }

    /// Gives the number of the new leaf.
    pub fn add(&mut self, terminal: Symbol<'f>, position: usize, bytes: Range<usize>) -> usize {
        self.all.push(Leaf { terminal, position, bytes, place: None });
        self.all.len() - 1
    }

    pub fn token(
        &mut self,
        py: Python<'py>,
        style: &Style,
        leaf: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        let Leaf { terminal, position, ref bytes, .. } = self.all[leaf];
        if let Some(given) = &self.given {
            return Ok(given[position].clone());
        }
        let token = style.token(py, terminal, &self.text[bytes.clone()])?;
        let [place, _] = self.places(py, [leaf; 2])?;
        PLACE.set(&token, place, place)?;
        Ok(token)
    }

    pub fn places(&mut self, py: Python<'py>, leaves: [usize; 2]) -> PyResult<[&Place<'py>; 2]> {
        for leaf in leaves {
            if self.all[leaf].place.is_none() {
                self.all[leaf].place = Some(self.find_place(py, &self.all[leaf])?);
            }
        }
        Ok(leaves.map(|leaf| self.all[leaf].place.as_ref().expect("it has just been found")))
    }

    fn find_place(&self, py: Python<'py>, leaf: &Leaf<'_, '_>) -> PyResult<Place<'py>> {
        if let Some(given) = &self.given {
            let [a, b, c, d, e, f] =
                PLACE.names(py).each_ref().map(|name| given[leaf.position].getattr(name));
            return Ok([a?, b?, c?, d?, e?, f?]);
        }
        // A token that ends in a line feed ends on the line of that.
        let (Range { start, end }, last) = (leaf.bytes.clone(), leaf.bytes.end - 1);
        let [(line, column, start), (end_line, end_column, end)] = [(start, start), (last, end)]
            .map(|(inside, byte)| {
                let line = self.lines.partition_point(|&first| first <= inside);
                let (first, offset) =
                    self.origin.offsets(self.lines[line - 1]..byte).unwrap_or_default();
                (line, offset - first + 1, offset)
            });
        Ok([line, column, start, end_line, end_column, end].map(|it| PyInt::new(py, it).into_any()))
    }
}
