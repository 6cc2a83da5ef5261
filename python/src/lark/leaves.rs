//! Lark's tokens and their places, each made when it is first needed.

use std::ops::Range;

use cyk_forest::grammar::Symbol;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyString};

use super::style::Style;
use crate::runtime::Characters;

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
    /// The first byte of its value. That of an indent is only the end of the bytes that place it.
    value_start: usize,
    place: Option<Place<'py>>,
}

/// Where the tokens come from.
pub enum Lexed<'py> {
    /// For Lark's dynamic lexer, a token that ends in a line feed ends on the line of that.
    Dynamic,
    Basic,
    /// They have been made already, and go by position.
    Given(Vec<Bound<'py, PyAny>>),
}

pub struct Leaves<'f, 'py> {
    text: &'f str,
    characters: &'f Characters,
    lexed: Lexed<'py>,
    /// The first byte of each line.
    lines: Vec<usize>,
    all: Vec<Leaf<'f, 'py>>,
}

impl<'f, 'py> Leaves<'f, 'py> {
    pub fn new(text: &'f str, characters: &'f Characters, lexed: Lexed<'py>) -> Self {
        let lines = [0].into_iter().chain(text.match_indices('\n').map(|it| it.0 + 1)).collect();
        Leaves { text, characters, lexed, lines, all: Vec::new() }
    }

    /// Gives the number of the new leaf.
    pub fn add(&mut self, terminal: Symbol<'f>, position: usize, bytes: Range<usize>) -> usize {
        self.all.push(Leaf { terminal, position, value_start: bytes.start, bytes, place: None });
        self.all.len() - 1
    }

    /// The same for an indent or a dedent. It has the place of the last leaf, and as its value the
    /// margin that this ends in.
    pub fn add_margin(&mut self, terminal: Symbol<'f>) -> usize {
        let bytes = self.all.last().map_or(0..0, |last| last.bytes.clone());
        let margin = self.text[bytes.clone()].rsplit_once('\n').map_or("", |parts| parts.1);
        let value_start = bytes.end - margin.len();
        self.all.push(Leaf { terminal, position: self.all.len(), bytes, value_start, place: None });
        self.all.len() - 1
    }

    pub fn token(
        &mut self,
        py: Python<'py>,
        style: &Style,
        leaf: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        let Leaf { terminal, position, ref bytes, value_start, .. } = self.all[leaf];
        if let Lexed::Given(given) = &self.lexed {
            return Ok(given[position].clone());
        }
        let token = style.token(py, terminal, &self.text[value_start..bytes.end])?;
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
        if let Lexed::Given(given) = &self.lexed {
            let [a, b, c, d, e, f] =
                PLACE.names(py).each_ref().map(|name| given[leaf.position].getattr(name));
            return Ok([a?, b?, c?, d?, e?, f?]);
        }
        let Range { start, end } = leaf.bytes;
        let last = if let Lexed::Dynamic = self.lexed { end - 1 } else { end };
        let [(line, column, start), (end_line, end_column, end)] = [(start, start), (last, end)]
            .map(|(inside, byte)| {
                let line = self.lines.partition_point(|&first| first <= inside);
                let offset = self.characters.before(byte);
                (line, offset - self.characters.before(self.lines[line - 1]) + 1, offset)
            });
        Ok([line, column, start, end_line, end_column, end].map(|it| PyInt::new(py, it).into_any()))
    }
}
