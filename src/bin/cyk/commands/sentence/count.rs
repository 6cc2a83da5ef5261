//! `cyk count`.

use serde_json::json;

use crate::input::Turn;
use crate::output::{Result, Status};

pub fn answer(turn: &mut Turn<'_>) -> Result<Status> {
    match turn.parse()? {
        Ok(forest) if turn.json => {
            let count = forest.count()?;
            turn.begin_json()?;
            writeln!(turn.out, r#","count":"{count}"}}"#)?
        }
        Ok(forest) => writeln!(turn.out, "{}", forest.count()?)?,
        // In a column of counts, 0 says it all. `check` gives the reasons.
        Err(refusal) if turn.line.is_some() && !turn.json && !turn.may_be_misdecoded(&refusal) => {
            writeln!(turn.out, "0")?;
            return Ok(Status::No);
        }
        Err(refusal) => return turn.reject(&refusal, json!({ "count": "0" }), Some("0")),
    }
    Ok(Status::Yes)
}
