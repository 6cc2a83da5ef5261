//! One spelling for a grammar's text, however it was saved.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::scan::Cursor;
use crate::grammar::{GrammarError, GrammarErrorKind};

/// The first byte of U+0300. Text with only lower bytes has nothing to compose.
const FIRST_COMBINING: u8 = 0xCC;

const LAID_OUT: [&str; 3] = ["\u{A0}->", "\u{A0}::=", "\u{A0}=\u{A0}"];

/// The text in NFC, with line feeds as its line ends, and without the marks at its two ends.
pub(crate) fn clean(text: &str) -> Result<Cow<'_, str>, GrammarError> {
    let mut text = Cow::Borrowed(text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A'));
    // One pass without branches, after which most files need no other.
    let (has_controls, highest) = text.bytes().fold((false, 0), |(controls, highest), byte| {
        (controls | ((byte < b' ') & (byte != b'\n') & (byte != b'\t')), highest.max(byte))
    });
    if has_controls {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
        refuse_binary(&text)?;
    }
    // Where no-break spaces lay out the rules, those between quotes were plain spaces too.
    if !highest.is_ascii()
        && text.contains('\u{A0}')
        && LAID_OUT.iter().any(|sign| text.contains(sign))
    {
        text = text.replace('\u{A0}', " ").into();
    }
    // Composing is slow, so only the lines that need it go through it.
    let is_composed = |line: &str| line.is_ascii() || is_nfc(line);
    if highest >= FIRST_COMBINING && !text.lines().all(is_composed) {
        let compose = |line| if is_composed(line) { Cow::from(line) } else { line.nfc().collect() };
        text = text.split_inclusive('\n').map(compose).collect::<String>().into();
    }
    Ok(text)
}

/// A few control characters can be terminals. A NUL, or a tenth of the text, cannot.
fn refuse_binary(text: &str) -> Result<(), GrammarError> {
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
