//! Lark's basic and contextual lexers, a token at a time.

use cyk_forest::stand_in::Cutter;
use pyo3::prelude::*;
use pyo3::types::PyString;
use pyo3::{PyTraverseError, PyVisit, intern};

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
        counter.setattr(intern!(py, "char_pos"), number(py, self.offset))?;
        counter.setattr(intern!(py, "line"), number(py, self.line))?;
        counter.setattr(intern!(py, "column"), number(py, self.column()))?;
        counter.setattr(intern!(py, "line_start_pos"), number(py, self.line_start))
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

#[pyclass(module = "cyk_forest._native")]
pub struct LarkCursor {
    pub(super) cutter: Cutter,
    pub(super) trees: Py<LarkTrees>,
    /// By rank: each terminal's name, and the user's callback for it.
    pub(super) terminals: Vec<(Py<PyString>, Option<Py<PyAny>>)>,
    /// The rank of the last terminal that the user has named with one.
    pub(super) last_with_callback: Option<u32>,
    pub(super) text: Py<PyString>,
    /// The byte at which the text is taken to end.
    pub(super) end: usize,
    pub(super) lexer_state: Py<PyAny>,
    pub(super) parser_state: Option<Py<PyAny>>,
    /// The offset that it last came to, in characters and in bytes.
    pub(super) reached: (usize, usize),
}

impl LarkCursor {
    /// The state of the LALR parser, if the lexer is contextual.
    fn state(&self, py: Python<'_>) -> PyResult<Option<u32>> {
        let Some(parser_state) = &self.parser_state else { return Ok(None) };
        parser_state.bind(py).getattr(intern!(py, "state_stack"))?.get_item(-1)?.extract()
    }
}

#[pymethods]
impl LarkCursor {
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.terminals.iter().try_for_each(|terminal| visit.call(&terminal.1))?;
        visit.call(&self.trees)?;
        visit.call(&self.lexer_state)?;
        visit.call(&self.parser_state)
    }

    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    /// The state's `LineCounter` moves past each token. After the last one, it stands at the end, or
    /// where nothing matches.
    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let line_counter = self.lexer_state.bind(py).getattr(intern!(py, "line_ctr"))?;
        let mut counter = Counter::of(&line_counter)?;
        if counter.offset != self.reached.0 {
            self.reached = (counter.offset, byte_after(self.text.bind(py), counter.offset)?);
        }
        let state = self.state(py)?;
        let text = &self.text.bind(py).to_str()?[..self.end];
        while self.reached.1 < text.len() {
            let cut = self.cutter.cut(text, self.reached.1, state);
            let Some(cut) = cut.map_err(|error| error.into_exception(py))? else { break };
            let value = &text[self.reached.1..cut.end];
            let start = counter;
            counter.pass(value, cut.counts_lines);
            self.reached = (counter.offset, cut.end);
            // Where a pattern has keywords, Lark calls back only for the type that was named last.
            let is_called = !cut.has_keywords || Some(cut.final_rank) == self.last_with_callback;
            let callback = self.terminals[cut.rank as usize].1.as_ref().filter(|_| is_called);
            if cut.is_ignored && callback.is_none() {
                continue;
            }
            let name = self.terminals[cut.final_rank as usize].0.bind(py);
            let points = [&start.point(py), &counter.point(py)];
            let mut token =
                self.trees.get().style.token(name, &PyString::new(py, value), points)?;
            counter.write(&line_counter)?;
            if let Some(callback) = callback {
                token = callback.bind(py).call1((token,))?;
            }
            if !cut.is_ignored {
                self.lexer_state.setattr(py, intern!(py, "last_token"), &token)?;
                return Ok(Some(token));
            }
        }
        counter.write(&line_counter).map(|()| None)
    }
}
