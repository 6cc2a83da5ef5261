//! `cyk ambiguous`.

use std::io::Write;
use std::time::{Duration, Instant};

use clap::Args;
use cyk_forest::Error;
use cyk_forest::language::Finding;
use cyk_forest::render::visible;
use indicatif::ProgressBar;
use serde_json::{Value, json};

use crate::arguments::GrammarArgs;
use crate::input::grammar::Loaded;
use crate::output::cause::{Page, headline};
use crate::output::failure::{Failure, Status};
use crate::output::stats::Stats;
use crate::output::words::{counted, how_many};
use crate::output::{json, report};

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
    #[command(flatten)]
    pub grammar: GrammarArgs,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    number.and_then(|n| Duration::try_from_secs_f64(n).ok()).ok_or("a time looks like 30 or 0.5")
}

impl Options {
    pub fn run(
        &self,
        loaded: &Loaded,
        out: &mut dyn Write,
        stats: &mut Stats,
    ) -> Result<Status, Failure> {
        let parser = loaded.parser(stats, |builder| builder)?;
        let template = "{spinner} {wide_bar} {pos} of {len} tokens checked, {elapsed}";
        let progress = report::progress(ProgressBar::new(self.max_length as u64), template);
        let began = Instant::now();
        let mut search = parser.search_ambiguity().max_length(self.max_length);
        search = search.on_progress(|length| progress.set_position(length as u64));
        if let Some(timeout) = self.timeout {
            search = search.timeout(timeout);
        }
        let (mut examples, mut stop) = (Vec::new(), None);
        let findings =
            search.by_ref().map_while(|found| found.map_err(|error| stop = Some(error)).ok());
        for finding in findings.take(if self.all { usize::MAX } else { 1 }) {
            examples.push(to_json(&finding));
            if !self.grammar.json {
                progress.suspend(|| {
                    write_finding(
                        out,
                        &finding,
                        examples.len(),
                        Page::new(&loaded.source.name, loaded.notation()),
                    )
                })?;
            }
        }
        progress.finish_and_clear();
        stats.answer += began.elapsed();

        let (found, checked) = (!examples.is_empty(), search.checked_length());
        if self.grammar.json {
            let tokens = examples.first().map(|first| &first["tokens"]);
            let object = json!({ "ambiguous": found, "tokens": tokens, "checked_length": checked, "proved": search.is_proved(), "examples": examples });
            json::write_line(out, &object)?;
        } else if let Some(length) = checked.filter(|_| self.all || !found) {
            let what =
                if found { "\nno other cause in a sentence" } else { "no ambiguous sentence" };
            writeln!(out, "{what} of up to {}", counted(length, "token"))?;
        }
        out.flush()?;
        match stop {
            Some(error) if !found && error != Error::TimedOut => return Err(error.into()),
            Some(error) => {
                let message =
                    format!("the search stopped early: {}", Failure::from(error).summary());
                report::note(&message);
            }
            None if !found && checked != Some(self.max_length) => report::note(
                "longer sentences are in doubt: patterns with assertions, lazy repeats or reserved words may overlap",
            ),
            None => {}
        }
        Ok(Status::of(!found))
    }
}

fn to_json(finding: &Finding) -> Value {
    let (tokens, span) = (Vec::from_iter(finding.tokens().iter()), finding.span());
    json!({ "tokens": tokens, "rules": finding.rules().map(|rule| rule.to_string()), "start": span.start, "end": span.end })
}

fn write_finding(
    out: &mut dyn Write,
    finding: &Finding,
    number: usize,
    page: Page<'_>,
) -> Result<(), Failure> {
    let (tokens, forest) = (finding.tokens(), finding.forest());
    let text = if tokens.is_empty() { "ε".into() } else { visible(tokens.text()) };
    writeln!(out, "{}ambiguous: {text}", if number > 1 { "\n" } else { "" })?;
    let (causes, [one, other]) = (forest.explain()?, finding.rules());
    let same = causes
        .iter()
        .find(|cause| (cause.rules().first(), cause.rules().last()) == (Some(&one), Some(&other)));
    if let Some(cause) = same.or(causes.first()) {
        writeln!(
            out,
            "{}, {}. {}:",
            counted(tokens.len(), "token"),
            how_many(forest),
            headline(cause)
        )?;
        page.write(out, cause, tokens)?;
    }
    Ok(out.flush()?)
}
