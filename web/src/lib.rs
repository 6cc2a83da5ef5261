//! The engine of the playground: a request in JSON goes in, and an answer in JSON comes out.
//!
//! `page/script/engine/messages.js` describes both.

mod bounds;
mod fault;
mod imported;
mod marks;
mod questions;
mod source;

use cyk_forest::grammar::Form;
use cyk_forest::{Notation, Split};
use serde::Deserialize;
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::fault::Fault;
use crate::questions::{ambiguity, comparison, forms, ll1, sentences, text};
use crate::source::{Loader, Source};

#[derive(Deserialize)]
struct Request {
    source: Source,
    #[serde(flatten)]
    question: Question,
}

#[derive(Deserialize)]
#[serde(tag = "question", rename_all = "lowercase")]
enum Question {
    Read,
    Parse { text: String },
    Repair { text: String },
    Ambiguity,
    Sentences { most: usize },
    Form { form: String },
    Ll1,
    Compare { other: Source },
}

/// The library's lists of what can be chosen, in JSON, for the page's menus.
#[wasm_bindgen]
pub fn settings() -> String {
    let form = |form: &Form| json!({ "name": form.name(), "description": form.description() });
    let settings = json!({
        "notations": Vec::from_iter(Notation::ALL.iter().map(|it| it.name())),
        "splits": Vec::from_iter(Split::ALL.iter().map(|it| it.name())),
        "forms": Vec::from_iter(Form::ALL.iter().map(form)),
    });
    settings.to_string()
}

/// It keeps the last grammar compiled, since mostly it is the text that changes.
#[wasm_bindgen]
#[derive(Default)]
pub struct Engine {
    loader: Loader,
}

#[wasm_bindgen]
impl Engine {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Engine {
        Engine::default()
    }

    /// `{"answer": …}`, or `{"fault": …}` if there is none.
    pub fn answer(&mut self, request: &str) -> String {
        let reply = match self.try_to_answer(request) {
            Ok(answer) => json!({ "answer": answer }),
            Err(fault) => json!({ "fault": fault }),
        };
        reply.to_string()
    }

    fn try_to_answer(&mut self, request: &str) -> Result<Value, Fault> {
        let Request { source, question } = serde_json::from_str(request).map_err(Fault::new)?;
        let loaded = self.loader.load(source)?;
        match question {
            Question::Read => Ok(loaded.summary()),
            Question::Parse { text } => text::parse(loaded, &text),
            Question::Repair { text } => text::repair(loaded, &text),
            Question::Ambiguity => ambiguity::search(loaded),
            Question::Sentences { most } => sentences::shortest(loaded, most),
            Question::Form { form } => forms::steps(loaded, form.parse().map_err(Fault::new)?),
            Question::Ll1 => ll1::analyze(loaded),
            Question::Compare { other } => comparison::compare(loaded, &other.load()?),
        }
    }
}
