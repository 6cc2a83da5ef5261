//! JSON that is safe inside a `script` element, and on a terminal.
//!
//! The library cannot use `serde_json` for this. Linking that lets numbers be compared with its
//! values, after which `assert_eq!(numbers, [])` no longer compiles in programs that use the library.

use std::fmt::{Display, Write};

use crate::util::is_hidden;

pub(super) fn string(text: &str) -> String {
    let mut json = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => json.extend(['\\', c]),
            '\n' => json += "\\n",
            _ if c == '<' || is_hidden(c) => json += &format!("\\u{:04x}", u32::from(c)),
            _ => json.push(c),
        }
    }
    json + "\""
}

/// Here and below, each value is a number, a truth value, or JSON already.
pub(super) fn list(values: impl IntoIterator<Item = impl Display>) -> String {
    let mut json = String::from('[');
    for value in values {
        let comma = if json.len() > 1 { "," } else { "" };
        write!(json, "{comma}{value}").expect("a string takes all");
    }
    json + "]"
}

pub(super) fn object(fields: &[(&str, &dyn Display)]) -> String {
    let mut json = String::from('{');
    for (name, value) in fields {
        let comma = if json.len() > 1 { "," } else { "" };
        write!(json, "{comma}\"{name}\":{value}").expect("a string takes all");
    }
    json + "}"
}

pub(super) fn or_null(value: Option<impl Display>) -> String {
    value.map_or_else(|| "null".to_owned(), |value| value.to_string())
}
