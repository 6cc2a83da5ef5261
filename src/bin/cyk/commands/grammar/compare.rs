//! `cyk compare`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use cyk_forest::Parser;
use cyk_forest::language::Comparison;
use cyk_forest::render::visible;
use indicatif::ProgressBar;
use rayon::prelude::*;
use serde_json::json;

use crate::arguments::GrammarArgs;
use crate::arguments::time::seconds;
use crate::input::Loaded;
use crate::output::messages::report;
use crate::output::sinks::json;
use crate::output::{Bar, Page, Result, Stats, Status, comparison, timed};

#[derive(Debug, Args)]
pub struct Options {
    /// Also tell grammars apart by the number of trees that a sentence has
    #[arg(long, help_heading = "Comparing")]
    trees: bool,
    /// The length up to which every sentence is to be covered, in tokens
    #[arg(long, value_name = "N", default_value_t = 20, help_heading = "Comparing")]
    max_length: usize,
    /// Spend up to so many seconds on each comparison [default: a fixed amount of work]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Comparing")]
    timeout: Option<Duration>,
    /// The start symbol of the other grammars [default: as --start]
    #[arg(long, value_name = "NAME", help_heading = "Comparing")]
    other_start: Option<String>,
    #[command(flatten)]
    pub grammar: GrammarArgs,
    /// The grammars to compare it with; several get one line each
    #[arg(required = true, value_name = "OTHER", help_heading = None)]
    others: Vec<PathBuf>,
}

impl Options {
    pub fn run(&self, loaded: &Loaded, out: &mut dyn Write, stats: &mut Stats) -> Result<Status> {
        let parser = loaded.parser(stats, |builder| builder)?;
        let [only] = &self.others[..] else { return self.mark_all(loaded, &parser, out, stats) };
        let (other, second) = self.load(only, loaded, stats)?;
        let template = "{spinner} {wide_bar} {pos} of {len} tokens checked, {elapsed}";
        let progress = Bar::new(ProgressBar::new(self.max_length as u64), template);
        let report = |length: usize| progress.set_position(length as u64);
        let result = timed(&mut stats.answer, || self.compare([&parser, &second], report));
        progress.finish_and_clear();

        let result = result?;
        if self.grammar.json {
            json::write_line(out, &comparison::to_json(&result, &other.source.name))?;
        } else {
            let mut pages = [loaded, &other].map(|it| Page::new(&it.source.name, it.notation));
            if pages[0].grammar_name == pages[1].grammar_name {
                let names = [loaded.source.name.as_str(), &other.source.name];
                let names = if names[0] == names[1] { ["the first", "the second"] } else { names };
                (pages[0].grammar_name, pages[1].grammar_name) = names.into();
            }
            comparison::write(out, &result, pages)?;
        }
        Ok(Status::of(!result.differs()))
    }

    /// One line for each of the others, in order. A broken grammar does not stop the rest.
    fn mark_all(
        &self,
        loaded: &Loaded,
        parser: &Parser,
        out: &mut dyn Write,
        stats: &mut Stats,
    ) -> Result<Status> {
        let mut status = Status::Yes;
        // A few for each thread keep all busy, and let the first lines come soon.
        for some in self.others.chunks(4 * rayon::current_num_threads()) {
            let seconds =
                Vec::from_iter(some.iter().map(|path| Ok(self.load(path, loaded, stats)?.1)));
            let compare = |second: Result<Parser>| self.compare([parser, &second?], |_| {});
            let results: Vec<_> =
                timed(&mut stats.answer, || seconds.into_par_iter().map(compare).collect());
            for (path, result) in some.iter().zip(results) {
                status = status.max(self.mark(out, &path.to_string_lossy(), result)?);
            }
            out.flush()?;
        }
        Ok(status)
    }

    fn mark(&self, out: &mut dyn Write, name: &str, result: Result<Comparison>) -> Result<Status> {
        match &result {
            Ok(result) if self.grammar.json => {
                json::write_line(out, &comparison::to_json(result, name))?
            }
            Ok(result) => writeln!(out, "{}: {}", visible(name), comparison::in_one_line(result))?,
            Err(failure) => {
                report::print(&failure.report());
                let message = failure.summary();
                match self.grammar.json {
                    true => json::write_line(
                        out,
                        &json!({ "file": name, "error": { "message": message } }),
                    )?,
                    false => writeln!(out, "{}: error: {}", visible(name), visible(&message))?,
                }
            }
        }
        Ok(result.map_or(Status::Error, |result| Status::of(!result.differs())))
    }

    fn load(&self, path: &Path, first: &Loaded, stats: &mut Stats) -> Result<(Loaded, Parser)> {
        let mut args = GrammarArgs { grammar: path.to_owned(), ..self.grammar.clone() };
        args.start = self.other_start.clone().or(args.start);
        // Lark's options would make a Lark grammar of any file.
        if path.is_file()
            && path.extension() != self.grammar.grammar.extension()
            && path.extension().is_some_and(|it| it != "lark")
        {
            args.lark = Default::default();
        }
        let loaded = Loaded::new(&args, first.limits.clone(), stats)?;
        let parser = loaded.parser(stats, |builder| builder)?;
        Ok((loaded, parser))
    }

    fn compare(
        &self,
        [first, second]: [&Parser; 2],
        report: impl FnMut(usize) + Send,
    ) -> Result<Comparison> {
        let mut comparer = first.compare(second).max_length(self.max_length).trees(self.trees);
        if let Some(timeout) = self.timeout {
            comparer = comparer.timeout(timeout);
        }
        Ok(comparer.on_progress(report).run()?)
    }
}
