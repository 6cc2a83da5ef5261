//! One file for each command.

pub mod grammar;
pub mod sentence;
pub mod weights;

use std::io::Write;

use clap::CommandFactory;

use crate::arguments::SentenceArgs;
use crate::cli::{Cli, Command, GrammarCommand};
use crate::input::{Job, Loaded, sentences};
use crate::output::messages::progress;
use crate::output::{Page, Result, Stats, Status};
use sentence::count;
use weights::{gold, surprisal};

pub fn run(command: &Command, out: &mut dyn Write, stats: &mut Stats) -> Result<Status> {
    let status = match command {
        Command::WithGrammar(command) => with_grammar(command, out, stats)?,
        Command::Learn(options) => options.run(out)?,
        Command::Completions { shell } => completions(*shell, out)?,
    };
    out.flush()?;
    Ok(status)
}

fn with_grammar(
    command: &GrammarCommand,
    out: &mut dyn Write,
    stats: &mut Stats,
) -> Result<Status> {
    let args = command.grammar_args();
    if let Some(threads) = args.threads {
        // Without the pool that was asked for, a large count uses the default one.
        let _ = rayon::ThreadPoolBuilder::new().num_threads(threads.get().min(256)).build_global();
    }
    if let GrammarCommand::Ambiguous(options) = command {
        return options.run(out, stats);
    }
    let loaded = Loaded::new(args, progress::watched(args.limits.limits()), stats)?;
    let status = dispatch(command, &loaded, out, stats);
    // The process ends next, which frees a large grammar sooner than its destructor would.
    std::mem::forget(loaded);
    status
}

fn dispatch(
    command: &GrammarCommand,
    loaded: &Loaded,
    out: &mut dyn Write,
    stats: &mut Stats,
) -> Result<Status> {
    let mut each =
        |args: &SentenceArgs, job: &Job<'_>| sentences::run(args, loaded, out, stats, job);
    match command {
        GrammarCommand::Check(options) => each(&options.sentences, &|turn| options.answer(turn)),
        GrammarCommand::Repair(options) => each(&options.sentences, &|turn| options.answer(turn)),
        GrammarCommand::Count(args) => each(args, &count::answer),
        GrammarCommand::Parse(options) if !options.gold.is_empty() => {
            gold::run(&options.gold, (&options.sentences, loaded), out, stats)
        }
        GrammarCommand::Parse(options) => each(&options.sentences, &options.job(loaded)?),
        GrammarCommand::Table(options) => each(&options.sentences, &|turn| options.answer(turn)),
        GrammarCommand::Find(options) => each(&options.sentences, &|turn| options.answer(turn)),
        GrammarCommand::Explain(options) => {
            let page = Page::new(&loaded.source.name, loaded.notation);
            each(&options.sentences, &|turn| options.answer(turn, page))
        }
        GrammarCommand::Dot(options) => options.run(loaded, out, stats),
        GrammarCommand::Explore(options) => options.run(loaded, out, stats),
        GrammarCommand::Ambiguous(_) => unreachable!("it loads the grammar under its own timeout"),
        GrammarCommand::Compare(options) => options.run(loaded, out, stats),
        GrammarCommand::Cover(options) => options.run(loaded, out, stats),
        GrammarCommand::Generate(options) => options.run(loaded, out, stats),
        GrammarCommand::Analyze(options) => options.run(loaded, out, stats),
        GrammarCommand::Convert(options) => options.run(loaded, out, stats),
        GrammarCommand::Surprisal(args) => surprisal::run(args, loaded, out, stats),
        GrammarCommand::Train(options) => options.run(loaded, out, stats),
    }
}

fn completions(shell: clap_complete::Shell, out: &mut dyn Write) -> Result<Status> {
    // The generator panics on a failed write, so it writes to a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "cyk", &mut script);
    out.write_all(&script)?;
    Ok(Status::Yes)
}
