//! `cyk repair`.

use std::io::{self, Write};

use clap::Args;
use cyk_forest::render::visible;
use cyk_forest::{Repair, Split};
use serde_json::{Value, json};

use crate::arguments::SentenceArgs;
use crate::input::{TEXT_NAME, Turn};
use crate::output::sinks::{json, stdout};
use crate::output::{Result, Status, counted, edits};

#[derive(Debug, Args)]
pub struct Options {
    /// List every cheapest repair, the likeliest first
    #[arg(long, help_heading = "Repairs")]
    all: bool,
    #[command(flatten)]
    pub sentences: SentenceArgs,
}

impl Options {
    pub fn answer(&self, turn: &mut Turn<'_>) -> Result<Status> {
        turn.narrowing.refuse("repair")?;
        let repairs = turn.repairs(self.all)?;
        let best = &repairs[0];
        if turn.json {
            json::write_line(turn.out, &self.to_json(&repairs, turn.line.unwrap_or(0)))?;
        } else if self.all {
            write_list(turn, &repairs)?;
        } else {
            turn.report_edits(best);
            write_text(turn, best)?;
        }
        Ok(Status::of(best.edits().is_empty()))
    }

    fn to_json(&self, repairs: &[Repair], lines_before: usize) -> Value {
        let best = &repairs[0];
        let mut object = json!({ "accepted": best.edits().is_empty(), "text": best.text() });
        json::extend(&mut object, edits::summary(best, lines_before));
        if self.all {
            let one = |it: &Repair| json!({ "edits": edits::to_json(it, lines_before), "text": it.text() });
            object["repairs"] = repairs.iter().map(one).collect();
            object["exhaustive"] = json!(best.is_exhaustive());
        }
        object
    }
}

/// A text from a file gets no line end that it did not have, since that can be an error.
fn write_text(turn: &mut Turn<'_>, repair: &Repair) -> io::Result<()> {
    let text = repair.text();
    if turn.line.is_some() && text.contains(['\n', '\r']) {
        write!(turn.out, "{}", visible(text))?;
    } else if stdout::is_terminal() {
        write_safely(turn.out, text)?;
    } else if turn.parser.grammar().default_split() == Split::Bytes {
        turn.out.write_all(&Vec::from_iter(text.chars().map(|c| c as u8)))?;
    } else {
        write!(turn.out, "{text}")?;
    }
    let is_seen = turn.name == TEXT_NAME || stdout::is_terminal();
    if turn.line.is_some() || is_seen && !text.ends_with('\n') {
        writeln!(turn.out)?;
    }
    Ok(())
}

/// Escapes what a terminal would obey, apart from tabs and line ends.
fn write_safely(out: &mut dyn Write, text: &str) -> io::Result<()> {
    for piece in text.replace("\r\n", "\n").split_inclusive(['\n', '\t']) {
        let content = piece.trim_end_matches(['\n', '\t']);
        write!(out, "{}{}", visible(content), &piece[content.len()..])?;
    }
    Ok(())
}

/// A text of one line is shown whole. Of a longer one, each repair is a line of its edits.
fn write_list(turn: &mut Turn<'_>, repairs: &[Repair]) -> io::Result<()> {
    let line = |repair: &Repair| repair.text().trim_end_matches(['\n', '\r']).to_owned();
    let is_short = repairs.iter().all(|repair| !line(repair).contains(['\n', '\r']));
    let entry = |repair: &Repair| match is_short {
        true => visible(&line(repair)).into_owned(),
        false => Vec::from_iter(repair.edits().iter().map(ToString::to_string)).join("; "),
    };
    let entries = Vec::from_iter(repairs.iter().map(entry));
    writeln!(turn.out, "{}", entries.join(if turn.line.is_some() { "\t" } else { "\n" }))?;
    let best = &repairs[0];
    if !best.edits().is_empty() {
        let doubt = match best.is_exhaustive() {
            true => "",
            false => "; there may be others, which a higher --effort can find",
        };
        turn.note(
            "note",
            &format!("{} at the cost {}{doubt}", counted(repairs.len(), "repair"), best.cost()),
        );
    }
    Ok(())
}
