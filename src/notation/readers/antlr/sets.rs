//! The sets of characters in a lexer rule.

use regex_syntax::hir::ClassUnicode;
use unicode_blocks::find_unicode_block;

use super::pieces::code_point;
use crate::grammar::{Place, Result};
use crate::notation::syntax::{Cursor, syntax};
use crate::util::{class_between, parse_class};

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
            part.negate();
        }
        ranges.extend_from_slice(part.ranges());
    }
    Ok(ClassUnicode::new(ranges))
}

fn property(name: &str) -> Option<ClassUnicode> {
    let plain = |name: &str| name.replace(['_', '-', ' '], "").to_ascii_lowercase();
    let own = plain(name);
    let source = match &*own {
        "cs" | "surrogate" => r"[^\s\S]",
        "alnum" => r"[\p{Alphabetic}\p{Nd}]",
        "blank" => r"[\p{Zs}\t]",
        "xdigit" => r"[\p{Nd}\p{Hex_Digit}]",
        "graph" => r"[^\s\p{Cc}\p{Cn}]",
        "print" => r"[[^\s\p{Cc}\p{Cn}]\p{Zs}]",
        "emojipresentation=emojidefault" => r"[\p{Emoji}&&\p{Emoji_Presentation}]",
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]",
        "emojipresentation=text" => r"\P{Emoji}",
        "emojirk" => r"[\p{Regional_Indicator}*#0-9©®™〰〽]",
        "emojinrk" => r"[\p{Emoji}--[\p{Regional_Indicator}*#0-9©®™〰〽]]",
        _ => &format!(r"\p{{{name}}}"),
    };
    let block = || {
        let wanted = ["block=", "blk=", "in"].into_iter().find_map(|it| own.strip_prefix(it))?;
        // Every block begins at a multiple of 16.
        let mut blocks = ('\0'..=char::MAX).step_by(16).filter_map(find_unicode_block);
        let mut last = None;
        let block = blocks
            .find(|it| last.replace(it.start()) != Some(it.start()) && plain(it.name()) == wanted);
        match block {
            None if wanted.ends_with("surrogates") => Some(ClassUnicode::empty()),
            block => block.map(|block| class_between(block.start(), block.end())),
        }
    };
    parse_class(source).or_else(block)
}
