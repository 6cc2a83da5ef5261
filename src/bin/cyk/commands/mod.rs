//! One file for each command.

pub mod ambiguous;
mod analyze;
mod check;
pub mod convert;
mod count;
pub mod dot;
pub mod explain;
pub mod find;
pub mod generate;
pub mod parse;
pub mod table;

use std::io::Write;

use clap::CommandFactory;

use crate::args::{Cli, Command, SentenceArgs};
use crate::cause::Page;
use crate::failure::{Failure, Status};
use crate::load::Loaded;
use crate::sentences::Job;
use crate::stats::Stats;
use crate::{output, sentences};

pub fn run(command: &Command, stats: &mut Stats) -> Result<Status, Failure> {
    let mut out = output::stdout();
    let status = match command.grammar_args() {
        Some(args) => {
            if let Some(threads) = args.threads {
                // Without the pool that was asked for, a large count uses the default one.
                let _ = rayon::ThreadPoolBuilder::new()
                    .num_threads(threads.get().min(256))
                    .build_global();
            }
            let loaded = Loaded::new(args, stats)?;
            let status = dispatch(command, &loaded, &mut out, stats);
            // The process ends next, which frees a large grammar sooner than its destructor would.
            std::mem::forget(loaded);
            status?
        }
        None => completions(command, &mut out)?,
    };
    out.flush()?;
    Ok(status)
}

fn dispatch(
    command: &Command,
    loaded: &Loaded,
    out: &mut dyn Write,
    stats: &mut Stats,
) -> Result<Status, Failure> {
    let mut each =
        |args: &SentenceArgs, job: &Job<'_>| sentences::run(args, loaded, out, stats, job);
    match command {
        Command::Check(args) => each(args, &check::answer),
        Command::Count(args) => each(args, &count::answer),
        Command::Parse(options) => each(&options.sentences, &options.job()?),
        Command::Table(options) => {
            each(&options.sentences, &|turn, tokens| options.answer(turn, tokens))
        }
        Command::Find(options) => {
            each(&options.sentences, &|turn, tokens| options.answer(turn, tokens))
        }
        Command::Explain(options) => {
            let page = Page::new(loaded);
            each(&options.sentences, &|turn, tokens| options.answer(turn, tokens, page))
        }
        Command::Dot(options) => options.run(loaded, out, stats),
        Command::Ambiguous(options) => options.run(loaded, out, stats),
        Command::Generate(options) => options.run(loaded, out, stats),
        Command::Analyze(args) => analyze::run(args, loaded, out, stats),
        Command::Convert(options) => options.run(loaded, out, stats),
        Command::Completions { .. } => completions(command, out),
    }
}

fn completions(command: &Command, out: &mut dyn Write) -> Result<Status, Failure> {
    // The generator panics on a failed write, so it writes to a buffer.
    let mut script = Vec::new();
    if let Command::Completions { shell } = command {
        clap_complete::generate(*shell, &mut Cli::command(), "cyk", &mut script);
    }
    out.write_all(&script)?;
    Ok(Status::Yes)
}

/// A seed for a run that was given none.
fn random_seed() -> u64 {
    use std::hash::{BuildHasher, RandomState};
    RandomState::new().hash_one(())
}
