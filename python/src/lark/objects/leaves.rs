//! Lark's tokens and their places, each made when it is first needed.

use std::hash::BuildHasher;
use std::ops::Range;

use cyk_forest::grammar::Symbol;
use pyo3::prelude::*;
use pyo3::types::PyString;
use rustc_hash::FxBuildHasher;

use super::style::{PLACE, Point, Style, number};
use crate::runtime::Characters;

/// Guesses, for the room that is reserved.
const BYTES_PER_TOKEN: usize = 5;
const LONG_TEXT: usize = 1 << 16;
const MOST_VALUES: usize = 1 << 9;

struct Leaf<'f, 'py> {
    terminal: Symbol<'f>,
    position: usize,
    bytes: Range<usize>,
    /// The first byte of its value. That of an indent is only the end of the bytes that place it.
    value_start: usize,
    /// Its start and its end. Most dropped tokens need neither, or just one.
    points: [Option<Point<'py>>; 2],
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
    /// The line that was last asked for, and its number as an object.
    line: (usize, Bound<'py, PyAny>),
    all: Vec<Leaf<'f, 'py>>,
    /// The values of earlier tokens, by a hash of their texts. Most names come again.
    values: Vec<Option<(&'f str, Bound<'py, PyString>)>>,
}

impl<'f, 'py> Leaves<'f, 'py> {
    pub fn new(
        py: Python<'py>,
        text: &'f str,
        characters: &'f Characters,
        lexed: Lexed<'py>,
    ) -> Self {
        let lines = [0].into_iter().chain(text.match_indices('\n').map(|it| it.0 + 1)).collect();
        Leaves {
            text,
            characters,
            lexed,
            lines,
            line: (1, number(py, 1)),
            values: vec![None; (text.len() / BYTES_PER_TOKEN).min(MOST_VALUES).next_power_of_two()],
            all: Vec::with_capacity(text.len().min(LONG_TEXT) / BYTES_PER_TOKEN),
        }
    }

    /// The number of leaves that it has room for.
    pub fn room(&self) -> usize {
        self.all.capacity()
    }

    /// Gives the number of the new leaf.
    pub fn add(&mut self, terminal: Symbol<'f>, position: usize, bytes: Range<usize>) -> usize {
        self.all.push(Leaf {
            terminal,
            position,
            value_start: bytes.start,
            bytes,
            points: [None, None],
        });
        self.all.len() - 1
    }

    /// The same for an indent or a dedent. It has the place of the last leaf, and as its value the
    /// margin that this ends in.
    pub fn add_margin(&mut self, terminal: Symbol<'f>) -> usize {
        let bytes = self.all.last().map_or(0..0, |last| last.bytes.clone());
        let margin = self.text[bytes.clone()].rsplit_once('\n').map_or("", |parts| parts.1);
        let value_start = bytes.end - margin.len();
        self.all.push(Leaf {
            terminal,
            position: self.all.len(),
            bytes,
            value_start,
            points: [None, None],
        });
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
        let value = self.value(py, &self.text[value_start..bytes.end]);
        style.token(style.token_type(py, terminal)?, &value, self.points(py, [leaf; 2])?)
    }

    fn value(&mut self, py: Python<'py>, text: &'f str) -> Bound<'py, PyString> {
        let index = FxBuildHasher.hash_one(text) as usize & (self.values.len() - 1);
        match &mut self.values[index] {
            Some((known, value)) if *known == text => value.clone(),
            other => other.insert((text, PyString::new(py, text))).1.clone(),
        }
    }

    /// The start of one leaf, and the end of another.
    pub fn points(&mut self, py: Python<'py>, leaves: [usize; 2]) -> PyResult<[&Point<'py>; 2]> {
        for (side, leaf) in leaves.into_iter().enumerate() {
            if self.all[leaf].points[side].is_none() {
                self.all[leaf].points[side] = Some(self.find_point(py, leaf, side)?);
            }
        }
        let known = |side: usize| self.all[leaves[side]].points[side].as_ref();
        Ok([0, 1].map(|side| known(side).expect("it has just been found")))
    }

    fn find_point(&mut self, py: Python<'py>, leaf: usize, side: usize) -> PyResult<Point<'py>> {
        let Leaf { position, ref bytes, .. } = self.all[leaf];
        let byte = [bytes.start, bytes.end][side];
        let inside = match &self.lexed {
            Lexed::Given(given) => {
                let names = &PLACE.names(py)[3 * side..];
                let [line, column, offset] =
                    [0, 1, 2].map(|it| given[position].getattr(&names[it]));
                return Ok([line?, column?, offset?]);
            }
            Lexed::Dynamic => byte - side,
            Lexed::Basic => byte,
        };
        let next_line = self.lines.get(self.line.0).copied().unwrap_or(usize::MAX);
        if !(self.lines[self.line.0 - 1]..next_line).contains(&inside) {
            let line = self.lines.partition_point(|&first| first <= inside);
            self.line = (line, number(py, line));
        }
        let offset = self.characters.before(byte);
        let column = offset - self.characters.before(self.lines[self.line.0 - 1]) + 1;
        Ok([self.line.1.clone(), number(py, column), number(py, offset)])
    }
}
