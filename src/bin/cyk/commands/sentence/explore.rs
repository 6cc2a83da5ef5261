//! `cyk explore`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use cyk_forest::render::Page;
use cyk_forest::{Error, Limit, Notation};
use serde_json::json;

use crate::arguments::SentenceArgs;
use crate::input::{Loaded, Refusal, Turn, sentences};
use crate::output::sinks::{json, stdout};
use crate::output::{Failure, Result, Stats, Status};

#[derive(Debug, Args)]
pub struct Options {
    /// Write to a file
    #[arg(long, short, value_name = "FILE", conflicts_with_all = ["json", "lines", "files"], help_heading = "Page")]
    output: Option<PathBuf>,
    /// Keep only what the N best trees use; without weights, the first N
    #[arg(long, value_name = "N", help_heading = "Page")]
    best: Option<NonZeroUsize>,
    /// Of a forest with more nodes and alternatives, show only what its best trees use
    /// [default: 100000 if it has weights]
    #[arg(long, value_name = "N", help_heading = "Page")]
    most_items: Option<usize>,
    #[command(flatten)]
    pub sentences: SentenceArgs,
}

impl Options {
    pub fn run(&self, loaded: &Loaded, out: &mut dyn Write, stats: &mut Stats) -> Result<Status> {
        if let Some(option) =
            self.sentences.option_for_many().filter(|_| !self.sentences.grammar.json)
        {
            return Err(Failure::new(format!(
                "a page shows one sentence, so {option} needs --json"
            )));
        }
        let job = |turn: &mut Turn<'_>| self.answer(turn, loaded.notation);
        let (output, input) = (self.output.as_deref(), (&self.sentences, loaded));
        sentences::run_into(output, input, out, stats, &job, |_, page| Ok(page))
    }

    fn answer(&self, turn: &mut Turn<'_>, notation: Notation) -> Result<Status> {
        let html = |page: Page<'_>| page.notation(notation).html().map_err(with_advice);
        let (html, status) = match turn.parse()? {
            Ok(forest) => {
                let narrowed = self.best.map(|count| forest.narrowed_to_best(count.get()));
                let forest = narrowed.transpose()?.flatten().unwrap_or(forest);
                let page = Page::of_forest(&forest);
                (html(self.most_items.map_or(page, |most| page.most_items(most)))?, Status::Yes)
            }
            Err(refusal) => {
                let page = match &refusal {
                    Refusal::Rejected(rejection) => Some(html(Page::of_rejection(rejection))?),
                    Refusal::RuledOut { .. } => None,
                };
                let status = turn.reject(&refusal, json!({ "html": page }), None)?;
                let Some(page) = page.filter(|_| !turn.json) else { return Ok(status) };
                (page, status)
            }
        };
        if turn.json {
            let mut object = turn.verdict();
            object["html"] = json!(html);
            json::write_line(turn.out, &object)?;
        } else {
            write!(turn.out, "{html}")?;
            if self.output.is_none() && stdout::is_terminal() {
                turn.note("note", "this is a web page; `-o page.html` saves it for a browser");
            }
        }
        Ok(status)
    }
}

fn with_advice(error: Error) -> Failure {
    match &error {
        Error::Limit(limit) if limit.limit() == Limit::Page => Failure::from(error).with_hint(
            "or explore less: a shorter text, or fewer trees with `--best 1000`, --require or --forbid",
        ),
        _ => error.into(),
    }
}
