//! One spelling for a grammar's text, however it was saved.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::Cursor;
use crate::grammar::{GrammarError, GrammarErrorKind, Result};

/// The first byte of U+0300. Text with only lower bytes has nothing to compose.
const FIRST_COMBINING: u8 = 0xCC;

const LAID_OUT: [&str; 3] = ["\u{A0}->", "\u{A0}::=", "\u{A0}=\u{A0}"];

/// The text with line feeds as its line ends, and without the marks at its two ends.
pub(crate) fn clean(text: &str) -> Result<Cow<'_, str>> {
    let mut text = Cow::Borrowed(text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A'));
    // One pass without branches, after which most files need no other.
    let is_control = |byte: u8| (byte < b' ') & (byte != b'\n') & (byte != b'\t');
    let has_controls = text.bytes().fold(false, |found, byte| found | is_control(byte));
    if has_controls {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
        refuse_binary(&text)?;
    }
    // Where no-break spaces lay out the rules, those between quotes were plain spaces too.
    if !text.is_ascii()
        && text.contains('\u{A0}')
        && LAID_OUT.iter().any(|sign| text.contains(sign))
    {
        text = text.replace('\u{A0}', " ").into();
    }
    Ok(text)
}

/// The text in NFC, but for the ends of a range in square brackets, which stand for their numbers.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    // Composing is slow, so only the lines that need it go through it.
    let is_composed = |line: &str| line.is_ascii() || is_nfc(line);
    if text.bytes().max() < Some(FIRST_COMBINING) || text.lines().all(is_composed) {
        return text.into();
    }
    let mut composed = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let (mut done, mut in_class) = (0, false);
        for (at, c) in line.char_indices().filter(|_| !line.is_ascii()) {
            in_class = c == '[' || in_class && c != ']';
            let end = at + c.len_utf8();
            let is_single = !is_combining_mark(c)
                || line[end..].starts_with('-') && line[end + 1..].starts_with(is_combining_mark);
            if in_class
                && !c.is_ascii()
                && (line[..at].ends_with('-') || is_single && line[end..].starts_with('-'))
            {
                composed.extend(line[done..at].nfc().chain([c]));
                done = end;
            }
        }
        composed.extend(line[done..].nfc());
    }
    composed.into()
}

/// A few control characters can be terminals. A NUL, or a tenth of the text, cannot.
fn refuse_binary(text: &str) -> Result<()> {
    let is_stray = |c: char| c.is_control() && !c.is_whitespace();
    let strays = text.matches(is_stray).count();
    if !text.contains('\0') && (strays < 8 || strays < text.chars().count() / 10) {
        return Ok(());
    }
    let mut cursor = Cursor::new(text);
    cursor.take_while(|c| !is_stray(c));
    let error = GrammarError::new(GrammarErrorKind::Binary, "the grammar is binary data, not text");
    Err(error.at(cursor.place()).with_hint("save it as UTF-8, or as UTF-16 with a byte-order mark"))
}
