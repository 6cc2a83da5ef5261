//! The verdict on each conflict, for people and in JSON.

use std::io::{self, Write};

use cyk_forest::grammar::Symbol;
use cyk_forest::language::Conflict;
use cyk_forest::render::visible;
use indexmap::{IndexMap, IndexSet};
use serde_json::{Value, json};

use super::cause::INDENT;
use super::findings::sentence;
use super::{Page, counted};

/// Of more next tokens than this, the rest are only counted.
const MOST_TOKENS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Verdict {
    Ambiguous,
    Open,
    Harmless,
}

impl Verdict {
    fn of(conflict: &Conflict) -> Verdict {
        match (conflict.example(), conflict.is_harmless()) {
            (Some(_), _) => Verdict::Ambiguous,
            (None, false) => Verdict::Open,
            (None, true) => Verdict::Harmless,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Verdict::Ambiguous => "ambiguous",
            Verdict::Open => "open",
            Verdict::Harmless => "harmless",
        }
    }
}

fn kind(conflict: &Conflict) -> &'static str {
    ["shift/shift", "shift/reduce", "reduce/reduce"][conflict.reductions().len()]
}

pub fn to_json(conflicts: &[Conflict], max_length: usize) -> Vec<Value> {
    let one = |conflict: &Conflict| {
        let lookahead = conflict.lookahead().map(|token| token.map(|terminal| terminal.name()));
        json!({
            "kind": kind(conflict),
            "rules": Vec::from_iter(conflict.reductions().map(|rule| rule.to_string())),
            "lookahead": Vec::from_iter(lookahead),
            "verdict": Verdict::of(conflict).name(),
            "tokens": conflict.example().map(|example| Vec::from_iter(example.tokens().iter())),
            "checked_length": conflict.checked_length().map(|length| length.min(max_length)),
        })
    };
    conflicts.iter().map(one).collect()
}

/// Conflicts of the same rules with the same verdict are told together.
pub fn write(
    out: &mut dyn Write,
    conflicts: &[Conflict],
    max_length: usize,
    page: Page<'_>,
) -> io::Result<()> {
    let mut groups: IndexMap<(Verdict, Vec<usize>), Vec<&Conflict>> = IndexMap::new();
    for conflict in conflicts {
        let rules = conflict.reductions().map(|rule| rule.index()).collect();
        groups.entry((Verdict::of(conflict), rules)).or_default().push(conflict);
    }
    groups.sort_keys();
    let tally =
        [Verdict::Ambiguous, Verdict::Open, Verdict::Harmless].into_iter().filter_map(|v| {
            let number = conflicts.iter().filter(|conflict| Verdict::of(conflict) == v).count();
            (number > 0).then(|| format!("{number} {}", v.name()))
        });
    writeln!(
        out,
        "\n{}: {}",
        counted(conflicts.len(), "conflict"),
        Vec::from_iter(tally).join(", ")
    )?;
    for ((verdict, _), group) in &groups {
        let head = format!("{} {} before {}", group.len(), kind(group[0]), tokens(group, page));
        writeln!(out, "\n{}", visible(&head))?;
        for rule in group[0].reductions() {
            writeln!(out, "{INDENT}{}", visible(&page.quote(rule)))?;
        }
        let detail = detail(*verdict, group, max_length);
        writeln!(out, "{INDENT}{}: {}", verdict.name(), visible(&detail))?;
    }
    Ok(())
}

fn tokens(group: &[&Conflict], page: Page<'_>) -> String {
    let all: IndexSet<Option<Symbol<'_>>> = group.iter().flat_map(|c| c.lookahead()).collect();
    let name = |token: &Option<Symbol<'_>>| {
        token.map_or("the end".to_owned(), |terminal| terminal.written_in(page.notation))
    };
    let mut names = Vec::from_iter(all.iter().take(MOST_TOKENS).map(name));
    names
        .extend((all.len() > MOST_TOKENS).then(|| format!("and {} more", all.len() - MOST_TOKENS)));
    names.join(" ")
}

fn detail(verdict: Verdict, group: &[&Conflict], max_length: usize) -> String {
    let examples = group.iter().filter_map(|conflict| conflict.example());
    if let Some(example) = examples.min_by_key(|example| example.tokens().len()) {
        return sentence(example).to_owned();
    }
    match group.iter().map(|conflict| conflict.checked_length()).min().flatten() {
        _ if verdict == Verdict::Harmless => "later tokens always decide".to_owned(),
        Some(length) => {
            format!(
                "no sentence of up to {} reads both ways",
                counted(length.min(max_length), "token")
            )
        }
        None => "the search did not come to it".to_owned(),
    }
}
