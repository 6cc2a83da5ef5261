//! Classes of characters, as `regex-syntax` has them and as lists of ranges.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// Inclusive ranges of characters.
pub(crate) type RangeList = Vec<(char, char)>;

pub(crate) fn class_from(ranges: impl IntoIterator<Item = (char, char)>) -> ClassUnicode {
    ClassUnicode::new(ranges.into_iter().map(|(low, high)| ClassUnicodeRange::new(low, high)))
}

pub(crate) fn ranges_of(class: &ClassUnicode) -> RangeList {
    class.iter().map(|range| (range.start(), range.end())).collect()
}

/// Sorts ranges of characters and joins those that touch.
pub(crate) fn merge_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> RangeList {
    ranges_of(&class_from(ranges))
}

/// Leaves out the numbers that are no characters: surrogates, and those past the last plane.
pub(crate) fn numbered_characters(low: u64, high: u64) -> Option<(char, char)> {
    let high = high.min(char::MAX.into());
    (low <= high).then_some(())?;
    let low = char::from_u32(low as u32).unwrap_or('\u{E000}');
    let high = char::from_u32(high as u32).unwrap_or('\u{D7FF}');
    (low <= high).then_some((low, high))
}

/// The same as a class.
pub(crate) fn class_between(low: u32, high: u32) -> ClassUnicode {
    class_from(numbered_characters(low.into(), high.into()))
}

pub(crate) fn any_character() -> ClassUnicode {
    class_from([('\0', char::MAX)])
}

/// In a class of bytes, each stands for the character of its number.
pub(crate) fn characters_in(class: &Class) -> ClassUnicode {
    match class {
        Class::Unicode(class) => class.clone(),
        Class::Bytes(class) => {
            class_from(class.iter().map(|it| (it.start().into(), it.end().into())))
        }
    }
}

/// The characters of a class as the `regex` crates write it, such as `\p{Lu}`, if it is one.
pub(crate) fn parse_class(source: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(source).ok()?.kind() {
        HirKind::Class(class) => Some(characters_in(class)),
        HirKind::Literal(literal) => {
            let only = str::from_utf8(&literal.0).ok()?.parse().ok()?;
            Some(class_from([(only, only)]))
        }
        _ => None,
    }
}

/// Whether a class is best described by what it lacks.
pub(crate) fn is_negated(class: &ClassUnicode) -> bool {
    class.ranges().last().is_some_and(|last| last.end() == char::MAX)
}

/// All other characters.
pub(crate) fn negated(class: &ClassUnicode) -> ClassUnicode {
    // `negate` goes wrong between two ranges that only the surrogates part.
    let mut others = any_character();
    others.difference(class);
    others
}

/// The class in any case. `[^a]` must then lack `A` too.
pub(crate) fn in_any_case(class: &ClassUnicode) -> ClassUnicode {
    let mut listed = if is_negated(class) { negated(class) } else { class.clone() };
    listed.case_fold_simple();
    if is_negated(class) { negated(&listed) } else { listed }
}

/// A character in each of its cases.
pub(crate) fn cases_of(c: char) -> ClassUnicode {
    let mut class = class_from([(c, c)]);
    class.case_fold_simple();
    class
}

/// A text in lower case, unless none of its characters has another case.
pub(crate) fn in_lower_case(text: &str) -> Option<String> {
    let others = |c: char| {
        let cases = cases_of(c);
        let all = cases.iter().flat_map(|range| range.start()..=range.end());
        all.filter(|&other| other != c).collect::<Vec<char>>()
    };
    // `İ` becomes two characters in lower case, which would no longer match it.
    let lower = |c: char| c.to_lowercase().find(|lower| others(c).contains(lower)).unwrap_or(c);
    text.chars().any(|c| !others(c).is_empty()).then(|| text.chars().map(lower).collect())
}
