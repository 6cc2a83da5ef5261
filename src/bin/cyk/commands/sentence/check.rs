//! `cyk check`.

use serde_json::Value;

use crate::input::{Refusal, Turn};
use crate::output::{Result, Status};

pub fn answer(turn: &mut Turn<'_>) -> Result<Status> {
    let refusal = if turn.narrowing.is_empty() {
        turn.recognize()?.rejection().cloned().map(Refusal::Rejected)
    } else {
        turn.parse()?.err()
    };
    if let Some(refusal) = refusal {
        return turn.reject(&refusal, Value::Null, Some("rejected"));
    }
    writeln!(turn.out, "{}", if turn.json { r#"{"accepted":true}"# } else { "accepted" })?;
    Ok(Status::Yes)
}
