//! Comparing two grammars.

use cyk_forest::language::Witness;
use serde_json::{Value, json};

use crate::fault::Fault;
use crate::source::Loaded;

pub fn compare(first: &Loaded, second: &Loaded) -> Result<Value, Fault> {
    let result = first.parser.compare(&second.parser).run()?;
    Ok(json!({
        "isProved": result.is_proved(),
        "checkedLength": result.checked_length(),
        "isFirstWithinSecond": result.is_first_within_second(),
        "isSecondWithinFirst": result.is_second_within_first(),
        "onlyFirst": result.only_first().map(|it| witness_json(it, first)),
        "onlySecond": result.only_second().map(|it| witness_json(it, second)),
        "remarks": Vec::from_iter(result.remarks()),
    }))
}

fn witness_json(witness: &Witness, owner: &Loaded) -> Value {
    json!({
        "text": witness.tokens().text(),
        "differsAsText": witness.differs_as_text(),
        "rejection": format!("{:#}", witness.rejection()),
        "rules": Vec::from_iter(witness.rules().map(|rule| owner.rule_json(rule))),
    })
}
