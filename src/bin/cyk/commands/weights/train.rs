//! `cyk train`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use clap::Args;
use cyk_forest::grammar::{Warning, WarningKind};
use cyk_forest::weights::Training;
use cyk_forest::{ParseError, Parser, Tokens};
use indicatif::ProgressBar;
use serde_json::json;

use crate::arguments::SentenceArgs;
use crate::input::{Layout, Loaded, Turn, sentences};
use crate::output::messages::report;
use crate::output::sinks::file;
use crate::output::{Bar, Failure, Result, Stats, Status, counted, note, timed};

#[derive(Debug, Args)]
pub struct Options {
    /// How many rounds of inside-outside to run
    #[arg(long, value_name = "N", default_value = "10", help_heading = "Training")]
    rounds: usize,
    /// Write to a file
    #[arg(long, short, value_name = "FILE", help_heading = "Training")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pub sentences: SentenceArgs,
}

/// Where a sentence is from: its file, and with `--lines` the number of lines before it.
type Source = (String, Option<usize>);

impl Options {
    pub fn run(&self, loaded: &Loaded, out: &mut dyn Write, stats: &mut Stats) -> Result<Status> {
        let parser = sentences::parser(&self.sentences, loaded, stats)?;
        let read = Mutex::new(Vec::new());
        let job = |turn: &mut Turn<'_>| {
            turn.narrowing.refuse("train")?;
            let entry = ((turn.name.to_owned(), turn.line), turn.tokens()?);
            read.lock().unwrap_or_else(PoisonError::into_inner).push(entry);
            Ok(Status::Yes)
        };
        let given = (&self.sentences, loaded);
        if sentences::run_with(&parser, Layout::Table, given, &mut io::sink(), stats, &job)?
            == Status::Error
        {
            return Ok(Status::Error);
        }
        let mut read = read.into_inner().unwrap_or_else(PoisonError::into_inner);
        read.sort_by(|one, other| one.0.cmp(&other.0));
        let (sources, corpus): (Vec<Source>, Vec<Tokens>) = read.into_iter().unzip();

        let training = timed(&mut stats.answer, || self.train(&parser, &corpus))?;
        for (index, reason) in training.skipped() {
            report::print(&report::brief(&origin(&sources[index]), "skipped", &described(reason)));
        }
        if training.skipped().len() == corpus.len() {
            return Err(Failure::new("there is no sentence to train on"));
        } else if training.skipped().len() > 0 && !self.sentences.grammar.quiet {
            let skipped = training.skipped().len();
            note(&format!("{skipped} of {} skipped", counted(corpus.len(), "sentence")));
        }
        self.write(&training, &sources, loaded, out)?;
        Ok(Status::of(training.skipped().len() == 0))
    }

    fn train(&self, parser: &Parser, corpus: &[Tokens]) -> Result<Training> {
        let length = corpus.len().saturating_mul(self.rounds) as u64;
        let bar = Bar::new(ProgressBar::new(length), "{wide_bar} {percent}%, {eta} left");
        let report = |finished: &[f64], done: usize| {
            bar.set_position((finished.len() * corpus.len() + done) as u64);
            if let Some(last) =
                finished.last().filter(|_| done == 0 && !self.sentences.grammar.quiet)
            {
                bar.suspend(|| {
                    report::print(&format!("round {}: log-likelihood {last:.3}\n", finished.len()))
                });
            }
        };
        let training = parser.train().rounds(self.rounds).on_progress(report).run(corpus);
        bar.finish_and_clear();
        Ok(training?)
    }

    fn write(
        &self,
        training: &Training,
        sources: &[Source],
        loaded: &Loaded,
        out: &mut dyn Write,
    ) -> Result<()> {
        let native = training.grammar().to_native(&loaded.limits);
        let native = native.map_err(|error| loaded.source.failure(&error))?;
        if !self.sentences.grammar.quiet {
            let is_loss = |warning: &&Warning| warning.kind() == WarningKind::NotCarriedOver;
            loaded.source.warn(&Vec::from_iter(native.warnings().iter().filter(is_loss).cloned()));
        }
        let mut text = native.to_string();
        if self.sentences.grammar.json {
            let skipped = training.skipped().map(|(index, reason)| {
                let (file, lines_before) = &sources[index];
                json!({ "file": file, "line": lines_before.map(|it| it + 1), "message": described(reason) })
            });
            let object = json!({
                "grammar": text,
                "log_likelihoods": training.log_likelihoods(),
                "skipped": Vec::from_iter(skipped),
            });
            text = format!("{object}\n");
        }
        file::write_text(self.output.as_deref(), text.as_bytes(), out)
    }
}

fn origin((name, lines_before): &Source) -> String {
    lines_before.map_or_else(|| name.clone(), |it| format!("{name}:{}", it + 1))
}

fn described(reason: &ParseError) -> String {
    match reason {
        ParseError::Rejected(rejection) => format!("{rejection:#}"),
        ParseError::Failed(error) => Failure::from(error.clone()).summary(),
        other => other.to_string(),
    }
}
