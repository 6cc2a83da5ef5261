//! Why a request has no answer.

use std::fmt::Display;

use cyk_forest::grammar::GrammarErrorKind;
use cyk_forest::{Error, GrammarError, LimitError};
use serde::Serialize;

use crate::marks::Mark;

#[derive(Debug, Serialize)]
pub struct Fault {
    pub message: String,
    hints: Vec<String>,
    /// Its place, if it is in the text of a grammar.
    mark: Option<Mark>,
}

impl Fault {
    pub fn new(message: impl Display) -> Fault {
        Fault { message: message.to_string(), hints: Vec::new(), mark: None }
    }

    pub fn in_grammar(error: GrammarError, text: &str) -> Fault {
        let mark = error.place().map(|place| Mark::of_word(text, place));
        Fault { mark, ..Fault::from(error) }
    }
}

impl From<LimitError> for Fault {
    fn from(error: LimitError) -> Fault {
        let hint = "the command `cyk` has higher limits than this page".to_owned();
        Fault { hints: vec![hint], ..Fault::new(format!("{error:#}")) }
    }
}

impl From<GrammarError> for Fault {
    fn from(error: GrammarError) -> Fault {
        if let GrammarErrorKind::Limit(limit) = error.kind() {
            return limit.into();
        }
        let hints = error.hints().map(str::to_owned).collect();
        Fault { hints, ..Fault::new(error.message()) }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Fault {
        match error {
            Error::Limit(limit) => limit.into(),
            _ => Fault::new(error),
        }
    }
}
