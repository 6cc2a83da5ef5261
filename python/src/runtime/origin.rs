//! What the forests and trees of one sentence share.

use std::ops::Range;

use std::sync::Arc;

use pyo3::prelude::*;

use super::{Limits, Rules, loader};

#[derive(Clone)]
pub struct Origin {
    /// The native module's `Parser`, without which a pickle cannot be loaded.
    pub parser: Arc<Py<PyAny>>,
    pub rules: Arc<Rules>,
    pub limits: Limits,
    /// None for a list of tokens, which has no text to point into.
    pub characters: Option<Characters>,
}

impl Origin {
    /// Stands in a pickle for what the loader of this name makes of the parser and these bytes.
    pub fn stored(&self, py: Python<'_>, name: &str, bytes: Vec<u8>) -> PyResult<Py<PyAny>> {
        let inner_bytes = self.characters.as_ref().map(|it| &it.inner_bytes);
        let call = (loader(py, name)?, &*self.parser, bytes, inner_bytes);
        Ok(loader(py, "Call")?.call1(call)?.unbind())
    }

    pub fn offsets(&self, bytes: Range<usize>) -> Option<(usize, usize)> {
        self.characters.as_ref().map(|it| (it.before(bytes.start), it.before(bytes.end)))
    }
}

/// Turns offsets in UTF-8 into Python's, which count characters. By default it changes none.
#[derive(Clone, Default, FromPyObject)]
#[pyo3(transparent)]
pub struct Characters {
    /// The offsets of the bytes that begin no character.
    inner_bytes: Vec<usize>,
}

impl Characters {
    pub fn of(text: &str) -> Characters {
        if text.is_ascii() {
            return Characters::default();
        }
        Characters {
            inner_bytes: (0..text.len()).filter(|&at| !text.is_char_boundary(at)).collect(),
        }
    }

    pub fn before(&self, byte: usize) -> usize {
        byte - self.inner_bytes.partition_point(|&inner| inner < byte)
    }
}
