//! The `cyk` command: arguments, files, exit codes and progress. The library does the parsing.
//!
//! `commands` uses `input`, and both use `arguments` and `output`. Nothing leads the other way.

#[cfg(target_os = "linux")]
mod allocator;
mod arguments;
mod cli;
mod commands;
mod input;
mod output;
mod usage;

use std::process::ExitCode;

use output::messages::failure::Status;
use output::messages::stats::Stats;
use output::messages::{progress, report};
use output::sinks::stdout;

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args_os());
    let mut stats = Stats::default();
    let (outcome, wants_stats) = match usage::read(&arguments) {
        Ok(cli) => (
            commands::run(&cli.command, &mut stdout::buffered(), &mut stats),
            cli.command.wants_stats(),
        ),
        Err(error) => (usage::answer(error, &arguments), false),
    };
    let _ended = progress::pause();
    let status = match outcome {
        Ok(status) => status,
        Err(failure) if failure.is_closed_pipe() => return Status::Yes.into(),
        Err(failure) => {
            report::print(&failure.report());
            Status::Error
        }
    };
    if wants_stats {
        report::print(&format!("{}\n", stats.to_json()));
    }
    status.into()
}
