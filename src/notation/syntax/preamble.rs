//! What may stand before the first rule of a grammar with arrows: titles, lists of symbols, and
//! the start symbol.

use super::{ARROWS, Cursor, is_space};
use crate::grammar::Place;

/// Each line may look through the whole text, which must not take quadratic time.
const MOST_LINES: usize = 20;

#[derive(Clone, Copy, Debug)]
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
        let none = Preamble { rules: cursor, start: None, is_printed: false };
        let mut preamble = none;
        let is_comment = |at: &Cursor<'_>| (at.at("# ") || at.at("//")) && !at.at("# ->");
        for _ in 0..MOST_LINES {
            _ = cursor.skip_space(is_comment, &[]);
            let (place, line) = (cursor.place(), cursor.take_line().trim_end());
            if has_arrow(line) {
                return if begins_rule(line) { preamble } else { none };
            }
            let printed = line.strip_prefix("Grammar with ").and_then(|l| l.strip_suffix(')'));
            let printed = printed.and_then(|line| Some(line.split_once("(start state = ")?.1));
            let is_start =
                |name: &&str| preamble.start.is_none() && heads_rule(cursor.rest(), name);
            let named = printed.or_else(|| named_starts(line).find(is_start));
            if named.is_none() && !line.ends_with(':') && !lists_symbols(line) && !is_sentence(line)
            {
                break;
            }
            preamble.rules = cursor;
            preamble.start = preamble.start.or(named.map(|name| (name, place)));
            preamble.is_printed |= printed.is_some();
        }
        none
    }
}

/// Whether a line is like `V = {S, A}`, `G = (V, T, P, S)` or `Terminals: a b`.
fn lists_symbols(line: &str) -> bool {
    line.split_once([':', '=']).is_some_and(|(label, list)| {
        let is_set = list.trim_start().starts_with(['{', '(']) && list.ends_with(['}', ')']);
        let label = label.to_lowercase();
        is_set && !list.contains(['|', '"', '\''])
            || ["terminals", "variables", "alphabet"].iter().any(|word| label.ends_with(word))
    })
}

/// Whether a line talks about the grammar, as `Let G be the grammar with the rules` does.
fn is_sentence(line: &str) -> bool {
    const USUAL: [&str; 12] = [
        "the",
        "with",
        "where",
        "and",
        "is",
        "are",
        "of",
        "let",
        "given",
        "consider",
        "by",
        "following",
    ];
    const SUBJECTS: [&str; 8] =
        ["grammar", "cfg", "rules", "productions", "production", "start", "terminals", "p"];
    let words = Vec::from_iter(line.split(|c: char| !c.is_alphabetic()).map(str::to_lowercase));
    let has_any = |some: &[&str]| words.iter().any(|word| some.contains(&word.as_str()));
    has_any(&USUAL) && has_any(&SUBJECTS) && !line.contains(['|', '"']) && !line.contains("::=")
}

/// What could be the start symbol in a line such as `S`, `S ; 1.0`, `start symbol: S` or
/// `G = (V, T, P, S)`.
fn named_starts(line: &str) -> impl Iterator<Item = &str> {
    let names = match line.split_once([':', '=', ';']) {
        Some((name, weight)) if weight.trim().parse::<f64>().is_ok() => vec![name],
        Some((label, name)) if label.to_lowercase().contains("start") => vec![name],
        Some((_, tuple)) if let Some((parts, _)) = tuple.rsplit_once(')') => {
            parts.rsplit(',').take(2).collect()
        }
        _ => vec![line],
    };
    names.into_iter().map(str::trim).filter(|name| !name.is_empty() && !name.contains(is_space))
}

/// Whether the arrow in a line is not a terminal in a rule of another notation.
fn begins_rule(line: &str) -> bool {
    let is_head = |head: &str| !head.contains([':', '=', '|']);
    word_before_arrow(line).is_some() || before_arrow(line).is_some_and(is_head)
}

fn heads_rule(text: &str, name: &str) -> bool {
    text.lines().any(|line| {
        before_arrow(line).and_then(|head| head.split_whitespace().last()) == Some(name)
    })
}

fn before_arrow(line: &str) -> Option<&str> {
    ARROWS.iter().filter_map(|arrow| line.find(arrow)).min().map(|at| &line[..at])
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
