//! What may stand before the first rule of a grammar with arrows: titles, and the start symbol.

use super::scan::{ARROWS, Cursor, is_space};
use crate::grammar::Place;

#[derive(Debug)]
pub(crate) struct Preamble<'t> {
    /// The text after it.
    pub(crate) rules: Cursor<'t>,
    pub(crate) start: Option<(&'t str, Place)>,
    /// Whether it is the header of NLTK's `print(grammar)`.
    pub(crate) is_printed: bool,
}

impl<'t> Preamble<'t> {
    pub(crate) fn of(text: &'t str) -> Self {
        let mut cursor = Cursor::new(text);
        let mut preamble = Preamble { rules: cursor, start: None, is_printed: false };
        let is_comment = |at: &Cursor<'_>| (at.at("# ") || at.at("//")) && !at.at("# ->");
        while cursor.skip_space(is_comment, &[]).is_ok() {
            let (place, line) = (cursor.place(), cursor.take_line().trim_end());
            let printed = line.strip_prefix("Grammar with ").and_then(|l| l.strip_suffix(')'));
            let printed = printed.and_then(|line| Some(line.split_once("(start state = ")?.1));
            let is_title = || line.ends_with(':') && has_arrow(cursor.rest().trim_start());
            let named = printed
                .or_else(|| named_start(line).filter(|&name| heads_rule(cursor.rest(), name)));
            if has_arrow(line)
                || preamble.start.is_some() && named.is_some()
                || named.is_none() && !is_title()
            {
                break;
            }
            preamble.rules = cursor;
            preamble.start = preamble.start.or(named.map(|name| (name, place)));
            preamble.is_printed |= printed.is_some();
        }
        preamble
    }
}

/// The name in a line such as `S`, `S ; 1.0` or `start symbol: S`.
fn named_start(line: &str) -> Option<&str> {
    let name = match line.split_once([':', '=', ';']) {
        Some((name, weight)) if weight.trim().parse::<f64>().is_ok() => name,
        Some((label, name)) if label.to_lowercase().contains("start") => name,
        _ => line,
    };
    Some(name.trim()).filter(|name| !name.is_empty() && !name.contains(is_space))
}

fn heads_rule(text: &str, name: &str) -> bool {
    let mut rests = text.lines().filter_map(|line| line.trim_start().strip_prefix(name));
    rests.any(|rest| ARROWS.iter().any(|arrow| rest.trim_start().starts_with(arrow)))
}

/// Whether the first line of a text has an arrow.
pub(crate) fn has_arrow(text: &str) -> bool {
    let line = text.lines().next().unwrap_or_default();
    ARROWS.iter().any(|arrow| line.contains(arrow))
}

/// The first word of a line, whatever signs it has, if white space and an arrow follow it.
#[inline]
pub(crate) fn word_before_arrow(line: &str) -> Option<&str> {
    let (word, rest) = line.trim_start().split_once(is_space)?;
    let rest = rest.trim_start();
    ARROWS.iter().any(|arrow| rest.starts_with(arrow)).then_some(word)
}
