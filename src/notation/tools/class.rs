//! Classes of characters, such as `[a-z]`, and characters given by number.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::scan::{Cursor, syntax, unclosed};
use crate::grammar::{GrammarError, Place};

/// Inclusive ranges of characters.
pub(crate) type RangeList = Vec<(char, char)>;

/// Takes `[..]` or `[^..]`, in which `member` takes one character and gives its number.
pub(crate) fn bracketed<'t>(
    cursor: &mut Cursor<'t>,
    mut member: impl FnMut(&mut Cursor<'t>) -> Result<u64, GrammarError>,
) -> Result<RangeList, GrammarError> {
    let opened = cursor.place();
    cursor.bump();
    let negated = cursor.eat("^");
    let mut next = |cursor: &mut Cursor<'t>| {
        if cursor.at_line_end() { Err(unclosed("[", "]", opened)) } else { member(cursor) }
    };
    let mut ranges = Vec::new();
    while !cursor.eat("]") {
        let (place, low) = (cursor.place(), next(cursor)?);
        let high = if !cursor.at("-]") && cursor.eat("-") { next(cursor)? } else { low };
        ranges.extend(range(low, high, place)?);
    }
    if !negated {
        return Ok(ranges);
    }
    let mut class = ClassUnicode::new(ranges.iter().map(|&(a, b)| ClassUnicodeRange::new(a, b)));
    class.negate();
    Ok(class.iter().map(|range| (range.start(), range.end())).collect())
}

/// Takes a character that means itself, and gives its number.
pub(crate) fn plain(cursor: &mut Cursor<'_>) -> Result<u64, GrammarError> {
    cursor.bump().map(u64::from).ok_or_else(|| cursor.expected("a character"))
}

/// The characters numbered from `low` to `high`, if any are.
pub(crate) fn range(
    low: u64,
    high: u64,
    place: Place,
) -> Result<Option<(char, char)>, GrammarError> {
    if low > high {
        return Err(syntax("this range runs backwards", place)
            .with_hint("the character with the lower number comes first"));
    }
    Ok(characters(low, high))
}

/// Leaves out the numbers that are no characters: surrogates, and those past the last plane.
pub(crate) fn characters(low: u64, high: u64) -> Option<(char, char)> {
    let high = high.min(char::MAX.into());
    (low <= high).then_some(())?;
    let low = char::from_u32(low as u32).unwrap_or('\u{E000}');
    let high = char::from_u32(high as u32).unwrap_or('\u{D7FF}');
    (low <= high).then_some((low, high))
}

/// The character of this number.
pub(crate) fn character(number: u64, place: Place) -> Result<char, GrammarError> {
    characters(number, number).map(|(c, _)| c).ok_or_else(|| {
        syntax(format!("no character has the number {number:#X}"), place)
            .with_hint("numbers are Unicode code points, without the surrogates")
    })
}

/// What `first | ... | last` leaves out, if both are digits, or letters of one case.
pub(crate) fn between(first: char, last: char) -> Option<Vec<char>> {
    let alphabets = ['0'..='9', 'a'..='z', 'A'..='Z'];
    let together = alphabets.iter().any(|all| all.contains(&first) && all.contains(&last));
    (together && first < last).then(|| (first..last).skip(1).collect())
}
