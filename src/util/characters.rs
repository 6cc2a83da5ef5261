//! Kinds of character.

use unicode_normalization::char::is_combining_mark;

/// A letter, digit or underscore, or an accent that has no composed form.
#[inline]
pub(crate) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || (!c.is_ascii() && is_combining_mark(c))
}
