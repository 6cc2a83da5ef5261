//! Stretches of a text, in the UTF-16 units that an editor counts.

use std::ops::Range;

use cyk_forest::grammar::Place;
use serde::Serialize;

#[derive(Debug, Serialize)]
pub struct Mark {
    from: usize,
    to: usize,
}

impl Mark {
    pub fn of_bytes(text: &str, bytes: Range<usize>) -> Mark {
        let units = |end: usize| text[..text.floor_char_boundary(end)].encode_utf16().count();
        Mark { from: units(bytes.start), to: units(bytes.end) }
    }

    /// From a place up to the next white space.
    pub fn of_word(text: &str, place: Place) -> Mark {
        let lines_before = text.split_inclusive('\n').take(place.line() - 1);
        let line_start: usize = lines_before.map(str::len).sum();
        let characters_before = text[line_start..].chars().take(place.column() - 1);
        let start = line_start + characters_before.map(char::len_utf8).sum::<usize>();
        let word = text[start..].split(char::is_whitespace).next().unwrap_or_default();
        Mark::of_bytes(text, start..start + word.len())
    }
}
