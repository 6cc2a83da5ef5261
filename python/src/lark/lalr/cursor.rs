//! Lark's basic and contextual lexers, a token at a time.

use cyk_forest::stand_in::{Cut, Cutter};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::lark::objects::style::{Point, number};
use crate::lark::trees::LarkTrees;
use crate::runtime::Fault;

/// What Lark's `LineCounter` holds, in characters.
#[derive(Clone, Copy)]
struct Counter {
    offset: usize,
    line: usize,
    line_start: usize,
}

impl Counter {
    fn of(counter: &Bound<'_, PyAny>) -> PyResult<Counter> {
        let py = counter.py();
        Ok(Counter {
            offset: counter.getattr(intern!(py, "char_pos"))?.extract()?,
            line: counter.getattr(intern!(py, "line"))?.extract()?,
            line_start: counter.getattr(intern!(py, "line_start_pos"))?.extract()?,
        })
    }

    fn column(self) -> usize {
        (self.offset + 1).saturating_sub(self.line_start)
    }

    fn point(self, py: Python<'_>) -> Point<'_> {
        [self.line, self.column(), self.offset].map(|it| number(py, it))
    }

    fn pass(&mut self, text: &str, counts_lines: bool) {
        for c in text.chars() {
            self.offset += 1;
            if c == '\n' && counts_lines {
                self.line += 1;
                self.line_start = self.offset;
            }
        }
    }

    fn write(self, counter: &Bound<'_, PyAny>) -> PyResult<()> {
        let py = counter.py();
        counter.setattr(intern!(py, "char_pos"), self.offset)?;
        counter.setattr(intern!(py, "line"), self.line)?;
        counter.setattr(intern!(py, "column"), self.column())?;
        counter.setattr(intern!(py, "line_start_pos"), self.line_start)
    }
}

/// The byte at which a text has had so many characters.
pub fn byte_after(text: &Bound<'_, PyString>, characters: usize) -> PyResult<usize> {
    let length = text.len()?;
    let text = text.to_str()?;
    if length == text.len() || characters >= length {
        return Ok(if characters < length { characters } else { text.len() });
    }
    Ok(text.char_indices().nth(characters).map_or(text.len(), |found| found.0))
}

/// A token, the rank of the terminal that has matched, and whether that is ignored and has keywords.
type Found<'py> = (Bound<'py, PyAny>, u32, bool, bool);

#[pyclass(module = "cyk_forest._native")]
pub struct LarkCursor {
    pub(super) cutter: Cutter,
    pub(super) trees: Py<LarkTrees>,
    /// By rank: each terminal's name, and whether its tokens are wanted even if it is ignored.
    pub(super) terminals: Vec<(Py<PyString>, bool)>,
    pub(super) text: Py<PyString>,
    /// The byte at which the text is taken to end.
    pub(super) end: usize,
    /// The offset that it last came to, in characters and in bytes.
    pub(super) reached: (usize, usize),
}

#[pymethods]
impl LarkCursor {
    /// The next token after where a `LineCounter` stands, in a state of the LALR parser or else in
    /// any. The counter moves past it. If there is none, the counter stands at the end, or where
    /// nothing matches.
    fn next<'py>(
        &mut self,
        line_counter: &Bound<'py, PyAny>,
        state: Option<u32>,
    ) -> PyResult<Option<Found<'py>>> {
        let py = line_counter.py();
        let mut counter = Counter::of(line_counter)?;
        if counter.offset != self.reached.0 {
            self.reached = (counter.offset, byte_after(self.text.bind(py), counter.offset)?);
        }
        let text = self.text.bind(py).to_str()?.get(..self.end);
        let text = text.ok_or_else(|| PyValueError::new_err("the end is not in the text"))?;
        let mut found = None;
        while found.is_none() && self.reached.1 < text.len() {
            let cut = self.cutter.cut(text, self.reached.1, state);
            let Some(cut) = cut.map_err(|error| error.into_exception(py))? else { break };
            let Cut { rank, final_rank, is_ignored, has_keywords, .. } = cut;
            let value = &text[self.reached.1..cut.end];
            let start = counter;
            counter.pass(value, cut.counts_lines);
            self.reached = (counter.offset, cut.end);
            if !is_ignored || self.terminals[rank as usize].1 {
                let name = self.terminals[final_rank as usize].0.bind(py);
                let points = [&start.point(py), &counter.point(py)];
                let token =
                    self.trees.get().style.token(name, &PyString::new(py, value), points)?;
                found = Some((token, rank, is_ignored, has_keywords));
            }
        }
        counter.write(line_counter)?;
        Ok(found)
    }
}
