//! Users' text, made safe to show.

use std::borrow::Cow;

/// The text with each control character, space without width and mark that reorders text
/// written as an escape
/// such as `\n` or `\u{1b}`. Every drawing and message of this library shows users' text so.
/// Linear in the text.
///
/// ```
/// assert_eq!(cyk_forest::render::visible("a\n\u{1b}[0m"), r"a\n\u{1b}[0m");
/// ```
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_hidden(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    Cow::Owned(shown)
}

/// The last two are not characters at all, and XML refuses them.
pub(crate) fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200B}' | '\u{FEFF}')
        || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// A token for a message. If each character `is_byte`, those beyond ASCII are shown by number.
pub(crate) fn quoted(text: &str, is_byte: bool) -> String {
    let shown = match is_byte && !text.is_ascii() {
        true => shortened(&String::from_iter(text.chars().map(visible_byte)), 60),
        false => shortened(&visible(text), 60),
    };
    if shown.contains('\'') { format!("\"{shown}\"") } else { format!("'{shown}'") }
}

fn visible_byte(byte: char) -> String {
    match byte.is_ascii() {
        true => visible(&byte.to_string()).into_owned(),
        false => format!("\\x{:02X}", u32::from(byte)),
    }
}

/// The first `most` characters of a text, with an ellipsis if there are more.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}
