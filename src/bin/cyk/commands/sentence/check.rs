//! `cyk check`.

use cyk_forest::{Tokens, Verdict};
use serde_json::Value;

use crate::input::{Refusal, Turn};
use crate::output::{Result, Status};

pub fn answer(turn: &mut Turn<'_>, tokens: &Tokens) -> Result<Status> {
    let refusal = if turn.narrowing.is_empty() {
        let verdict = turn.fill(|parser| parser.recognize(tokens), Verdict::chart_bytes)?;
        verdict.rejection().cloned().map(Refusal::Rejected)
    } else {
        turn.parse(tokens)?.err()
    };
    if let Some(refusal) = refusal {
        return turn.reject(&refusal, Value::Null, Some("rejected"));
    }
    writeln!(turn.out, "{}", if turn.json { r#"{"accepted":true}"# } else { "accepted" })?;
    Ok(Status::Yes)
}
