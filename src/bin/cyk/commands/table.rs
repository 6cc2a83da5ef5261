//! `cyk table`.

use clap::{Args, ValueEnum};
use cyk_forest::chart::Cell;
use cyk_forest::render::visible;
use cyk_forest::{Chart, Tokens};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::arguments::SentenceArgs;
use crate::input::turn::Turn;
use crate::output::failure::{Failure, Status};
use crate::output::{json, stdout};

#[derive(Debug, Args)]
pub struct Options {
    /// Also list each entry's rules and split points
    #[arg(long, help_heading = "Table")]
    pointers: bool,
    /// How the triangle is written
    #[arg(long, default_value = "text", conflicts_with = "json", help_heading = "Table")]
    format: Format,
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

impl Options {
    pub fn answer(&self, turn: &mut Turn<'_>, tokens: &Tokens) -> Result<Status, Failure> {
        turn.narrowing.refuse("table")?;
        let chart = turn.fill(|parser| parser.table(tokens), Chart::bytes)?;
        let accepted = chart.is_accepted();
        if turn.json {
            json::write_list(
                turn.out,
                accepted,
                "cells",
                chart.cells().map(|cell| self.cell_json(&cell)),
            )?;
            return Ok(Status::of(accepted));
        }
        let pointers = if self.pointers { chart.back_pointer_list()? } else { String::new() };
        if self.format == Format::Latex {
            write!(turn.out, "{}", chart.latex()?)?;
            pointers.lines().try_for_each(|line| writeln!(turn.out, "% {line}"))?;
        } else {
            let parts = [chart.drawing()?, pointers];
            parts
                .iter()
                .filter(|part| !part.is_empty())
                .try_for_each(|part| writeln!(turn.out, "{part}"))?;
            if stdout::is_terminal() && parts[0].lines().any(|line| line.width() > stdout::width())
            {
                turn.note("note", "the table is wider than the terminal; try `| less -S`");
            }
            let start = visible(turn.parser.grammar().start().name());
            let (verdict, verb) =
                if accepted { ("accepted", "derives") } else { ("rejected", "does not derive") };
            writeln!(turn.out, "{verdict}: {start} {verb} 0..{}", tokens.len())?;
        }
        Ok(Status::of(accepted))
    }

    fn cell_json(&self, cell: &Cell<'_>) -> Value {
        let span = cell.span();
        let mut object =
            json!({ "start": span.start, "end": span.end, "symbols": json::names(cell.symbols()) });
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
