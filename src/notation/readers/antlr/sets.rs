//! The sets of characters in a lexer rule.

use regex_syntax::hir::ClassUnicode;

use super::pieces::code_point;
use super::properties::property;
use crate::grammar::{Place, Result};
use crate::notation::syntax::{Cursor, syntax};
use crate::util::class_between;
use crate::util::negated;

/// A range of code points. ANTLR puts it in the other case by its two ends, if they agree.
pub(super) fn range(low: u32, high: u32, is_caseless: bool) -> ClassUnicode {
    let [(low_lower, low_upper), (high_lower, high_upper)] = [low, high].map(cases);
    let is_mixed = (low_lower == low) != (high_lower == high);
    let has_equal_widths = high_lower
        .checked_sub(low_lower)
        .is_some_and(|it| Some(it) == high_upper.checked_sub(low_upper));
    if !is_caseless || is_mixed || !has_equal_widths {
        return class_between(low, high);
    }
    let mut both = class_between(low_lower, high_lower);
    both.union(&class_between(low_upper, high_upper));
    both
}

/// A code point in lower case and in upper case, where that is one character.
fn cases(point: u32) -> (u32, u32) {
    let Some(c) = char::from_u32(point) else { return (point, point) };
    let upper = c.to_uppercase().next().filter(|_| c.to_uppercase().len() == 1);
    (c.to_lowercase().next().unwrap_or(c).into(), upper.unwrap_or(c).into())
}

/// The set that is written between square brackets, the first of which is at `place`.
pub(super) fn set(inside: &str, place: Place, is_caseless: bool) -> Result<ClassUnicode> {
    if inside.is_empty() {
        return Err(syntax("a set cannot be empty", place));
    }
    let cursor = &mut Cursor::placed(inside, place.moved_to(place.line(), place.column() + 1));
    let mut ranges = Vec::new();
    while cursor.peek().is_some() {
        let (place, is_negated) = (cursor.place(), cursor.at("\\P"));
        let mut part = if cursor.eat_any(&["\\p", "\\P"]) {
            let name = if cursor.at("{") { cursor.enclosed("{", "}")? } else { "" };
            property(name).ok_or_else(|| {
                syntax(format!("`{name}` is not a Unicode property that is known here"), place)
            })?
        } else {
            let low = code_point(cursor)?;
            let is_range = cursor.rest().len() > 1 && cursor.eat("-");
            let high = if is_range { code_point(cursor)? } else { low };
            if high < low {
                return Err(syntax("this range is empty", place)
                    .with_hint("the lower character comes first"));
            }
            range(low, high, is_caseless)
        };
        if is_negated {
            part = negated(&part);
        }
        ranges.extend_from_slice(part.ranges());
    }
    Ok(ClassUnicode::new(ranges))
}
