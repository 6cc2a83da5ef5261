//! Escapes and sets of characters, as Python's `re` has them.

use regex_syntax::hir::ClassUnicode;

use crate::notation::syntax::Cursor;
use crate::util::{class_between, class_from, parse_class, python_word};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Flags {
    pub(super) is_caseless: bool,
    pub(super) is_multiline: bool,
    pub(super) dot_matches_all: bool,
    pub(super) is_verbose: bool,
    pub(super) is_ascii: bool,
}

/// What an escape or a member of a set stands for.
pub(super) enum Member {
    Point(u32),
    Class(ClassUnicode),
}

impl Flags {
    /// Sets the flag with this letter, if there is one.
    pub(super) fn set(&mut self, letter: char, is_on: bool) -> bool {
        match letter {
            'i' => self.is_caseless = is_on,
            'm' => self.is_multiline = is_on,
            's' => self.dot_matches_all = is_on,
            'x' => self.is_verbose = is_on,
            'a' => self.is_ascii = is_on,
            'u' => self.is_ascii = false,
            _ => return false,
        }
        true
    }

    /// The characters between two code points, in every case if that is asked for.
    pub(super) fn range(self, low: u32, high: u32) -> ClassUnicode {
        let mut class = class_between(low, high);
        if self.is_caseless {
            let mut folded =
                if self.is_ascii { class_between(low, high.min(0x7F)) } else { class.clone() };
            folded.case_fold_simple();
            if self.is_ascii {
                folded.intersect(&class_between(0, 0x7F));
            } else if ['i', 'I', 'İ', 'ı'].into_iter().any(|c| (low..=high).contains(&c.into())) {
                // Python takes the Turkish letters for cases of `i`.
                folded.union(&class_from([('I', 'I'), ('i', 'i'), ('İ', 'ı')]));
            }
            class.union(&folded);
        }
        class
    }

    pub(super) fn class(self, member: Member) -> ClassUnicode {
        match member {
            Member::Point(point) => self.range(point, point),
            Member::Class(class) => class,
        }
    }

    /// Takes what follows a backslash, unless that is an assertion or a back-reference.
    pub(super) fn escape(self, cursor: &mut Cursor<'_>) -> Result<Member, String> {
        let start = *cursor;
        if let Some(point) = cursor.digits(8, 3) {
            return Ok(Member::Point(point as u32));
        }
        let letter = cursor.bump().ok_or("it ends in a backslash")?;
        let point = match letter {
            'd' | 'D' | 's' | 'S' | 'w' | 'W' | 'p' | 'P' => {
                let mut class = self.named_class(letter.to_ascii_lowercase(), cursor)?;
                if letter.is_ascii_uppercase() {
                    class.negate();
                }
                return Ok(Member::Class(class));
            }
            'x' => cursor.exact_hex(2),
            'u' => cursor.exact_hex(4),
            'U' => cursor.exact_hex(8).filter(|&point| point <= u64::from(char::MAX)),
            'N' => return Err(r"a character cannot be given by its name here; use `\u`".to_owned()),
            _ if letter.is_ascii_alphanumeric() => {
                "abtnvfr".find(letter).map(|index| 7 + index as u64)
            }
            _ => Some(letter.into()),
        };
        point
            .map(|it| Member::Point(it as u32))
            .ok_or_else(|| format!("`\\{}` is no escape", cursor.since(start)))
    }

    fn named_class(self, letter: char, cursor: &mut Cursor<'_>) -> Result<ClassUnicode, String> {
        let class = match (letter, self.is_ascii) {
            ('d', true) => parse_class("[0-9]"),
            ('d', false) => parse_class(r"\d"),
            ('s', true) => parse_class(r"[\t-\r ]"),
            ('s', false) => parse_class(r"[\s\x1C-\x1F]"),
            ('w', true) => parse_class("[0-9A-Z_a-z]"),
            ('w', false) => Some(python_word().clone()),
            // Only the module `regex` has properties, which Lark can be told to use.
            _ if cursor.at("{") => cursor
                .enclosed("{", "}")
                .ok()
                .and_then(|name| parse_class(&format!(r"\p{{{name}}}"))),
            _ => cursor.bump().and_then(|name| parse_class(&format!(r"\p{name}"))),
        };
        class.ok_or_else(|| "it has a Unicode property that is not known here".to_owned())
    }

    /// Takes the rest of a set, after its opening bracket.
    pub(super) fn set_of_characters(self, cursor: &mut Cursor<'_>) -> Result<ClassUnicode, String> {
        let member = |cursor: &mut Cursor<'_>| match cursor.bump() {
            Some('\\') => self.escape(cursor),
            Some(c) => Ok(Member::Point(c.into())),
            None => Err("a `[` is never closed".to_owned()),
        };
        let (is_negated, mut ranges, mut is_first) = (cursor.eat("^"), Vec::new(), true);
        while std::mem::take(&mut is_first) || !cursor.eat("]") {
            let (start, low) = (*cursor, member(cursor)?);
            let high = (!cursor.at("-]") && cursor.eat("-")).then(|| member(cursor)).transpose()?;
            let class = match (low, high) {
                (only, None) => self.class(only),
                (Member::Point(low), Some(Member::Point(high))) if low <= high => {
                    self.range(low, high)
                }
                _ => return Err(format!("`{}` is no range", cursor.since(start))),
            };
            ranges.extend_from_slice(class.ranges());
        }
        let mut class = ClassUnicode::new(ranges);
        if is_negated {
            class.negate();
        }
        Ok(class)
    }
}
