//! Classes of characters, such as `[a-z]`, and characters given by number.

use super::{Cursor, syntax, unclosed};
use crate::grammar::{Place, Result};
use crate::util::negated;
use crate::util::{RangeList, class_from, numbered_characters, ranges_of};

/// One item of a class.
#[derive(Debug)]
pub(crate) enum Member {
    /// A character, by its number.
    Number(u64),
    Set(RangeList),
}

/// Takes `[..]` or `[^..]`, in which `member` takes one item. A range that runs backwards is an
/// error, unless there are `backward` places to add it to.
pub(crate) fn bracketed<'t>(
    cursor: &mut Cursor<'t>,
    mut member: impl FnMut(&mut Cursor<'t>) -> Result<Member>,
    mut backward: Option<&mut Vec<(&'t str, Place)>>,
) -> Result<RangeList> {
    let opened = cursor.place();
    cursor.bump();
    let is_negated = cursor.eat("^");
    let mut next = |cursor: &mut Cursor<'t>| {
        if cursor.at_line_end() { Err(unclosed("[", "]", opened)) } else { member(cursor) }
    };
    let mut ranges = Vec::new();
    while !cursor.eat("]") {
        let start = *cursor;
        let low = match next(cursor)? {
            Member::Number(low) => low,
            Member::Set(set) => {
                ranges.extend(set);
                continue;
            }
        };
        let is_range = !cursor.at("-]") && cursor.eat("-");
        match (if is_range { next(cursor)? } else { Member::Number(low) }, &mut backward) {
            (Member::Number(high), Some(backward)) if high < low => {
                backward.push((cursor.since(start), start.place()));
            }
            (Member::Number(high), _) => ranges.extend(range(low, high, start.place())?),
            (Member::Set(set), _) => {
                ranges.extend(
                    set.into_iter().chain(numbered_characters(low, low)).chain([('-', '-')]),
                );
            }
        }
    }
    if !is_negated {
        return Ok(ranges);
    }
    Ok(ranges_of(&negated(&class_from(ranges))))
}

/// Takes a character that means itself.
pub(crate) fn plain(cursor: &mut Cursor<'_>) -> Result<Member> {
    let c = cursor.bump().ok_or_else(|| cursor.expected("a character"))?;
    Ok(Member::Number(c.into()))
}

/// The characters numbered from `low` to `high`, if any are.
pub(crate) fn range(low: u64, high: u64, place: Place) -> Result<Option<(char, char)>> {
    if low > high {
        return Err(syntax("this range runs backwards", place)
            .with_hint("the character with the lower number comes first"));
    }
    Ok(numbered_characters(low, high))
}

/// The character of this number.
pub(crate) fn character(number: u64, place: Place) -> Result<char> {
    numbered_characters(number, number).map(|(c, _)| c).ok_or_else(|| {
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
