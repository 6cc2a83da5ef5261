//! `cyk analyze`.

use std::io::Write;

use cyk_forest::Notation;
use cyk_forest::grammar::{Analysis, Symbol};
use cyk_forest::render::visible;
use serde_json::{Map, Number, Value, json};

use crate::arguments::GrammarArgs;
use crate::input::Loaded;
use crate::output::sinks::json;
use crate::output::{Result, Stats, Status, counted, timed};

/// A list for people has no more names than this.
const MOST_NAMES: usize = 20;

pub fn run(
    args: &GrammarArgs,
    loaded: &Loaded,
    out: &mut dyn Write,
    stats: &mut Stats,
) -> Result<Status> {
    let analysis = timed(&mut stats.answer, || loaded.grammar.analyze(&loaded.limits));
    let analysis = analysis.map_err(|error| loaded.source.failure(&error))?;
    // Building the lexer tells which tokens an earlier one hides. The report does not depend on it.
    if loaded.notation == Notation::Antlr {
        _ = loaded.parser(stats, |builder| builder);
    }
    if args.json {
        json::write_line(out, &to_json(loaded, &analysis))?;
    } else {
        for (name, value) in to_rows(loaded, &analysis) {
            writeln!(out, "{name:<14}{}", visible(&value))?;
        }
    }
    Ok(Status::Yes)
}

fn lists<'a, 'g>(analysis: &'a Analysis<'g>) -> [(&'static str, &'a [Symbol<'g>]); 6] {
    [
        ("nullable", analysis.nullable()),
        ("unproductive", analysis.unproductive()),
        ("unreachable", analysis.unreachable()),
        ("useless", analysis.useless()),
        ("cyclic", analysis.cyclic()),
        ("undefined", analysis.undefined()),
    ]
}

fn to_json(loaded: &Loaded, analysis: &Analysis<'_>) -> Value {
    let shortest =
        analysis.shortest_length().and_then(|length| length.to_string().parse::<Number>().ok());
    let mut object = json!({
        "notation": loaded.notation.name(),
        "start": loaded.grammar.start().name(),
        "rules": loaded.grammar.rules().len(),
        "empty": analysis.is_empty(),
        "finite": analysis.is_finite(),
        "shortest": shortest,
        "shortest_sentence": analysis.shortest_sentence().map(|tokens| json::names(tokens.iter().copied())),
        "cnf": analysis.is_cnf(),
    });
    for (name, symbols) in lists(analysis) {
        object[name] = json!(json::names(symbols.iter().copied()));
    }
    let sums =
        analysis.unnormalized().iter().map(|(symbol, sum)| (symbol.name().to_owned(), json!(sum)));
    object["unnormalized"] = Value::Object(sums.collect::<Map<_, _>>());
    object
}

fn to_rows(loaded: &Loaded, analysis: &Analysis<'_>) -> Vec<(&'static str, String)> {
    let grammar = &loaded.grammar;
    let sizes = [
        counted(grammar.rules().len(), "rule"),
        counted(grammar.nonterminals().count(), "nonterminal"),
        counted(grammar.terminals().count(), "terminal"),
    ];
    let language = if analysis.is_empty() {
        "empty"
    } else if analysis.is_finite() {
        "finite"
    } else {
        "infinite"
    };
    let mut rows = vec![
        ("notation", format!("{}, since {}", loaded.notation, loaded.reason)),
        ("start", grammar.start().name().to_owned()),
        ("size", sizes.join(", ")),
        ("language", language.to_owned()),
    ];
    if let Some(length) = analysis.shortest_length() {
        let text = analysis.shortest_sentence().map(|tokens| match tokens {
            [] => ": ε".to_owned(),
            _ => format!(": {}", json::names(tokens.iter().copied()).join(" ")),
        });
        rows.push(("shortest", counted(length, "token") + &text.unwrap_or_default()));
    }
    rows.push(("Chomsky form", if analysis.is_cnf() { "yes" } else { "no" }.to_owned()));
    for (name, symbols) in lists(analysis) {
        rows.push((name, listed(symbols.iter().map(|symbol| symbol.name().to_owned()))));
    }
    if grammar.is_weighted() {
        let sums = analysis
            .unnormalized()
            .iter()
            .map(|(symbol, sum)| format!("{symbol} ({})", *sum as f32));
        rows.push(("sum is not 1", listed(sums)));
    }
    rows
}

fn listed(names: impl ExactSizeIterator<Item = String>) -> String {
    let total = names.len();
    let shown = names.take(MOST_NAMES).collect::<Vec<_>>().join(", ");
    match total {
        0 => "none".to_owned(),
        1..=MOST_NAMES => shown,
        _ => format!("{shown} and {} more; --json lists all", total - MOST_NAMES),
    }
}
