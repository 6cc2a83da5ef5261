//! `cyk explain`.

use std::io::Write;

use clap::Args;
use cyk_forest::forest::{Cause, Node};
use cyk_forest::render::visible;
use cyk_forest::{Forest, Tokens};
use serde_json::{Number, Value, json};
use unicode_width::UnicodeWidthStr;

use super::{counted, trees_in_words};
use crate::args::SentenceArgs;
use crate::failure::{Failure, Status};
use crate::report::{Quote, line_at};
use crate::sentences::Turn;
use crate::{json, output};

/// Without `--all`, so many causes are shown in full, and so many in all.
const SHOWN_IN_FULL: usize = 4;
const SHOWN: usize = 12;
const INDENT: &str = "   ";

#[derive(Debug, Args)]
pub struct Options {
    #[command(flatten)]
    pub sentences: SentenceArgs,
    /// Show every cause in full, not only the most frequent
    #[arg(long, help_heading = "Causes")]
    all: bool,
}

impl Options {
    pub fn answer(
        &self,
        turn: &mut Turn<'_>,
        tokens: &Tokens,
        grammar_name: &str,
    ) -> Result<Status, Failure> {
        let forest = match turn.parse(tokens)? {
            Ok(forest) => forest,
            Err(rejection) => return turn.reject(&rejection, json!({ "ambiguities": [] }), None),
        };
        let mut ambiguous: Vec<Node<'_>> =
            forest.nodes()?.filter(|node| node.is_ambiguous()).collect();
        if turn.json {
            ambiguous
                .sort_by_key(|node| (node.span().start, node.span().end, node.symbol().name()));
            json::write_list(turn.out, true, "ambiguities", ambiguous.into_iter().map(node_json))?;
            return Ok(Status::Yes);
        }
        if ambiguous.is_empty() {
            writeln!(turn.out, "1 tree: this sentence is not ambiguous")?;
            return Ok(Status::Yes);
        }
        let (causes, trees) = (forest.explain()?, how_many(&forest));
        let (nodes, reasons) =
            (counted(ambiguous.len(), "ambiguous node"), counted(causes.len(), "cause"));
        let (mut text, width) = (Vec::new(), output::width());
        writeln!(text, "{trees}, from {nodes} with {reasons}")?;
        for (index, cause) in
            causes.iter().enumerate().take(if self.all { usize::MAX } else { SHOWN })
        {
            let input = Some((turn.name, turn.line.unwrap_or(0)));
            let in_full = self.all || index < SHOWN_IN_FULL;
            writeln!(text, "\n{}. {} {}", index + 1, headline(cause), at_nodes(cause))?;
            Page { grammar_name, input, width, in_full }.write(&mut text, cause, tokens)?;
        }
        if !self.all && causes.len() > SHOWN_IN_FULL {
            writeln!(text, "\n--all shows each of the {reasons} in full")?;
        }
        turn.out.write_all(&text)?;
        Ok(Status::Yes)
    }
}

fn node_json(node: Node<'_>) -> Value {
    let count = node.alternative_count().to_string();
    let alternatives = count.parse::<Number>().map_or_else(|_| json!(count), Value::Number);
    let span = node.span();
    json!({ "symbol": node.symbol().name(), "start": span.start, "end": span.end, "alternatives": alternatives })
}

/// The count in words. One that is past a limit should not stop an explanation.
pub fn how_many(forest: &Forest) -> String {
    forest
        .count()
        .map_or_else(|_| "too many trees to count".to_owned(), |count| trees_in_words(&count))
}

pub fn headline(cause: &Cause<'_>) -> String {
    let symbol = visible(cause.example().symbol().name());
    match cause.rules() {
        [_] => format!("One rule of {symbol} fits in two ways"),
        _ => format!("Two rules of {symbol} compete"),
    }
}

fn at_nodes(cause: &Cause<'_>) -> String {
    format!("({})", counted(cause.occurrences(), "node"))
}

/// How a cause is laid out.
pub struct Page<'p> {
    pub grammar_name: &'p str,
    /// The input's name, and the number of its lines before the sentence.
    pub input: Option<(&'p str, usize)>,
    pub width: usize,
    pub in_full: bool,
}

impl Page<'_> {
    pub fn write(
        &self,
        out: &mut dyn Write,
        cause: &Cause<'_>,
        tokens: &Tokens,
    ) -> Result<(), Failure> {
        let file = std::path::Path::new(self.grammar_name)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let mut lines: Vec<String> = Vec::new();
        for rule in cause.rules() {
            let line = rule.place().map(|place| format!(":{}", place.line())).unwrap_or_default();
            lines.push(format!("{file}{line}  {rule}"));
        }
        lines.extend(self.example(cause.example(), tokens));
        let width = self.width.saturating_sub(INDENT.len());
        if self.in_full {
            lines.extend(cause.drawing(width)?.lines().map(str::to_owned));
        }
        if let Some(advice) = cause.advice() {
            lines.extend(self.in_full.then(String::new));
            lines.extend(textwrap::wrap(advice, width.clamp(20, 80)).into_iter().map(Into::into));
            lines.extend(cause.declarations().iter().map(|line| format!("  {line}")));
        }
        Ok(lines.iter().try_for_each(|line| {
            writeln!(out, "{}", format!("{INDENT}{}", visible(line)).trim_end())
        })?)
    }

    /// The example's line of the input, and a line that marks it.
    fn example(&self, node: Node<'_>, tokens: &Tokens) -> [String; 2] {
        let place = tokens.place(node.span().start);
        let (name, lines_before) = self.input.unwrap_or_default();
        let quote =
            Quote::new(name, place, line_at(tokens.text(), place), node.text().chars().count());
        let margin = match name.starts_with('<') || name.is_empty() {
            true => String::new(),
            false => format!("{}:{}  ", lines_before + quote.line, quote.column),
        };
        let before = margin.len() + quote.text[..quote.marked.start].width();
        let marks = "^".repeat(quote.text[quote.marked].width().max(1));
        [margin + &quote.text, format!("{}{marks} {node:?}", " ".repeat(before))]
    }
}
