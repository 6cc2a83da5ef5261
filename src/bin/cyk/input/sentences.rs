//! Running a command on each sentence of the input.

use std::io::Write;
use std::path::Path;

use cyk_forest::Parser;

use super::narrowing::Narrowing;
use super::sentence::Sentence;
use super::source::open;
use super::turn::{Layout, Run, Tally};
use super::{Job, Loaded, TEXT_NAME, corpus};
use crate::arguments::SentenceArgs;
use crate::output::messages::report;
use crate::output::sinks::file;
use crate::output::{Result, Stats, Status, timed};

pub fn parser(args: &SentenceArgs, loaded: &Loaded, stats: &mut Stats) -> Result<Parser> {
    loaded.parser(stats, |builder| {
        let builder =
            builder.sentential(args.sentential).wildcard(args.wildcard.clone().unwrap_or_default());
        match &args.unknown {
            None => builder,
            Some(None) => builder.unknown_as_any(),
            Some(Some(terminal)) => builder.unknown_as(terminal),
        }
    })
}

pub fn run(
    args: &SentenceArgs,
    loaded: &Loaded,
    out: &mut dyn Write,
    stats: &mut Stats,
    job: &Job<'_>,
) -> Result<Status> {
    let parser = parser(args, loaded, stats)?;
    run_with(&parser, Layout::Results, (args, loaded), out, stats, job)
}

/// The same with a parser that has been made already.
pub fn run_with(
    parser: &Parser,
    layout: Layout,
    (args, loaded): (&SentenceArgs, &Loaded),
    out: &mut dyn Write,
    stats: &mut Stats,
    job: &Job<'_>,
) -> Result<Status> {
    let path = args.lines.as_deref().or(args.input.as_deref()).unwrap_or(Path::new("-"));
    let name = match (&args.text, path.to_string_lossy()) {
        (Some(_), _) => TEXT_NAME.into(),
        (None, name) if name == "-" => "<stdin>".into(),
        (None, name) => name,
    };
    let run = Run {
        parser,
        layout,
        limits: &loaded.limits,
        job,
        narrowing: &Narrowing::new(args, parser.grammar())?,
        repairer: &args.repair.repairer(parser)?,
        mends: args.repair.repair,
        name: &name,
        has_many: args.option_for_many().is_some(),
        json: args.grammar.json,
        is_quiet: args.grammar.quiet,
        encoding: args.grammar.encoding,
        has_guessed_terminals: loaded.has_guessed_terminals(),
    };
    if args.lines.is_some() {
        return corpus::of_lines(run, path, args.grammar.threads, out, stats);
    } else if !args.files.is_empty() {
        return corpus::of_files(run, &args.files, args.grammar.threads, out, stats);
    }
    let mut tally = Tally::default();
    let sentence = match &args.text {
        Some(text) => Sentence::Argument(text),
        None => Sentence::File(open(path)?, path),
    };
    let answered = run.answer(Ok(sentence), None, out, &mut tally);
    let answered = answered.and_then(|()| Ok(out.flush()?));
    report::print(&tally.notes);
    stats.add(&tally.stats);
    answered.map(|()| tally.status)
}

/// The same, but if `-o` names a file, that gets the output, after `finish` has changed it. With no
/// output, the file stays as it was.
pub fn run_into(
    output: Option<&Path>,
    (args, loaded): (&SentenceArgs, &Loaded),
    out: &mut dyn Write,
    stats: &mut Stats,
    job: &Job<'_>,
    finish: impl FnOnce(&Path, Vec<u8>) -> Result<Vec<u8>>,
) -> Result<Status> {
    let Some(path) = file::named(output) else {
        return run(args, loaded, out, stats, job);
    };
    let mut content = Vec::new();
    let status = run(args, loaded, &mut content, stats, job)?;
    if !content.is_empty() {
        file::replace(path, &timed(&mut stats.answer, || finish(path, content))?)?;
    }
    Ok(status)
}
