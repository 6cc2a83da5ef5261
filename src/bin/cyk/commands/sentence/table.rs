//! `cyk table`.

use clap::{Args, ValueEnum};
use cyk_forest::chart::Cell;
use cyk_forest::forest::BestWeights;
use cyk_forest::render::{Triangle, visible};
use cyk_forest::{Chart, Error, Rejection, Tokens};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::arguments::SentenceArgs;
use crate::input::Turn;
use crate::output::sinks::{json, stdout};
use crate::output::{Result, Status};

#[derive(Debug, Args)]
pub struct Options {
    /// Also list each entry's rules and split points
    #[arg(long, help_heading = "Table")]
    pointers: bool,
    /// How the triangle is written
    #[arg(long, default_value = "text", conflicts_with = "json", help_heading = "Table")]
    format: Format,
    /// How cells are named and written
    #[arg(long, default_value = "spans", conflicts_with = "json", help_heading = "Table")]
    style: Style,
    #[command(flatten)]
    pub sentences: SentenceArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A drawing
    Text,
    /// A LaTeX tabular
    Latex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Style {
    /// Positions count from 0, and a cell is a span such as 0..2
    Spans,
    /// Tokens count from 1, and each cell is a set such as {A, S}
    Course,
}

impl Options {
    pub fn answer(&self, turn: &mut Turn<'_>) -> Result<Status> {
        let tokens = &turn.tokens()?;
        turn.narrowing.refuse("table")?;
        let chart = turn.fill(|parser| parser.table(tokens), Chart::bytes)?;
        let accepted = chart.is_accepted();
        let weights = match chart.grammar().is_weighted().then(|| chart.best_weights()) {
            Some(Err(gaining @ Error::GainingCycle { .. })) => {
                turn.note("note", &format!("the table has no weights, since {gaining}"));
                None
            }
            other => other.transpose()?,
        };
        if turn.json {
            json::write_list(
                turn.out,
                &json!({ "accepted": accepted }),
                "cells",
                chart.cells().map(|cell| self.cell_json(&cell, weights.as_ref())),
            )?;
            return Ok(Status::of(accepted));
        }
        let mut triangle = weights.as_ref().map_or(chart.triangle(), BestWeights::triangle);
        if self.style == Style::Course {
            triangle = triangle.in_course_style();
        }
        match self.format {
            Format::Text => self.write_text(turn, &chart, triangle)?,
            Format::Latex => {
                let pointers = self.pointers.then(|| triangle.back_pointer_latex()).transpose()?;
                write!(turn.out, "{}{}", triangle.latex()?, pointers.unwrap_or_default())?;
            }
        }
        if !accepted {
            name_unknown_words(turn, tokens)?;
        }
        Ok(Status::of(accepted))
    }

    fn write_text(&self, turn: &mut Turn<'_>, chart: &Chart, triangle: Triangle<'_>) -> Result<()> {
        let pointers = self.pointers.then(|| triangle.back_pointer_list()).transpose()?;
        let drawing = triangle.drawing(stdout::width())?;
        if stdout::is_terminal() && drawing.lines().any(|line| line.width() > stdout::width()) {
            turn.note("note", "the table is wider than the terminal; try `| less -S`");
        }
        for part in [drawing].into_iter().chain(pointers).filter(|part| !part.is_empty()) {
            writeln!(turn.out, "{part}")?;
        }
        let (start, size) = (visible(chart.grammar().start().name()), chart.tokens().len());
        let (verdict, derives, is) = match chart.is_accepted() {
            true => ("accepted", "derives", "is"),
            false => ("rejected", "does not derive", "is not"),
        };
        Ok(match self.style {
            Style::Course if size > 0 => {
                writeln!(turn.out, "{verdict}: {start} {is} in [1,{size}]")
            }
            Style::Course => writeln!(turn.out, "{verdict}: {start} {derives} ε"),
            Style::Spans => writeln!(turn.out, "{verdict}: {start} {derives} 0..{size}"),
        }?)
    }

    fn cell_json<'c>(&self, cell: &Cell<'c>, weights: Option<&BestWeights<'c>>) -> Value {
        let span = cell.span();
        let mut object =
            json!({ "start": span.start, "end": span.end, "symbols": json::names(cell.symbols()) });
        if let Some(weights) = weights {
            let named = weights.of(cell).map(|(symbol, log_weight)| (symbol.name(), log_weight));
            object["log_weights"] = named.collect();
        }
        if self.pointers {
            let pointers = cell.back_pointers().map(|pointer| {
                let (rule, splits) = (pointer.rule(), Vec::from_iter(pointer.split_points()));
                json!({ "symbol": rule.lhs().name(), "rule": rule.to_string(), "splits": splits })
            });
            object["pointers"] = pointers.collect();
        }
        object
    }
}

/// Such a word is why a whole column of the table is empty.
fn name_unknown_words(turn: &mut Turn<'_>, tokens: &Tokens) -> Result<()> {
    const MOST_NAMED: usize = 10;
    let verdict = turn.parser.recognize(tokens)?;
    let words = verdict.rejection().map(Rejection::unknown_words).unwrap_or_default();
    if !words.is_empty() {
        let named = Vec::from_iter(words.iter().take(MOST_NAMED).map(|word| format!("'{word}'")));
        let more = if words.len() > MOST_NAMED { ", …" } else { "" };
        turn.note("note", &format!("no terminal matches {}{more}", named.join(", ")));
    }
    Ok(())
}
