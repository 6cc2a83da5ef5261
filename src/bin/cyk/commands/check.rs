//! `cyk check`.

use cyk_forest::{Tokens, Verdict};
use serde_json::Value;

use crate::input::turn::Turn;
use crate::output::failure::{Failure, Status};

pub fn answer(turn: &mut Turn<'_>, tokens: &Tokens) -> Result<Status, Failure> {
    let verdict = turn.fill(|parser| parser.recognize(tokens), Verdict::chart_bytes)?;
    if let Some(rejection) = verdict.rejection() {
        return turn.reject(rejection, Value::Null, Some("rejected"));
    }
    writeln!(turn.out, "{}", if turn.json { r#"{"accepted":true}"# } else { "accepted" })?;
    Ok(Status::Yes)
}
