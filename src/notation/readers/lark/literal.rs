//! Strings, patterns and ranges, as Lark hands them to Python's `re`.

use crate::grammar::{OrderedTerminal, Place, Result};
use crate::notation::syntax::{Cursor, only_char, syntax, unclosed};

/// What a terminal matches. Two that are equal are one terminal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Value {
    /// A string itself, or the source of a pattern.
    pub(super) text: String,
    pub(super) is_pattern: bool,
    /// Sorted, and each once.
    pub(super) flags: String,
}

impl Value {
    pub(super) fn pattern(text: String) -> Value {
        Value { text, is_pattern: true, flags: String::new() }
    }

    /// A pattern of Python's for it, with its flags.
    pub(super) fn source(&self) -> String {
        let mut source = String::new();
        for c in self.text.chars() {
            if !self.is_pattern && "()[]{}?*+-|^$\\.&~# \t\n\r\x0B\x0C".contains(c) {
                source.push('\\');
            }
            source.push(c);
        }
        self.flags.chars().fold(source, |source, flag| format!("(?{flag}:{source})"))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Literal {
    pub(super) value: Value,
    /// How much longer its source is in Lark, which sorts by that. Only the library's have any.
    pub(super) surplus: isize,
    pub(super) place: Place,
}

impl Literal {
    /// The length of its source in Lark.
    pub(super) fn length(&self) -> isize {
        self.value.text.chars().count() as isize + self.surplus
    }

    /// What Lark's basic lexer knows of a terminal with this value.
    pub(super) fn ordered(&self, name: &str, priority: i32, width: u64) -> OrderedTerminal {
        let source = self.value.source();
        OrderedTerminal {
            name: name.into(),
            priority,
            width,
            length: self.length(),
            string: (!self.value.is_pattern).then(|| self.value.text.as_str().into()),
            flags: self.value.flags.as_str().into(),
            counts_lines: ["\n", r"\n", r"\s", "[^"].iter().any(|sign| source.contains(sign))
                || source.contains("(?s") && source.contains('.'),
        }
    }

    /// Takes a string or a pattern, with its flags.
    pub(super) fn read(cursor: &mut Cursor<'_>) -> Result<Literal> {
        let (place, is_pattern) = (cursor.place(), cursor.eat("/"));
        let written = match is_pattern {
            true => cursor.take_escaped(true, |c| c == '/'),
            false if cursor.at("\"") => cursor.string(true, false)?,
            false => return Err(cursor.expected("a string")),
        };
        let is_closed = !is_pattern || cursor.eat("/");
        let mut flags = match is_pattern {
            true => Vec::from_iter(cursor.take_while(|c| "imslux".contains(c)).chars()),
            false => Vec::from_iter(cursor.eat("i").then_some('i')),
        };
        if !is_closed || written.contains('\n') && !flags.contains(&'x') {
            return Err(unclosed("/", "/", place));
        } else if written.is_empty() {
            return Err(syntax("a string cannot be empty", place));
        }
        flags.sort_unstable();
        flags.dedup();
        if !is_pattern && let Some(surrogate) = surrogate_in(written) {
            return Ok(Literal { value: Value::pattern(surrogate), surplus: 0, place });
        }
        let text = evaluated(written, is_pattern)
            .ok_or_else(|| syntax("this has an escape that is no character", place))?;
        let text = if is_pattern { text } else { text.replace("\\\\", "\\") };
        let value = Value { text, is_pattern, flags: flags.into_iter().collect() };
        Ok(Literal { value, surplus: 0, place })
    }

    /// The range from this string to another.
    pub(super) fn up_to(self, last: &Literal) -> Result<Literal> {
        let (Some(low), Some(high)) = (self.as_end_of_range(), last.as_end_of_range()) else {
            return Err(syntax("a range goes from one character to another", self.place));
        };
        Ok(Literal { value: Value::pattern(format!("[{low}-{high}]")), ..self })
    }

    fn as_end_of_range(&self) -> Option<String> {
        let Value { text, is_pattern, .. } = &self.value;
        if *is_pattern {
            return surrogate_in(text).filter(|surrogate| surrogate == text);
        }
        only_char(text).map(|c| if "[]\\^-".contains(c) { format!("\\{c}") } else { c.into() })
    }
}

/// The first escape for a surrogate, as a pattern. No text has one, but a range can end in one.
fn surrogate_in(written: &str) -> Option<String> {
    let mut cursor = Cursor::new(written);
    while let Some(c) = cursor.bump() {
        if c == '\\'
            && cursor.bump() == Some('u')
            && let Some(point @ 0xD800..0xE000) = cursor.exact_hex(4)
        {
            return numbered(point, true);
        }
    }
    None
}

/// The text with those escapes replaced that Lark takes for characters. The others keep their
/// backslash.
fn evaluated(written: &str, is_pattern: bool) -> Option<String> {
    let (mut cursor, mut text) = (Cursor::new(written), String::new());
    while let Some(c) = cursor.bump() {
        match (c == '\\').then(|| cursor.bump()).flatten() {
            None => text.push(c),
            Some('n') => text.push('\n'),
            Some('f') => text.push('\x0C'),
            Some('t') => text.push('\t'),
            Some('r') => text.push('\r'),
            Some('"') => text.push('"'),
            Some('x') => text += &numbered(cursor.exact_hex(2)?, is_pattern)?,
            Some('u') => text += &numbered(cursor.exact_hex(4)?, is_pattern)?,
            Some('U') => text += &numbered(cursor.exact_hex(8)?, is_pattern)?,
            // Lark lets the second of two backslashes hide a quote after them.
            Some('\\') if cursor.at("\"") => text.push('\\'),
            Some(other) => text.extend(['\\', other]),
        }
    }
    Some(text)
}

/// The text for an escape that gives a code point.
fn numbered(point: u64, is_pattern: bool) -> Option<String> {
    match char::from_u32(point as u32) {
        Some(c) => Some(c.into()),
        // A surrogate is no character, but a range can end in one.
        None => (is_pattern && point < 0xE000).then(|| format!("\\u{point:04X}")),
    }
}
