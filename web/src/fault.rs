//! Why a request has no answer, or what is doubtful in a grammar.

use std::fmt::Display;

use cyk_forest::grammar::{GrammarErrorKind, Place, Warning};
use cyk_forest::{Error, GrammarError, LimitError};
use serde::Serialize;

use crate::marks::Mark;

#[derive(Debug, Serialize)]
pub struct Fault {
    pub message: String,
    hints: Vec<String>,
    /// Its place, if it is in the text of a grammar.
    mark: Option<Mark>,
    /// The name of the file that the grammar imports.
    pub imported: Option<String>,
}

impl Fault {
    pub fn new(message: impl Display) -> Fault {
        Fault { message: message.to_string(), hints: Vec::new(), mark: None, imported: None }
    }

    pub fn of_warning(warning: &Warning, text: &str) -> Fault {
        let hints = Vec::from_iter(warning.hint().map(str::to_owned));
        Fault { hints, ..Fault::new(warning.message()) }.at(warning.file(), warning.place(), text)
    }

    pub fn in_grammar(error: GrammarError, text: &str) -> Fault {
        Fault::from(error.clone()).at(error.file(), error.place(), text)
    }

    /// A place in the grammar's own text is marked, and one in an imported file is told.
    fn at(self, file: Option<&str>, place: Option<Place>, text: &str) -> Fault {
        match (file, place) {
            (_, None) => self,
            (None, Some(place)) => Fault { mark: Some(Mark::of_word(text, place)), ..self },
            (Some(file), Some(place)) => {
                Fault { message: format!("{file}:{place}: {}", self.message), ..self }
            }
        }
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
