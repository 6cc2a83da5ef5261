//! `cyk find`.

use clap::Args;
use cyk_forest::Parser;
use cyk_forest::forest::Matches;
use cyk_forest::render::visible;

use crate::arguments::SentenceArgs;
use crate::input::Turn;
use crate::output::{Result, Status};

#[derive(Debug, Args)]
pub struct Options {
    /// Keep the leftmost longest matches that do not overlap, as grep would
    #[arg(long, help_heading = "Matches")]
    longest: bool,
    #[command(flatten)]
    pub sentences: SentenceArgs,
}

impl Options {
    pub fn answer(&self, turn: &mut Turn<'_>) -> Result<Status> {
        turn.narrowing.refuse("find")?;
        let find = if self.longest { Parser::find_longest } else { Parser::find };
        let tokens = turn.tokens()?;
        let matches = turn.fill(|parser| find(parser, tokens), Matches::chart_bytes)?;
        let status = Status::of(matches.len() > 0);
        let (opening, between, closing) = match (turn.json, turn.line) {
            (true, _) => (r#"{"matches":["#, ",", "]}\n"),
            (false, None) if status == Status::No => {
                ("", "", if turn.has_many { "\n" } else { "" })
            }
            (false, None) => ("", "\n", "\n"),
            (false, Some(_)) => ("", "\t", "\n"),
        };
        write!(turn.out, "{opening}")?;
        for (index, found) in matches.enumerate() {
            let span = found.span();
            write!(turn.out, "{}", if index == 0 { "" } else { between })?;
            if turn.json {
                write!(turn.out, r#"{{"start":{},"end":{}}}"#, span.start, span.end)?;
            } else {
                write!(turn.out, "{span:?} {}", visible(found.tokens().text_of(span.clone())))?;
            }
        }
        write!(turn.out, "{closing}")?;
        Ok(status)
    }
}
