//! How a command ends.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use cyk_forest::{Error, Limit, LimitError};

use crate::output::{Quote, Report};

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// The exit status. Of several sentences, the highest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// Accepted, or nothing found wrong.
    #[default]
    Yes = 0,
    /// Rejected, no match, or an ambiguity or a difference found.
    No = 1,
    Error = 2,
}

impl Status {
    pub fn of(yes: bool) -> Status {
        if yes { Status::Yes } else { Status::No }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}

#[derive(Debug)]
pub enum Failure {
    /// Results could not be written, so nothing more is worth doing.
    Output(io::Error),
    /// The command's own timer has cancelled the work.
    TimedOut,
    Other {
        message: String,
        hints: Vec<String>,
        quote: Option<Box<Quote>>,
    },
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Failure {
        Failure::Other { message: message.into(), hints: Vec::new(), quote: None }
    }

    pub fn of_file(verb: &str, path: &Path, error: &io::Error) -> Failure {
        Failure::new(format!("cannot {verb} {}: {error}", path.display()))
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> Failure {
        if let Failure::Other { hints, .. } = &mut self {
            hints.push(hint.into());
        }
        self
    }

    pub fn with_quote(mut self, new: Quote) -> Failure {
        if let Failure::Other { quote, .. } = &mut self {
            *quote = Some(Box::new(new));
        }
        self
    }

    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }

    /// The cause and the hints on one line.
    pub fn summary(&self) -> String {
        match self {
            Failure::Output(error) => format!("cannot write the output: {error}"),
            Failure::TimedOut => Error::TimedOut.to_string(),
            Failure::Other { message, hints, .. } => {
                [std::slice::from_ref(message), hints].concat().join("; ")
            }
        }
    }

    pub fn report(&self) -> String {
        match self {
            Failure::Output(_) | Failure::TimedOut => Report::error(&self.summary()).render(),
            Failure::Other { message, hints, quote } => {
                Report::error(message).quote(quote.as_deref()).hints(hints).render()
            }
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}

impl From<LimitError> for Failure {
    fn from(error: LimitError) -> Failure {
        let flag = match error.limit() {
            Limit::Memory => "--max-memory",
            Limit::Nesting => "--max-nesting",
            Limit::Expansion => "--max-expansion",
            Limit::Digits => "--max-digits",
            Limit::TreeNodes => "--max-tree-nodes",
            Limit::Picture => "--max-picture",
            Limit::Output => "--max-output",
            Limit::Page => "--max-page",
            _ => return Failure::new(error.to_string()),
        };
        Failure::new(format!("{error:#}")).with_hint(format!("raise it with {flag}"))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        match error {
            Error::Limit(limit) => limit.into(),
            Error::Infinite => {
                Failure::new(error.to_string()).with_hint("`cyk explain` shows the cycle")
            }
            other => Failure::new(other.to_string()),
        }
    }
}
