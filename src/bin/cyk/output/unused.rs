//! What a corpus leaves unused, for people and in JSON.

use cyk_forest::Notation;
use cyk_forest::forest::{Coverage, Part};
use cyk_forest::render::visible;
use serde_json::{Value, json};

/// A part with its place, as compilers write them.
pub fn line(part: Part<'_>, file: &str, notation: Notation) -> String {
    let place = part.place().map(|place| format!(":{place}")).unwrap_or_default();
    let what = match part.is_branch() {
        true => format!("unused branch of {}: {part}", part.rule().lhs()),
        false => format!("unused rule: {}", part.rule().written_in(notation)),
    };
    visible(&format!("{file}{place}: {what}")).into_owned()
}

pub fn to_json(part: Part<'_>, file: &str) -> Value {
    json!({
        "file": file,
        "line": part.place().map(|place| place.line()),
        "column": part.place().map(|place| place.column()),
        "symbol": part.rule().lhs().name(),
        "kind": if part.is_branch() { "branch" } else { "rule" },
        "text": part.to_string(),
    })
}

/// How many rules or branches are used, and how many there are.
pub fn share(coverage: &Coverage, of_branches: bool) -> (usize, usize) {
    let parts = coverage.parts().filter(|part| part.is_branch() == of_branches);
    (parts.clone().filter(|part| part.sentences() > 0).count(), parts.count())
}

pub fn summary(coverage: &Coverage) -> String {
    let (used, all) = share(coverage, false);
    match share(coverage, true) {
        (_, 0) => format!("{used} of {all} rules are used"),
        (taken, branches) => {
            format!("{used} of {all} rules and {taken} of {branches} branches are used")
        }
    }
}
