//! `cyk learn`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use cyk_forest::GrammarError;
use cyk_forest::grammar::GrammarErrorKind;
use cyk_forest::treebank::Refinements;
use encoding_rs::Encoding;
use serde_json::json;

use crate::arguments::encoding;
use crate::arguments::limits::LimitArgs;
use crate::input::treebank;
use crate::output::sinks::file;
use crate::output::{Failure, Result, Status, counted, note, watched};

#[derive(Debug, Args)]
pub struct Options {
    /// Files of trees in Penn's brackets, or folders of them; - is standard input
    #[arg(value_name = "TREES", required = true)]
    paths: Vec<PathBuf>,
    /// What parses best: --strip --parents --siblings 1 --latent --rare 1 --smooth
    #[arg(long, help_heading = "Refinements")]
    tuned: bool,
    /// Leave out function tags and traces
    #[arg(long, help_heading = "Refinements")]
    strip: bool,
    /// Tell each label apart by its parent's
    #[arg(long, help_heading = "Refinements")]
    parents: bool,
    /// Markovise: cut long rules into steps that remember N children
    #[arg(long, value_name = "N", help_heading = "Refinements")]
    siblings: Option<usize>,
    /// Split each frequent nonterminal in two, by what the trees show
    #[arg(long, help_heading = "Refinements")]
    latent: bool,
    /// Pool the words seen at most N times into classes, which then take unknown words
    #[arg(long, value_name = "N", help_heading = "Refinements")]
    rare: Option<usize>,
    /// Let words have tags that they were not seen with, and give every sentence a tree
    #[arg(long, help_heading = "Refinements")]
    smooth: bool,
    /// Write to a file
    #[arg(long, short, value_name = "FILE", help_heading = "Running")]
    output: Option<PathBuf>,
    /// The encoding of files that are not UTF-8, such as gbk [default: windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = "Running")]
    encoding: Option<&'static Encoding>,
    /// Print JSON
    #[arg(long, help_heading = "Running")]
    json: bool,
    /// Print no notes
    #[arg(long, short, help_heading = "Running")]
    quiet: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Options {
    pub fn run(&self, out: &mut dyn Write) -> Result<Status> {
        let limits = watched(self.limits.limits());
        let treebank = treebank::read(&self.paths, self.encoding, &limits)?;
        let grammar = treebank.learn(self.refinements(), &limits).map_err(failure)?;
        let text = match self.json {
            true => {
                format!("{}\n", json!({ "trees": treebank.len(), "grammar": grammar.to_string() }))
            }
            false => grammar.to_string(),
        };
        file::write_text(self.output.as_deref(), text.as_bytes(), out)?;
        if !self.quiet && file::named(self.output.as_deref()).is_some() {
            let rules = counted(grammar.rules().len(), "rule");
            note(&format!("{rules} from {}", counted(treebank.len(), "tree")));
        }
        Ok(Status::Yes)
    }

    fn refinements(&self) -> Refinements {
        let mut all = if self.tuned { Refinements::tuned() } else { Refinements::default() };
        if self.strip {
            all = all.strip();
        }
        if self.parents {
            all = all.parents();
        }
        if self.latent {
            all = all.latent();
        }
        if self.smooth {
            all = all.smooth();
        }
        all = self.siblings.map_or(all, |remembered| all.siblings(remembered));
        self.rare.map_or(all, |most_times| all.rare(most_times))
    }
}

fn failure(error: GrammarError) -> Failure {
    match error.kind() {
        GrammarErrorKind::Limit(limit) => limit.into(),
        _ => Failure::new(error.message()),
    }
}
