//! `cyk analyze`.

use std::io::Write;

use clap::Args;
use cyk_forest::Notation;
use cyk_forest::grammar::{Analysis, Symbol};
use cyk_forest::render::visible;
use serde_json::{Map, Number, Value, json};

use crate::arguments::GrammarArgs;
use crate::input::Loaded;
use crate::output::sinks::json;
use crate::output::{Result, Stats, Status, counted, ll1, timed};

/// A list for people has no more names than this.
const MOST_NAMES: usize = 20;

#[derive(Debug, Args)]
pub struct Options {
    /// Add the FIRST and FOLLOW sets, and explain each clash that keeps it from being LL(1)
    #[arg(long, help_heading = "Analysis")]
    ll1: bool,
    #[command(flatten)]
    pub grammar: GrammarArgs,
}

impl Options {
    pub fn run(&self, loaded: &Loaded, out: &mut dyn Write, stats: &mut Stats) -> Result<Status> {
        let Loaded { grammar, limits, notation, source, .. } = loaded;
        let analysis = timed(&mut stats.answer, || grammar.analyze(limits));
        let analysis = analysis.map_err(|error| source.failure(&error))?;
        let sets = self.ll1.then(|| timed(&mut stats.answer, || grammar.analyze_ll1(limits)));
        let sets = sets.transpose().map_err(|error| source.failure(&error))?;
        // Building the lexer tells which tokens an earlier one hides. The report does not depend on it.
        if *notation == Notation::Antlr {
            _ = loaded.parser(stats, |builder| builder);
        }
        if self.grammar.json {
            let mut object = to_json(loaded, &analysis);
            if let Some(sets) = &sets {
                ll1::add_to_json(&mut object, sets, grammar, *notation);
            }
            json::write_line(out, &object)?;
        } else {
            for (name, value) in to_rows(loaded, &analysis) {
                writeln!(out, "{name:<14}{}", visible(&value))?;
            }
            if let Some(sets) = &sets {
                ll1::write(out, sets, grammar, *notation)?;
            }
        }
        Ok(Status::Yes)
    }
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
        "left_recursive": json::names(analysis.left_recursive().iter().copied()),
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
