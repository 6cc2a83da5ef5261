//! What `analyze --ll1` adds to the report.

use std::io::{self, Write};

use cyk_forest::grammar::{Clash, Ll1, Rule, Symbol};
use cyk_forest::render::visible;
use cyk_forest::{Grammar, Notation};
use serde_json::{Value, json};

use super::sinks::json;
use super::words::counted;

/// People are shown no more clashes than this.
const MOST_CLASHES: usize = 20;

pub fn write(
    out: &mut dyn Write,
    ll1: &Ll1<'_>,
    grammar: &Grammar,
    notation: Notation,
) -> io::Result<()> {
    let clashes = ll1.clashes();
    match clashes.len() {
        0 => writeln!(out, "LL(1)         yes")?,
        count => writeln!(out, "LL(1)         no: {}", counted(count, "clash"))?,
    }
    let mut nonterminals = Vec::from_iter(grammar.nonterminals());
    nonterminals.sort_by_key(|it| it.rules().next().map_or(usize::MAX, Rule::index));
    writeln!(out)?;
    for &symbol in &nonterminals {
        let empty = ll1.is_nullable(symbol).then_some("ε");
        write_set(out, ("FIRST", symbol), ll1.first(symbol), empty)?;
    }
    writeln!(out)?;
    for &symbol in &nonterminals {
        write_set(out, ("FOLLOW", symbol), ll1.follow(symbol), ll1.can_end(symbol).then_some("$"))?;
    }
    for clash in clashes.iter().take(MOST_CLASHES) {
        writeln!(out, "\n{}\n  help: {}", clash.written_in(notation), help(clash))?;
    }
    if clashes.len() > MOST_CLASHES {
        writeln!(out, "\nand {} more; --json lists all", clashes.len() - MOST_CLASHES)?;
    }
    Ok(())
}

/// Terminals are in quotes, so that none is taken for the `mark` or for a comma.
fn write_set(
    out: &mut dyn Write,
    (title, owner): (&str, Symbol<'_>),
    terminals: &[Symbol<'_>],
    mark: Option<&str>,
) -> io::Result<()> {
    let members = terminals.iter().map(Symbol::to_string).chain(mark.map(str::to_owned));
    let line = format!("{title}({owner}) = {{{}}}", Vec::from_iter(members).join(", "));
    writeln!(out, "{}", visible(&line))
}

fn help(clash: &Clash<'_>) -> String {
    let command = clash.remedy().map(|form| format!(" with `cyk convert --to {form}`"));
    clash.help() + &command.unwrap_or_default()
}

pub fn add_to_json(object: &mut Value, ll1: &Ll1<'_>, grammar: &Grammar, notation: Notation) {
    object["ll1"] = json!(ll1.clashes().is_empty());
    let mut sorted = Vec::from_iter(grammar.nonterminals());
    sorted.sort_by_key(|symbol| symbol.name());
    for &symbol in &sorted {
        object["first"][symbol.name()] = names(ll1.first(symbol));
        object["follow"][symbol.name()] = names(ll1.follow(symbol));
    }
    sorted.retain(|&symbol| ll1.can_end(symbol));
    object["can_end"] = names(&sorted);
    object["clashes"] = ll1.clashes().iter().map(|clash| clash_json(clash, notation)).collect();
}

fn clash_json(clash: &Clash<'_>, notation: Notation) -> Value {
    json!({
        "symbol": clash.rules()[0].lhs().name(),
        "kind": clash.kind().name(),
        "rules": clash.rules().map(Rule::index),
        "lines": clash.rules().map(|rule| rule.place().map(|place| place.line())),
        "terminals": names(clash.terminals()),
        "at_end": clash.is_at_end(),
        "remedy": clash.remedy().map(|form| form.name()),
        "message": clash.written_in(notation),
        "help": help(clash),
    })
}

fn names(symbols: &[Symbol<'_>]) -> Value {
    json!(json::names(symbols.iter().copied()))
}
