//! Reading the regular expression of a pattern, and writing terminals as regular expressions.

use std::fmt::Write;

use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use crate::grammar::{GrammarError, GrammarErrorKind, Kind, Result, SymbolData};
use crate::util::negated;
use crate::util::{characters_in, is_negated, ranges_of};

impl SymbolData {
    /// A regular expression for exactly what this terminal matches, with `/` escaped.
    pub(crate) fn regex(&self) -> String {
        let mut regex = String::new();
        match &self.kind {
            Kind::Pattern => regex.push_str(&self.name[1..self.name.len() - 1]),
            Kind::Class(_) => regex.push_str(&self.name),
            kind => {
                for c in self.name.chars() {
                    if *kind == Kind::Caseless && c.is_ascii_alphabetic() {
                        regex.extend(['[', c.to_ascii_uppercase(), c.to_ascii_lowercase(), ']']);
                    } else {
                        push_escaped(&mut regex, c);
                    }
                }
            }
        }
        if self.kind == Kind::AnyCase { format!("(?i:{regex})") } else { regex }
    }
}

/// Writes a character so that it means itself in a pattern, inside a class or outside.
pub(crate) fn push_escaped(regex: &mut String, c: char) {
    match c {
        '\n' => regex.push_str("\\n"),
        '\r' => regex.push_str("\\r"),
        '\t' => regex.push_str("\\t"),
        _ if c == '/' || regex_syntax::is_meta_character(c) => regex.extend(['\\', c]),
        _ if c.is_ascii_graphic() => regex.push(c),
        _ if c.is_ascii() => write!(regex, "\\x{:02X}", u32::from(c)).expect("a string grows"),
        _ => write!(regex, "\\x{{{:X}}}", u32::from(c)).expect("a string grows"),
    }
}

/// Merged ranges as a class of a regular expression, such as `[0-9a-f]`.
pub(crate) fn class_name(ranges: &[(char, char)]) -> String {
    let mut name = String::from("[");
    for &(low, high) in ranges {
        push_escaped(&mut name, low);
        if u32::from(high) > u32::from(low) + 1 {
            name.push('-');
        }
        if high != low {
            push_escaped(&mut name, high);
        }
    }
    name + "]"
}

/// A class as a regular expression, such as `[0-9]` or `[^"]`.
pub(crate) fn class_source(class: &ClassUnicode) -> String {
    let (shown, opening) =
        if is_negated(class) { (negated(class), "[^") } else { (class.clone(), "[") };
    match ranges_of(&shown) {
        ranges if ranges.is_empty() => format!(r"{}\s\S]", if opening == "[" { "[^" } else { "[" }),
        ranges => format!("{opening}{}", &class_name(&ranges)[1..]),
    }
}

/// A regular expression on one line, with `/` escaped. The `Display` of `regex-syntax` will not do:
/// it writes `(?:a+)?` as `a+?`.
pub(crate) fn source_of(hir: &Hir) -> String {
    let inner = |mut part: &Hir, is_repeated: bool| {
        while let HirKind::Capture(capture) = part.kind() {
            part = &capture.sub;
        }
        let needs_group = match part.kind() {
            HirKind::Alternation(_) => true,
            HirKind::Class(_) | HirKind::Empty => false,
            HirKind::Literal(text) => {
                is_repeated && String::from_utf8_lossy(&text.0).chars().nth(1).is_some()
            }
            _ => is_repeated,
        };
        if needs_group { format!("(?:{})", source_of(part)) } else { source_of(part) }
    };
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => hir.to_string(),
        HirKind::Literal(text) => {
            let mut source = String::new();
            String::from_utf8_lossy(&text.0).chars().for_each(|c| push_escaped(&mut source, c));
            source
        }
        HirKind::Class(class) => class_source(&characters_in(class)),
        HirKind::Capture(capture) => source_of(&capture.sub),
        HirKind::Concat(parts) => parts.iter().map(|part| inner(part, false)).collect(),
        HirKind::Alternation(parts) => Vec::from_iter(parts.iter().map(source_of)).join("|"),
        HirKind::Repetition(repeat) => {
            let operator = match (repeat.min, repeat.max) {
                (0, Some(1)) => "?".to_owned(),
                (0, None) => "*".to_owned(),
                (1, None) => "+".to_owned(),
                (min, max) => {
                    format!("{{{min},{}}}", max.map(|max| max.to_string()).unwrap_or_default())
                }
            };
            inner(&repeat.sub, true) + &operator + if repeat.greedy { "" } else { "?" }
        }
    }
}

/// An expression and all its parts, each after its own parts.
pub(crate) fn parts_upward(hir: &Hir) -> impl Iterator<Item = &Hir> {
    let mut parts = Vec::new();
    let mut todo = vec![hir];
    while let Some(part) = todo.pop() {
        parts.push(part);
        todo.extend(part.kind().subs());
    }
    parts.into_iter().rev()
}

/// Parses the regular expression of a pattern.
pub(crate) fn parse_pattern(source: &str) -> Result<Hir> {
    regex_syntax::parse(source).map_err(|error| {
        let cause = match &error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            other => other.to_string(),
        };
        GrammarError::new(GrammarErrorKind::Pattern, format!("bad pattern: {cause}"))
    })
}

/// Makes a regular expression fit between slashes on one line.
pub(crate) fn on_one_line(source: &str, hir: &Hir) -> String {
    let escaped = escape_slashes(source);
    // Under `(?x)` a line end is layout, and ends a comment.
    let has_changed = || parse_pattern(&escaped).ok().as_ref() != Some(hir);
    if source.contains(['\n', '\r']) && has_changed() { source_of(hir) } else { escaped }
}

fn escape_slashes(source: &str) -> String {
    let mut escaped = String::with_capacity(source.len());
    let mut after_backslash = false;
    for c in source.chars() {
        if !after_backslash && matches!(c, '/' | '\n' | '\r') {
            escaped.push('\\');
        }
        escaped.push(match c {
            '\n' => 'n',
            '\r' => 'r',
            _ => c,
        });
        after_backslash = c == '\\' && !after_backslash;
    }
    escaped
}
