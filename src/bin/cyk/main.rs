//! The `cyk` command: arguments, files, exit codes and progress. The library does the parsing.

mod args;
mod commands;
mod failure;
mod json;
mod lines;
mod load;
mod output;
mod report;
mod sentences;
mod stats;

use std::process::ExitCode;

use clap::Parser;

use args::Cli;
use failure::Status;
use stats::Stats;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let mut stats = Stats::default();
    let status = match commands::run(&cli.command, &mut stats) {
        Ok(status) => status,
        Err(failure) if failure.is_closed_pipe() => return Status::Yes.into(),
        Err(failure) => {
            report::print(&failure.report());
            Status::Error
        }
    };
    if cli.command.wants_stats() {
        report::print(&format!("{}\n", stats.to_json()));
    }
    status.into()
}
