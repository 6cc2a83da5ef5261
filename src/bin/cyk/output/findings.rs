//! The findings of `cyk ambiguous`, for people and in JSON.

use std::collections::BTreeMap;
use std::io::{self, Write};

use cyk_forest::Limits;
use cyk_forest::forest::{Cause, Suspect};
use cyk_forest::language::Finding;
use cyk_forest::render::visible;
use indexmap::IndexMap;
use serde_json::{Value, json};

use super::cause::INDENT;
use super::{Page, Result, counted, how_many};

pub fn sentence(finding: &Finding) -> &str {
    if finding.tokens().is_empty() { "ε" } else { finding.tokens().text() }
}

pub fn to_json(finding: &Finding) -> Value {
    json!({
        "tokens": Vec::from_iter(finding.tokens().iter()),
        "rules": finding.rules().map(|rule| rule.to_string()),
        "start": finding.span().start,
        "end": finding.span().end,
        "shortest": finding.is_shortest(),
    })
}

/// Findings with one fault. Twenty operators without a precedence make 210 pairs, but one fault.
#[derive(Debug, Default)]
struct Group {
    findings: usize,
    /// By their index.
    rules: BTreeMap<usize, String>,
}

#[derive(Debug)]
pub struct Findings<'p> {
    page: Page<'p>,
    /// They end the work at the timeout.
    timed: Limits,
    /// By the fault's name and its symbol.
    groups: IndexMap<(&'static str, String), Group>,
    shown: usize,
}

impl<'p> Findings<'p> {
    pub fn new(page: Page<'p>, timed: Limits) -> Self {
        Findings { page, timed, groups: IndexMap::new(), shown: 0 }
    }

    /// Shows a finding, unless one of its group has been shown.
    pub fn write(&mut self, out: &mut dyn Write, finding: &Finding) -> Result<()> {
        let tokens = finding.tokens();
        let forest = finding.forest();
        let causes = forest.explain()?;
        let [one, other] = finding.rules();
        let is_it = |cause: &Cause<'_>| {
            (cause.rules().first(), cause.rules().last()) == (Some(&one), Some(&other))
        };
        let index = causes.iter().position(is_it).unwrap_or(0);
        let cause = causes.get(index);
        if let Some(fault) = cause.and_then(fault) {
            let group = self.groups.entry(fault).or_default();
            group.rules.extend([one, other].map(|rule| (rule.index(), self.page.quote(rule))));
            group.findings += 1;
            if group.findings > 1 {
                return Ok(());
            }
        }
        self.shown += 1;
        let gap = if self.shown > 1 { "\n" } else { "" };
        writeln!(out, "{gap}ambiguous: {}", visible(sentence(finding)))?;
        if let Some(cause) = cause {
            let doubt = if finding.is_shortest() { "" } else { " (not known to be the shortest)" };
            let length = counted(tokens.len(), "token");
            writeln!(out, "{length}{doubt}, {}. {}:", how_many(forest), cause.headline())?;
            // Advice is tried out before it is given, so it must end at the timeout.
            let timed = forest.with_limits(self.timed.clone());
            let advice =
                timed.explain().ok().and_then(|all| all.get(index)?.advice(self.page.notation));
            self.page.write(out, cause, tokens, advice)?;
        }
        Ok(out.flush()?)
    }

    /// Lists the rules of each group that had more to show.
    pub fn write_groups(&self, out: &mut dyn Write) -> io::Result<()> {
        for ((fault, symbol), group) in self.groups.iter().filter(|(_, group)| group.findings > 1) {
            let more = counted(group.findings - 1, "more example");
            writeln!(out, "\n{} has {more} of {fault}, among these rules:", visible(symbol))?;
            for rule in group.rules.values() {
                writeln!(out, "{INDENT}{}", visible(rule))?;
            }
        }
        Ok(())
    }
}

fn fault(cause: &Cause<'_>) -> Option<(&'static str, String)> {
    let name = match cause.suspect()? {
        Suspect::Associativity | Suspect::Precedence => "missing precedence",
        Suspect::DanglingElse => "a dangling else",
        _ => return None,
    };
    Some((name, cause.example().symbol().name().to_owned()))
}
