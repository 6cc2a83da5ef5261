//! The steps to a normal form.

use cyk_forest::grammar::{Form, WarningKind};
use serde_json::{Value, json};

use crate::bounds;
use crate::fault::Fault;
use crate::source::Loaded;

pub fn steps(loaded: &Loaded, form: Form) -> Result<Value, Fault> {
    let limits = bounds::limits();
    let mut steps = Vec::new();
    let mut warnings = Vec::new();
    for step in loaded.parser.grammar().changing_steps(form, &limits)? {
        let native = step.grammar().to_native(&limits)?;
        let losses = native.warnings().iter().filter(|it| it.kind() == WarningKind::NotCarriedOver);
        // Only those of the last step are kept.
        warnings =
            step.grammar().warnings().iter().chain(losses).map(|it| json!(it.message())).collect();
        let title = step.form().description();
        steps.push(json!({ "title": title, "uses": step.uses()?, "grammar": native.to_string() }));
    }
    Ok(json!({ "steps": steps, "warnings": warnings }))
}
