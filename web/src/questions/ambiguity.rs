//! Searching for a sentence with two trees.

use cyk_forest::Error;
use cyk_forest::language::{Finding, Proof};
use serde_json::{Value, json};

use crate::bounds::limits_for;
use crate::fault::Fault;
use crate::source::Loaded;

const MAX_LENGTH: usize = 20;
const SECONDS_TO_SEARCH: u32 = 10;
/// Advice is tried out before it is given, which can take long.
const SECONDS_TO_ADVISE: u32 = 3;
const DRAWING_WIDTH: usize = 120;

pub fn search(loaded: &Loaded) -> Result<Value, Fault> {
    let parser = loaded.parser.with_limits(limits_for(SECONDS_TO_SEARCH));
    let mut search = parser.search_ambiguity().max_length(MAX_LENGTH);
    let stop = match search.next() {
        Some(Ok(finding)) => return Ok(json!({ "finding": finding_json(loaded, &finding)? })),
        Some(Err(Error::Cancelled)) => Some(format!("it has had {SECONDS_TO_SEARCH} seconds")),
        Some(Err(error)) => Some(Fault::from(error).message),
        None => None,
    };
    let proof = search.proof().filter(|_| search.is_proved());
    Ok(json!({
        "proof": proof.map(|proof| proof.to_string()),
        "hasNoSentence": search.proof() == Some(Proof::NoSentence),
        "checkedLength": search.checked_length(),
        "stop": stop,
        "assumption": parser.assumption(),
        "unreached": parser.grammar().out_of_reach().len(),
    }))
}

fn finding_json(loaded: &Loaded, finding: &Finding) -> Result<Value, Fault> {
    let forest = finding.forest().with_limits(limits_for(SECONDS_TO_ADVISE));
    let causes = forest.explain()?;
    let cause = causes.first();
    let drawing = cause.map(|cause| cause.drawing(DRAWING_WIDTH)).transpose()?;
    let advice = cause.and_then(|cause| cause.advice(loaded.notation));
    let rules = cause.iter().flat_map(|cause| cause.rules()).map(|&rule| loaded.rule_json(rule));
    Ok(json!({
        "text": finding.tokens().text(),
        "isShortest": finding.is_shortest(),
        "headline": cause.map(|cause| cause.headline()),
        "rules": Vec::from_iter(rules),
        "drawing": drawing,
        "advice": advice.as_ref().map(|advice| advice.text()),
        "declarations": advice.as_ref().map_or(&[][..], |advice| advice.declarations()),
    }))
}
