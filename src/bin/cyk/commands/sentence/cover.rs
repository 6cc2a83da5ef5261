//! `cyk cover`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::OnceLock;

use clap::Args;
use cyk_forest::forest::{Coverage, Part};
use serde_json::{Value, json};

use crate::arguments::SentenceArgs;
use crate::input::{Loaded, Turn, sentences};
use crate::output::sinks::{file, json};
use crate::output::{Result, Stats, Status, unused};

#[derive(Debug, Args)]
pub struct Options {
    /// Also write the coverage to a file in LCOV's format; - prints it in place of the list
    #[arg(long, value_name = "FILE", help_heading = "Coverage")]
    lcov: Option<PathBuf>,
    #[command(flatten)]
    pub sentences: SentenceArgs,
}

impl Options {
    pub fn run(&self, loaded: &Loaded, out: &mut dyn Write, stats: &mut Stats) -> Result<Status> {
        let coverage = OnceLock::new();
        let job = |turn: &mut Turn<'_>| {
            // There is one result for all sentences, so a rejection is only a message.
            turn.json = false;
            let coverage = coverage.get_or_init(|| Coverage::new(turn.parser.grammar()));
            match turn.parse()? {
                Ok(forest) => Ok(coverage.add(&forest).map(|()| Status::Yes)?),
                Err(refusal) => turn.reject(&refusal, Value::Null, None),
            }
        };
        let status = sentences::run(&self.sentences, loaded, &mut io::sink(), stats, &job)?;
        let coverage = coverage.get_or_init(|| Coverage::new(&loaded.grammar));
        let lcov = || coverage.lcov(|file| loaded.source.name_of(file));
        match file::named(self.lcov.as_deref()) {
            None if self.lcov.is_some() => return Ok(write!(out, "{}", lcov()).map(|()| status)?),
            Some(path) if status != Status::Error => file::replace(path, lcov().as_bytes())?,
            _ => {}
        }
        self.list(coverage, loaded, out)?;
        Ok(status)
    }

    fn list(&self, coverage: &Coverage, loaded: &Loaded, out: &mut dyn Write) -> io::Result<()> {
        let file = |part: Part<'_>| loaded.source.name_of(part.rule().file());
        if !self.sentences.grammar.json {
            for part in coverage.unused() {
                writeln!(out, "{}", unused::line(part, &file(part), loaded.notation))?;
            }
            return writeln!(out, "{}", unused::summary(coverage));
        }
        let share = |of_branches: bool| {
            let (used, total) = unused::share(coverage, of_branches);
            json!({ "used": used, "total": total })
        };
        let parts =
            Vec::from_iter(coverage.unused().map(|part| unused::to_json(part, &file(part))));
        json::write_line(
            out,
            &json!({ "rules": share(false), "branches": share(true), "unused": parts }),
        )
    }
}
