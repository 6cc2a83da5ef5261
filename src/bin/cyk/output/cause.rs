//! One cause of ambiguity, laid out for people.

use std::io::Write;
use std::path::Path;

use cyk_forest::forest::{Cause, Node};
use cyk_forest::grammar::Rule;
use cyk_forest::render::{Advice, visible};
use cyk_forest::{Notation, Tokens};
use unicode_width::UnicodeWidthStr;

use super::sinks::stdout;
use super::{Quote, Result};

pub const INDENT: &str = "   ";
const WIDEST_PROSE: usize = 76;

#[derive(Clone, Copy, Debug)]
pub struct Page<'p> {
    pub grammar_name: &'p str,
    pub notation: Notation,
    pub width: usize,
    /// If the sentence is from a file, the number of lines before it.
    pub lines_before: Option<usize>,
    /// Whether the readings are drawn.
    pub in_full: bool,
}

impl<'p> Page<'p> {
    pub fn new(path: &'p str, notation: Notation) -> Self {
        Page {
            grammar_name: Path::new(path).file_name().and_then(|n| n.to_str()).unwrap_or(path),
            notation,
            width: stdout::width().saturating_sub(INDENT.len()),
            lines_before: None,
            in_full: true,
        }
    }

    /// A rule with its place, as its file would have it.
    pub fn quote(&self, rule: Rule<'_>) -> String {
        let line = rule.place().map(|place| format!(":{}", place.line())).unwrap_or_default();
        format!(
            "{}{line}  {}",
            rule.file().unwrap_or(self.grammar_name),
            rule.written_in(self.notation)
        )
    }

    pub fn write(
        &self,
        out: &mut dyn Write,
        cause: &Cause<'_>,
        tokens: &Tokens,
        advice: Option<Advice>,
    ) -> Result<()> {
        let mut lines = Vec::from_iter(cause.rules().iter().map(|&rule| self.quote(rule)));
        if !tokens.is_empty() {
            lines.extend(self.example(cause.example(), tokens));
        }
        if self.in_full {
            lines.push(String::new());
            lines.extend(cause.drawing(self.width)?.lines().map(str::to_owned));
        }
        if let Some(advice) = advice {
            if self.in_full {
                lines.push(String::new());
            }
            let prose = textwrap::wrap(advice.text(), self.width.clamp(20, WIDEST_PROSE));
            lines.extend(prose.into_iter().map(Into::into));
            lines.extend(advice.declarations().iter().map(|line| format!("  {line}")));
        }
        Ok(lines.iter().try_for_each(|line| {
            writeln!(out, "{}", format!("{INDENT}{}", visible(line)).trim_end())
        })?)
    }

    /// The example's line of the input, and a line that marks it.
    fn example(&self, node: Node<'_>, tokens: &Tokens) -> [String; 2] {
        let place = tokens.place(node.span().start);
        let quote = Quote::new("", place, tokens.text(), node.text().chars().count());
        let margin = match self.lines_before {
            Some(before) => format!("{}:{}  ", before + quote.line, quote.column),
            None => String::new(),
        };
        let before = margin.len() + quote.text[..quote.marked.start].width();
        let marks = "^".repeat(quote.text[quote.marked].width().max(1));
        [margin + &quote.text, format!("{}{marks} {node:?}", " ".repeat(before))]
    }
}
