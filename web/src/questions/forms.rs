//! The steps to a normal form.

use cyk_forest::grammar::Form;
use serde_json::{Value, json};

use crate::bounds;
use crate::fault::Fault;
use crate::source::Loaded;

pub fn steps(loaded: &Loaded, form: Form) -> Result<Value, Fault> {
    let limits = bounds::limits();
    let mut steps = Vec::new();
    for (form, grammar) in loaded.parser.grammar().convert_in_steps(form, &limits)? {
        steps.push(json!({ "title": form.description(), "uses": null, "grammar": grammar.to_native(&limits)?.to_string() }));
    }
    Ok(json!({ "steps": steps, "warnings": [] }))
}
