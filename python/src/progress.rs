//! Feeding a parser piece by piece.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::forest::handle::Forest;
use crate::rejection::accepted;
use crate::runtime::{Characters, Origin, record, run};
use crate::sentence::{Sentence, SentenceReader, with_input};

/// A parse that takes its input piece by piece, from `Parser.begin`.
///
/// It tells what may follow, and can go back. Only one thread at a time may use it.
#[pyclass(module = "cyk_forest")]
pub struct Progress {
    inner: cyk_forest::Progress,
    reader: Arc<SentenceReader>,
    origin: Origin,
    /// What has been pushed: each text, and `None` for anything else.
    pieces: Vec<Option<String>>,
}

/// A point of a `Progress` to go back to.
#[pyclass(frozen, module = "cyk_forest")]
pub struct Mark {
    inner: cyk_forest::Mark,
    pieces: usize,
}

impl Progress {
    pub fn new(inner: cyk_forest::Progress, reader: Arc<SentenceReader>, origin: Origin) -> Self {
        Progress { inner, reader, origin, pieces: Vec::new() }
    }
}

#[pymethods]
impl Progress {
    /// Add input, and say whether some sentence can begin with all that has been given.
    ///
    /// If none can, the piece is not taken. A text may end in the middle of a token. A list, such
    /// as `["dog"]`, is whole tokens.
    fn push(&mut self, py: Python<'_>, piece: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (piece, inner, pieces) = (self.reader.read(piece)?, &mut self.inner, &mut self.pieces);
        run(py, || {
            let is_taken = with_input!(&piece, |input| inner.push(input))?;
            if is_taken {
                pieces.push(if let Sentence::Text(text) = piece { Some(text) } else { None });
            }
            Ok::<_, cyk_forest::Error>(is_taken)
        })
    }

    /// Each terminal that can begin here, and each that has begun and can go on.
    fn expected(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        let expected = self.inner.expected();
        let fields = expected.iter().map(|it| {
            let terminal = it.terminal();
            (terminal.name(), it.begun(), it.rest(), terminal.common_name())
        });
        fields.map(|fields| record(py, "Expected", fields)).collect()
    }

    /// How likely each expected terminal is under the grammar's weights, the likeliest first.
    ///
    /// The key `None` stands for the end. It costs a parse of the input so far.
    fn probabilities<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let by_name = PyDict::new(py);
        for (terminal, probability) in run(py, || self.inner.probabilities())? {
            by_name.set_item(terminal.map(|it| it.name()), probability)?;
        }
        Ok(by_name)
    }

    /// Whether the input so far is a sentence.
    #[getter]
    fn can_end(&self) -> bool {
        self.inner.can_end()
    }

    /// The point after the input so far.
    fn mark(&self) -> Mark {
        Mark { inner: self.inner.mark(), pieces: self.pieces.len() }
    }

    /// Take back all input after a mark.
    fn rewind(&mut self, py: Python<'_>, mark: &Mark) -> PyResult<()> {
        let (inner, pieces) = (&mut self.inner, &mut self.pieces);
        run(py, || inner.rewind(mark.inner).map(|()| pieces.truncate(mark.pieces)))
    }

    /// Every parse of the input so far. Raises `Rejection` unless it can end.
    fn forest(&self, py: Python<'_>) -> PyResult<Forest> {
        let text = self.pieces.iter().map(Option::as_deref).collect::<Option<String>>();
        let characters = text.as_deref().map(Characters::of);
        accepted(py, Origin { characters, ..self.origin.clone() }, || self.inner.forest())
    }
}
