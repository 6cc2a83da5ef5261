//! Kinds of character.

use std::sync::LazyLock;

use regex_syntax::hir::ClassUnicode;
use unicode_normalization::char::is_combining_mark;

use super::classes::parse_class;

/// A letter, digit or underscore, or an accent that has no composed form.
#[inline]
pub(crate) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || (!c.is_ascii() && is_combining_mark(c))
}

/// By byte: whether it can be part of such a character.
pub(crate) const MAY_BE_IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([true; 256], 0u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// What `\w` is in Python. Unlike in Rust, `²` is one, and an accent is not.
pub(crate) const PYTHON_WORD: &str = r"[\p{L}\p{N}_]";

pub(crate) fn python_word() -> &'static ClassUnicode {
    static CLASS: LazyLock<ClassUnicode> =
        LazyLock::new(|| parse_class(PYTHON_WORD).expect("it is a class"));
    &CLASS
}

/// Whether Python's `\b` holds at an offset of a text in UTF-8.
pub(crate) fn is_python_boundary(text: &[u8], at: usize) -> bool {
    let is_word = |c: char| {
        let ranges = python_word().ranges();
        ranges.get(ranges.partition_point(|it| it.end() < c)).is_some_and(|it| it.start() <= c)
    };
    let before = &text[at.saturating_sub(char::MAX_LEN_UTF8)..at];
    let after = &text[at..text.len().min(at + char::MAX_LEN_UTF8)];
    let last = before.utf8_chunks().last().and_then(|it| it.valid().chars().next_back());
    let next = after.utf8_chunks().next().and_then(|it| it.valid().chars().next());
    last.is_some_and(is_word) != next.is_some_and(is_word)
}
