//! `cyk ambiguous`.

use std::io::Write;
use std::time::{Duration, Instant};

use clap::Args;
use cyk_forest::language::{Proof, Search};
use cyk_forest::{Error, Grammar, Limits, Notation, Parser};
use indicatif::ProgressBar;
use serde_json::{Value, json};

use crate::arguments::GrammarArgs;
use crate::arguments::limits::cancelled_after;
use crate::arguments::time::seconds;
use crate::input::Loaded;
use crate::output::findings::{self};
use crate::output::messages::report;
use crate::output::sinks::json;
use crate::output::words::shell_word;
use crate::output::{
    Bar, Failure, Findings, Page, Result, Stats, Status, counted, verdicts, watched,
};

#[derive(Debug, Args)]
pub struct Options {
    /// The length of the longest sentences to look at, in tokens
    #[arg(long, value_name = "N", default_value_t = 20, help_heading = "Search")]
    max_length: usize,
    /// Stop after so many seconds, and report the length that is fully checked
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Search")]
    timeout: Option<Duration>,
    /// Go on after the first find, with one example for each different cause
    #[arg(long, help_heading = "Search")]
    all: bool,
    /// Give each conflict of the LALR(1) automaton a verdict, and look no further
    #[arg(long, help_heading = "Search")]
    conflicts: bool,
    #[command(flatten)]
    pub grammar: GrammarArgs,
}

/// A verdict on a part of the grammar must not pass for one on all of it.
fn note_left_out(grammar: &Grammar) {
    const MOST_NAMED: usize = 5;
    let left_out = grammar.out_of_reach();
    let Some(first) = left_out.first() else { return };
    let mut names = Vec::from_iter(left_out.iter().take(MOST_NAMED).map(|it| it.name().to_owned()));
    if left_out.len() > MOST_NAMED {
        names.push(format!("and {} more", left_out.len() - MOST_NAMED));
    }
    report::note(&format!(
        "not checked, since `{}` does not lead there: {}; try --start {}",
        grammar.start().name(),
        names.join(", "),
        shell_word(first.name())
    ));
}

impl Options {
    pub fn run(&self, out: &mut dyn Write, stats: &mut Stats) -> Result<Status> {
        let deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let limits = watched(self.grammar.limits.limits());
        let timed =
            self.timeout.map_or(Ok(limits.clone()), |time| cancelled_after(time, &limits))?;
        let (loaded, parser) = match self.prepare(timed.clone(), stats) {
            Err(Failure::TimedOut) => {
                if self.grammar.json {
                    json::write_line(out, &self.to_json(&[], None, false))?;
                }
                report::note(
                    "nothing was checked: the time ran out while the grammar was compiled",
                );
                return Ok(Status::Yes);
            }
            prepared => prepared?,
        };
        // What is found in time must still be shown after it.
        let parser = parser.with_limits(limits);
        loaded.note_assumption(&parser);
        let template = "{spinner} {wide_bar} {pos} of {len} tokens checked, {elapsed}";
        let progress = Bar::new(ProgressBar::new(self.max_length as u64), template);
        let began = Instant::now();
        let mut search = parser.search_ambiguity().max_length(self.max_length);
        search = search.on_progress(|length| progress.set_position(length as u64));
        if let Some(deadline) = deadline {
            search = search.timeout(deadline.saturating_duration_since(began));
        }
        if self.conflicts {
            search = search.by_conflict();
        }

        let page = Page::new(&loaded.source.name, loaded.notation);
        let mut findings = Findings::new(page, timed);
        let mut examples = Vec::new();
        let mut stop = None;
        let goes_on = self.all || self.conflicts;
        let found = search.by_ref().map_while(|item| item.map_err(|error| stop = Some(error)).ok());
        for finding in found.take(if goes_on { usize::MAX } else { 1 }) {
            examples.push(findings::to_json(&finding));
            if !self.grammar.json {
                progress.suspend(|| findings.write(out, &finding))?;
            }
        }
        progress.finish_and_clear();
        stats.answer += began.elapsed();

        let is_found = !examples.is_empty();
        // Who brings a Bison grammar has heard of its conflicts, and wants to hear of each.
        let with_verdicts =
            self.conflicts || (page.notation == Notation::Yacc && (self.all || !is_found));
        if self.grammar.json {
            json::write_line(out, &self.to_json(&examples, Some(&search), with_verdicts))?;
        } else {
            findings.write_groups(out)?;
            self.conclude(out, &search, is_found)?;
            if with_verdicts && !search.conflicts().is_empty() {
                verdicts::write(out, search.conflicts(), self.max_length, page)?;
            }
        }
        out.flush()?;
        if search.proof() == Some(Proof::NoSentence) && !self.grammar.quiet {
            let message = "the language has no sentence; `cyk analyze` shows why";
            report::print(&report::brief(&loaded.source.name, "warning", message));
        }
        if !is_found && !self.grammar.quiet {
            note_left_out(&loaded.grammar);
        }
        match stop {
            Some(error) if !is_found && error != Error::TimedOut => return Err(error.into()),
            Some(error) => {
                let reason = Failure::from(error).summary();
                report::note(&format!("the search stopped early: {reason}"));
            }
            None => self.note_gaps(&search, is_found),
        }
        Ok(Status::of(!is_found))
    }

    /// Reads and compiles the grammar.
    fn prepare(&self, limits: Limits, stats: &mut Stats) -> Result<(Loaded, Parser)> {
        let loaded = Loaded::new(&self.grammar, limits, stats)?;
        let parser = loaded.parser(stats, |builder| builder)?;
        Ok((loaded, parser))
    }

    fn to_json(
        &self,
        examples: &[Value],
        search: Option<&Search<'_>>,
        with_verdicts: bool,
    ) -> Value {
        let proof = search.and_then(Search::proof);
        let conflicts = search.filter(|_| with_verdicts).map(Search::conflicts);
        json!({
            "ambiguous": !examples.is_empty(),
            "tokens": examples.first().map(|first| &first["tokens"]),
            "checked_length": search.and_then(Search::checked_length),
            "proved": search.is_some_and(Search::is_proved),
            "reason": proof.map(|proof| proof.to_string()),
            "examples": examples,
            "conflicts": conflicts.map(|all| verdicts::to_json(all, self.max_length)),
        })
    }

    fn conclude(&self, out: &mut dyn Write, search: &Search<'_>, is_found: bool) -> Result<()> {
        let checked = search.checked_length().map(|length| counted(length, "token"));
        match (search.proof(), checked) {
            (Some(Proof::NoSentence), _) => {
                writeln!(out, "nothing to check: the language has no sentence")?
            }
            (Some(proof), _) if search.is_proved() => writeln!(out, "unambiguous: {proof}")?,
            (Some(proof), _) => writeln!(out, "no sequence of tokens has two trees: {proof}")?,
            (None, Some(checked)) if !is_found => {
                writeln!(out, "no ambiguous sentence of up to {checked}")?;
            }
            (None, Some(checked)) if self.all && !self.conflicts => {
                writeln!(out, "\nno other cause in a sentence of up to {checked}")?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Says why a search that was not stopped has told less than was asked.
    fn note_gaps(&self, search: &Search<'_>, is_found: bool) {
        let has_verdicts = self.conflicts && !search.conflicts().is_empty();
        if self.conflicts && !has_verdicts && search.proof().is_none() {
            report::note(
                "this grammar's conflicts cannot be listed, so the search was that of --all",
            );
        }
        if !is_found && !has_verdicts && search.checked_length() != Some(self.max_length) {
            report::note(
                "longer sentences are in doubt: patterns with assertions, lazy repeats or reserved words may overlap",
            );
        }
    }
}
