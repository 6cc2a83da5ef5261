//! Parsing a text, and mending it.

use cyk_forest::render::Page;
use cyk_forest::repair::Edit;
use cyk_forest::{Forest, ParseError, Rejection};
use serde_json::{Value, json};

use crate::bounds::{MOST_ITEMS, MOST_ITEMS_WITH_CYCLES};
use crate::fault::Fault;
use crate::marks::Mark;
use crate::source::Loaded;

const MOST_EDITS: usize = 100;

/// A verdict stands even if the count or the page is past a limit.
pub fn parse(loaded: &Loaded, text: &str) -> Result<Value, Fault> {
    let (mut verdict, data) = match loaded.parser.parse(text) {
        Ok(forest) => (accepted(&forest), page_of(&forest).notation(loaded.notation).data()),
        Err(ParseError::Rejected(rejection)) => {
            let page = Page::of_rejection(&rejection).notation(loaded.notation);
            (rejected(&rejection, text), page.data())
        }
        Err(ParseError::Failed(error)) => return Err(error.into()),
        Err(other) => return Err(Fault::new(other)),
    };
    match data {
        Ok(data) => verdict["page"] = json!(data),
        Err(error) => verdict["noPage"] = json!(Fault::from(error).message),
    }
    Ok(verdict)
}

fn page_of(forest: &Forest) -> Page<'_> {
    let has_cycles = forest.is_infinite() != Ok(false);
    Page::of_forest(forest).most_items(if has_cycles { MOST_ITEMS_WITH_CYCLES } else { MOST_ITEMS })
}

fn accepted(forest: &Forest) -> Value {
    let count = forest.count().ok().map(|count| count.to_string());
    json!({ "count": count })
}

fn rejected(rejection: &Rejection, text: &str) -> Value {
    let tokens = rejection.tokens();
    let end = tokens.len().min(rejection.position() + 1);
    let mark = Mark::of_bytes(text, tokens.byte_range(rejection.position()..end));
    let message = format!("{rejection:#}");
    json!({ "error": { "message": message, "hints": rejection.hint().as_slice(), "mark": mark } })
}

pub fn repair(loaded: &Loaded, text: &str) -> Result<Value, Fault> {
    let repair = loaded.parser.repair(text)?;
    let edit_json = |edit: &Edit| {
        let mark = Mark::of_bytes(text, edit.byte_range());
        json!({ "message": format!("to repair it, {edit:#}"), "hints": [], "mark": mark })
    };
    let edits = Vec::from_iter(repair.edits().iter().take(MOST_EDITS).map(edit_json));
    Ok(json!({ "text": repair.text(), "edits": edits, "editCount": repair.edits().len() }))
}
