//! Sets of characters, for the readers that build patterns.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::syntax;
use crate::grammar::{Pattern, Place, Result};

/// The characters between two code points. The surrogates among those are in no text.
pub(crate) fn between(low: u32, high: u32) -> ClassUnicode {
    let range = |(first, last): (u32, u32)| {
        let (low, high) = (char::from_u32(low.max(first))?, char::from_u32(high.min(last))?);
        (low <= high).then(|| ClassUnicodeRange::new(low, high))
    };
    ClassUnicode::new([(0, 0xD7FF), (0xE000, char::MAX.into())].into_iter().filter_map(range))
}

pub(crate) fn everything() -> ClassUnicode {
    between(0, u32::MAX)
}

/// The characters of a class as the `regex` crates write it, such as `\p{Lu}`, if it is one.
pub(crate) fn class_of(source: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(source).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(literal) => {
            let only = u32::from(str::from_utf8(&literal.0).ok()?.parse::<char>().ok()?);
            Some(between(only, only))
        }
        _ => None,
    }
}

/// The level inside a group that opens at `place`, unless that is too deep.
pub(crate) fn deeper(depth: usize, place: Place) -> Result<usize> {
    if depth >= Pattern::DEEPEST {
        let message = format!("groups are nested more than {} deep", Pattern::DEEPEST);
        return Err(syntax(message, place).with_hint("give the inner part a name of its own"));
    }
    Ok(depth + 1)
}
