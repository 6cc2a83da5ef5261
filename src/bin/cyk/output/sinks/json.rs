//! Results as JSON, one object a line.

use std::io::{self, BufWriter, Write};

use cyk_forest::grammar::{Place, Symbol};
use cyk_forest::render::visible;
use cyk_forest::tree::{Event, Field, TreeNode};
use cyk_forest::{Rejection, Tree};
use serde_json::ser::{CompactFormatter, Formatter};
use serde_json::{Value, json};

/// Escapes the control characters that JSON would let through, which a terminal must not get raw.
struct SafeFormatter;

impl Formatter for SafeFormatter {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if text.bytes().all(|byte| byte.is_ascii_graphic()) || visible(text) == text {
            return CompactFormatter.write_string_fragment(out, text);
        }
        text.chars().try_for_each(|c| match c.encode_utf8(&mut [0; 4]) {
            plain if visible(plain) == *plain => out.write_all(plain.as_bytes()),
            _ => write!(out, "\\u{:04x}", u32::from(c)),
        })
    }
}

pub fn write(out: impl Write, value: &(impl serde::Serialize + ?Sized)) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, SafeFormatter))?)
}

pub fn write_line(out: &mut dyn Write, value: &Value) -> io::Result<()> {
    write(&mut *out, value)?;
    writeln!(out)
}

/// Adds the fields of one object to another.
pub fn extend(object: &mut Value, fields: Value) {
    if let (Some(object), Value::Object(fields)) = (object.as_object_mut(), fields) {
        object.extend(fields);
    }
}

/// Writes an object without its closing brace, so that more fields can follow.
pub fn begin(out: &mut dyn Write, object: &Value) -> io::Result<()> {
    let mut text = Vec::new();
    write(&mut text, object)?;
    out.write_all(&text[..text.len() - 1])
}

/// Writes an object with one more field, a list, and a line end. It does not hold the items.
pub fn write_list(
    out: &mut dyn Write,
    object: &Value,
    name: &str,
    items: impl Iterator<Item = Value>,
) -> io::Result<()> {
    begin(out, object)?;
    write!(out, r#","{name}":["#)?;
    for (index, item) in items.enumerate() {
        write!(out, "{}", if index == 0 { "" } else { "," })?;
        write(&mut *out, &item)?;
    }
    writeln!(out, "]}}")
}

pub fn names<'g>(symbols: impl IntoIterator<Item = Symbol<'g>>) -> Vec<&'g str> {
    symbols.into_iter().map(Symbol::name).collect()
}

/// Why a sentence has no tree, where no token is to blame. `lines_before` is the number of lines in
/// the file before the sentence.
pub fn refusal(message: &str, position: usize, place: Place, lines_before: usize) -> Value {
    json!({
        "position": position,
        "line": lines_before + place.line(),
        "column": place.column(),
        "found": null,
        "expected": [],
        "expected_names": [],
        "unknown": [],
        "message": message,
    })
}

/// A [`refusal`] with the token that was found, and those that were expected.
pub fn rejection(rejection: &Rejection, lines_before: usize) -> Value {
    let (message, mut expected) = (format!("{rejection:#}"), names(rejection.expected()));
    expected.dedup();
    let position = rejection.forgotten() + rejection.position();
    let mut object = refusal(&message, position, rejection.place(), lines_before);
    object["found"] = json!(rejection.found());
    object["expected"] = json!(expected);
    let mut shown = Vec::from_iter(rejection.expected().map(Symbol::common_name));
    shown.sort_unstable();
    shown.dedup();
    object["expected_names"] = json!(shown);
    object["unknown"] = json!(rejection.unknown_words());
    object
}

/// Written from the tree's walk, since a nested value would overflow the stack.
pub fn write_tree(out: &mut dyn Write, tree: &Tree, lines_before: usize) -> io::Result<()> {
    // The pieces are tiny, and writing each to `out` would be a call of its own.
    let mut out = BufWriter::new(out);
    let mut after_sibling = false;
    for event in tree.walk() {
        match event {
            Event::Enter(node) => {
                if after_sibling {
                    out.write_all(b",")?;
                }
                begin_node(&mut out, node, lines_before)?;
            }
            Event::Leave(node) if node.is_null() || node.is_leaf() => {}
            Event::Leave(_) => out.write_all(b"]}")?,
        }
        after_sibling = matches!(event, Event::Leave(_));
    }
    out.into_inner()?;
    Ok(())
}

/// Writes a null or a leaf whole, and any other node up to its first child.
fn begin_node(out: &mut impl Write, node: TreeNode<'_>, lines_before: usize) -> io::Result<()> {
    if node.is_null() {
        return out.write_all(b"null");
    }
    for (index, (name, value)) in node.fields().enumerate() {
        out.write_all(if index == 0 { b"{\"" } else { b",\"" })?;
        out.write_all(name.as_bytes())?;
        out.write_all(b"\":")?;
        match value {
            Field::Number(line) if name == "line" => write(&mut *out, &(lines_before + line))?,
            _ => write(&mut *out, &value)?,
        }
    }
    out.write_all(if node.is_leaf() { b"}" } else { br#","children":["# })
}
