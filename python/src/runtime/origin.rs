//! What the forests and trees of one sentence share.

use std::ops::Range;

use cyk_forest::Notation;

use super::Limits;

pub struct Origin {
    /// The style in which rules are shown.
    pub notation: Notation,
    pub limits: Limits,
    /// None for a list of tokens, which has no text to point into.
    pub characters: Option<Characters>,
}

impl Origin {
    pub fn offsets(&self, bytes: Range<usize>) -> Option<(usize, usize)> {
        self.characters.as_ref().map(|it| (it.before(bytes.start), it.before(bytes.end)))
    }
}

/// Turns offsets in UTF-8 into Python's, which count characters. By default it changes none.
#[derive(Clone, Default)]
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
