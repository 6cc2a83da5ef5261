//! Kinds of character.

use unicode_normalization::char::is_combining_mark;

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
