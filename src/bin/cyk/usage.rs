//! Reading the arguments, and what is said when they ask for help or make no sense.

use std::ffi::OsString;
use std::io::Write;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, FromArgMatches, Parser};
use cyk_forest::render::visible;

use crate::cli::Cli;
use crate::output::{Result, Status};

pub fn read(arguments: &[OsString]) -> Result<Cli, clap::Error> {
    match Cli::try_parse_from(arguments) {
        // Allowed from the outset, a hyphen would turn each mistyped option into a sentence.
        Err(error) if error.kind() == ErrorKind::UnknownArgument && has_hyphen_text(arguments) => {
            let command = Cli::command().mut_subcommands(|command| {
                command.mut_args(|arg| match arg.get_id() == "text" {
                    true => arg.allow_hyphen_values(true),
                    false => arg,
                })
            });
            Cli::from_arg_matches(&command.try_get_matches_from(arguments)?)
        }
        other => other,
    }
}

/// Whether some argument, such as `- n` or `-x * y`, begins like an option and cannot be one.
fn has_hyphen_text(arguments: &[OsString]) -> bool {
    arguments.iter().map(|argument| argument.to_string_lossy()).any(|argument| {
        let name = argument.split('=').next().unwrap_or_default();
        name.starts_with('-') && name.contains(|c: char| !c.is_ascii_alphabetic() && c != '-')
    })
}

/// Prints the help, the version or the fault.
pub fn answer(error: clap::Error, arguments: &[OsString]) -> Result<Status> {
    if !error.use_stderr() {
        error.print()?;
        std::io::stdout().flush()?;
        return Ok(Status::Yes);
    }
    // The message quotes the arguments, so it is made again from ones that are safe to show.
    let shown = |argument: &OsString| OsString::from(&*visible(&argument.to_string_lossy()));
    let again = read(&Vec::from_iter(arguments.iter().map(shown))).err();
    let safe = again.filter(|again| again.kind() == error.kind());
    // There is nowhere left to say that this failed.
    let _ = safe.map_or_else(|| clap::Error::new(error.kind()), with_tip).print();
    Ok(Status::Error)
}

/// A word too many is most often part of a sentence or a grammar that the shell has split.
fn with_tip(mut error: clap::Error) -> clap::Error {
    let argument = error.get(ContextKind::InvalidArg).map(ToString::to_string);
    if error.kind() == ErrorKind::UnknownArgument && argument.is_some_and(|a| !a.starts_with('-')) {
        let tip = "put quotes round a grammar or a sentence of several words";
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}
