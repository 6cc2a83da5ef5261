//! FIRST and FOLLOW sets, and the clashes between them.

use cyk_forest::grammar::{Clash, Rule, Symbol};
use serde_json::{Value, json};

use crate::bounds;
use crate::fault::Fault;
use crate::source::Loaded;

const MOST_CLASHES: usize = 20;
const MOST_NONTERMINALS: usize = 300;
const MOST_MEMBERS: usize = 100;

pub fn analyze(loaded: &Loaded) -> Result<Value, Fault> {
    let grammar = loaded.parser.grammar();
    let ll1 = grammar.analyze_ll1(&bounds::limits())?;
    let mut nonterminals = Vec::from_iter(grammar.nonterminals());
    nonterminals.sort_by_key(|it| it.rules().next().map_or(usize::MAX, Rule::index));
    let sets = nonterminals.iter().take(MOST_NONTERMINALS).map(|&symbol| {
        json!({
            "name": symbol.name(),
            "first": members(ll1.first(symbol), ll1.is_nullable(symbol).then_some("ε")),
            "follow": members(ll1.follow(symbol), ll1.can_end(symbol).then_some("$")),
        })
    });
    let clash_json = |clash: &Clash<'_>| {
        let remedy = clash.remedy().map(|form| form.name());
        json!({ "message": clash.written_in(loaded.notation), "help": clash.help(), "remedy": remedy })
    };
    Ok(json!({
        "sets": Vec::from_iter(sets),
        "nonterminalCount": nonterminals.len(),
        "clashes": Vec::from_iter(ll1.clashes().iter().take(MOST_CLASHES).map(clash_json)),
        "clashCount": ll1.clashes().len(),
    }))
}

/// `mark` stands for the empty word, or for the end.
fn members(terminals: &[Symbol<'_>], mark: Option<&str>) -> Vec<String> {
    let mut members = Vec::from_iter(terminals.iter().take(MOST_MEMBERS).map(Symbol::to_string));
    if terminals.len() > MOST_MEMBERS {
        members.push("…".to_owned());
    }
    members.extend(mark.map(str::to_owned));
    members
}
