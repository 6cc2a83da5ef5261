//! `cyk surprisal`.

use std::borrow::Cow;
use std::io::{self, Write};

use cyk_forest::Error;
use cyk_forest::render::visible;
use cyk_forest::weights::Surprisal;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::arguments::SentenceArgs;
use crate::input::{Layout, Loaded, Refusal, Turn, sentences};
use crate::output::messages::report::head;
use crate::output::sinks::{json, stdout};
use crate::output::{Result, Stats, Status, timed};

/// What stands for the end of a sentence in a table.
const END: &str = "</s>";
/// On a terminal, a bit is so many characters long, and a token at most so many.
const BAR_PER_BIT: f64 = 2.0;
const WIDEST_TOKEN: usize = 24;
const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

pub fn run(
    args: &SentenceArgs,
    loaded: &Loaded,
    out: &mut dyn Write,
    stats: &mut Stats,
) -> Result<Status> {
    let parser = sentences::parser(args, loaded, stats)?;
    // A fault of the grammar is to be told once, and not for each sentence.
    timed(&mut stats.prepare, || parser.begin().probabilities().map(drop)).map_err(|error| {
        match error {
            Error::Diverges => loaded.divergence(),
            other => other.into(),
        }
    })?;
    let is_table = !args.grammar.json && !stdout::is_terminal();
    let names_files = !args.files.is_empty();
    if is_table {
        writeln!(out, "{}\tposition\ttoken\tbits", if names_files { "file" } else { "sentence" })?;
    }
    let job = |turn: &mut Turn<'_>| {
        turn.narrowing.refuse("surprisal")?;
        let tokens = turn.tokens()?;
        let surprisal = turn.fill(|parser| parser.surprisal(tokens), |_| 0)?;
        let mut fields = Value::Null;
        if turn.json {
            let tokens = Vec::from_iter(surprisal.tokens().iter());
            fields = json!({ "tokens": tokens, "bits": surprisal.bits(), "end_bits": surprisal.end_bits() });
        } else if is_table {
            let number = || (turn.line.unwrap_or(0) + 1).to_string();
            let sentence = if names_files { field(turn.name).into_owned() } else { number() };
            write_rows(turn.out, &sentence, &surprisal)?;
        } else {
            write_bars(turn.out, &surprisal)?;
            write!(turn.out, "{}", if turn.has_many { "\n" } else { "" })?;
        }
        if let Some(rejection) = surprisal.rejection() {
            return turn.reject(&Refusal::Rejected(rejection.clone()), fields, None);
        } else if turn.json {
            let mut object = turn.verdict();
            json::extend(&mut object, fields);
            json::write_line(turn.out, &object)?;
        }
        Ok(Status::Yes)
    };
    let layout = if is_table { Layout::Table } else { Layout::Results };
    sentences::run_with(&parser, layout, (args, loaded), out, stats, &job)
}

fn rows(surprisal: &Surprisal) -> impl Iterator<Item = (&str, f64)> {
    let tokens = surprisal.tokens().iter().zip(surprisal.bits().iter().copied());
    tokens.chain([(END, surprisal.end_bits())])
}

/// As R and pandas read a number.
fn number(bits: f64, decimals: usize) -> String {
    match bits {
        f64::INFINITY => "Inf".to_owned(),
        _ if bits.is_nan() => "NA".to_owned(),
        _ => format!("{bits:.decimals$}"),
    }
}

/// As they read a text. Without quotes of its own, a quotation mark would swallow the next rows.
fn field(text: &str) -> Cow<'_, str> {
    let text = visible(text);
    if text.contains(['"', '\'', '#']) || text.trim() != text {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text
    }
}

fn write_rows(out: &mut dyn Write, sentence: &str, surprisal: &Surprisal) -> io::Result<()> {
    for (position, (token, bits)) in (1..).zip(rows(surprisal)) {
        writeln!(out, "{sentence}\t{position}\t{}\t{}", field(token), number(bits, 6))?;
    }
    Ok(())
}

fn write_bars(out: &mut dyn Write, surprisal: &Surprisal) -> io::Result<()> {
    let shown = |token: &str| head(&visible(token), WIDEST_TOKEN);
    let width = rows(surprisal).map(|(token, _)| shown(token).width()).max().unwrap_or(0);
    let room = stdout::width().saturating_sub(width + 9) as f64;
    for (token, bits) in rows(surprisal) {
        let token = shown(token);
        let padding = " ".repeat(width - token.width());
        let eighths = (8.0 * (BAR_PER_BIT * bits).clamp(0.0, room)).round() as usize;
        let bar = "█".repeat(eighths / 8) + EIGHTHS[eighths % 8];
        writeln!(out, "{}", format!("{token}{padding} {:>6} {bar}", number(bits, 2)).trim_end())?;
    }
    Ok(())
}
