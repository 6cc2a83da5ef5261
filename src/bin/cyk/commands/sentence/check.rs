//! `cyk check`.

use clap::Args;
use serde_json::Value;

use crate::arguments::SentenceArgs;
use crate::input::{Refusal, Turn};
use crate::output::{Result, Status};

#[derive(Debug, Args)]
pub struct Options {
    /// Report every error, with the edit that mends it
    #[arg(long, help_heading = "Repairs")]
    all_errors: bool,
    #[command(flatten)]
    pub sentences: SentenceArgs,
}

impl Options {
    pub fn answer(&self, turn: &mut Turn<'_>) -> Result<Status> {
        turn.mends |= self.all_errors;
        let refusal = match (turn.narrowing.is_empty(), turn.mends) {
            (false, _) => turn.parse()?.err(),
            (true, false) => turn.recognize()?.rejection().cloned().map(Refusal::Rejected),
            (true, true) => turn.mend().map(|_| None)?,
        };
        if let Some(refusal) = refusal {
            return turn.reject(&refusal, Value::Null, Some("rejected"));
        }
        if turn.json {
            turn.begin_json()?;
            writeln!(turn.out, "}}")?;
        } else {
            writeln!(turn.out, "{}", if turn.is_mended() { "rejected" } else { "accepted" })?;
        }
        Ok(Status::Yes)
    }
}
