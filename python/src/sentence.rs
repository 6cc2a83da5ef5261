//! What Python gives a parser as one sentence.

use std::sync::OnceLock;

use cyk_forest::grammar::TerminalId;
use cyk_forest::{Grammar, Lattice};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyString};
use rustc_hash::FxHashMap;

use crate::runtime::{Characters, class, take_turns};

pub enum Sentence {
    Text(String),
    Bytes(Vec<u8>),
    Words(Vec<String>),
    Terminals(Vec<TerminalId>),
    Lattice(Lattice, Characters),
}

/// Evaluates an expression with a name for whichever of the library's forms a sentence has.
macro_rules! with_input {
    ($sentence:expr, |$input:ident| $body:expr) => {
        match $sentence {
            Sentence::Text($input) => $body,
            Sentence::Bytes($input) => $body,
            Sentence::Words($input) => $body,
            Sentence::Terminals($input) => $body,
            Sentence::Lattice($input, _) => $body,
        }
    };
}
pub(crate) use with_input;

impl Sentence {
    pub fn characters(&self) -> Option<Characters> {
        match self {
            Sentence::Text(text) => Some(Characters::of(text)),
            Sentence::Bytes(_) => Some(Characters::default()),
            Sentence::Lattice(_, characters) => Some(characters.clone()),
            Sentence::Words(_) | Sentence::Terminals(_) => None,
        }
    }
}

/// Reads the sentences of one grammar.
pub struct SentenceReader {
    grammar: Grammar,
    by_name: OnceLock<FxHashMap<String, TerminalId>>,
}

impl SentenceReader {
    pub fn new(grammar: &Grammar) -> SentenceReader {
        SentenceReader { grammar: grammar.clone(), by_name: OnceLock::new() }
    }

    pub fn read(&self, given: &Bound<'_, PyAny>) -> PyResult<Sentence> {
        let py = given.py();
        if let Ok(text) = given.cast::<PyString>() {
            return Ok(Sentence::Text(text.to_str()?.to_owned()));
        } else if given.is_instance_of::<PyBytes>() || given.is_instance_of::<PyByteArray>() {
            return Ok(Sentence::Bytes(given.extract()?));
        } else if given.is_instance(&class(py, "Lattice")?)? {
            return self.lattice(given);
        }
        let wrong = |what: &str, found: &Bound<'_, PyAny>| match found.get_type().name() {
            Ok(name) => PyTypeError::new_err(format!("{what}, not `{name}`")),
            Err(error) => error,
        };
        let tokens = given.try_iter().map_err(|_| {
            wrong("a sentence is a str, bytes, a list of tokens or a Lattice", given)
        })?;
        let (mut words, mut terminals, terminal) = (Vec::new(), Vec::new(), class(py, "Terminal")?);
        for (done, token) in tokens.enumerate() {
            take_turns(py, done)?;
            let token = token?;
            match token.cast::<PyString>() {
                Ok(word) if terminals.is_empty() => words.push(word.to_str()?.to_owned()),
                Err(_) if words.is_empty() && token.is_instance(&terminal)? => {
                    terminals.push(self.terminal(token.getattr(intern!(py, "name"))?.extract()?)?)
                }
                _ => return Err(wrong("tokens must be all str or all Terminal", &token)),
            }
        }
        Ok(if terminals.is_empty() {
            Sentence::Words(words)
        } else {
            Sentence::Terminals(terminals)
        })
    }

    fn lattice(&self, given: &Bound<'_, PyAny>) -> PyResult<Sentence> {
        let text: String = given.getattr("text")?.extract()?;
        let bytes = Vec::from_iter(text.char_indices().map(|it| it.0).chain([text.len()]));
        let (characters, mut lattice) = (Characters::of(&text), Lattice::new(text));
        for (start, end) in given.getattr("offsets")?.extract::<Vec<(usize, usize)>>()? {
            let outside = || PyValueError::new_err(format!("({start}, {end}) is not in the text"));
            let (start, end) = bytes.get(start).zip(bytes.get(end)).ok_or_else(outside)?;
            lattice.token(*start..*end);
        }
        for (name, start, end, weight) in
            given.getattr("edges")?.extract::<Vec<(String, usize, usize, f64)>>()?
        {
            lattice.edge(start..end, self.terminal(&name)?, weight);
        }
        Ok(Sentence::Lattice(lattice, characters))
    }

    pub fn terminal(&self, name: &str) -> PyResult<TerminalId> {
        // A short sentence should not wait for the table of a large vocabulary.
        let own = self.grammar.terminal(name).filter(|it| it.lark_name().is_none());
        let by_table = || self.by_name.get_or_init(|| self.names()).get(name).copied();
        let found = own.and_then(|it| it.terminal_id()).or_else(by_table);
        found.ok_or_else(|| PyValueError::new_err(format!("the grammar has no terminal {name:?}")))
    }

    /// Lark's names go first, because only they tell the string `"A"` from the terminal `A`. Those
    /// of messages go last, because they are also the names of nonterminals.
    fn names(&self) -> FxHashMap<String, TerminalId> {
        let terminals = self.grammar.terminals();
        let by_lark = terminals.clone().filter_map(|it| Some((it.lark_name()?, it)));
        let own =
            terminals.clone().filter_map(|it| Some((it.name(), self.grammar.terminal(it.name())?)));
        let common = terminals.map(|it| (it.common_name(), it));
        let mut names = FxHashMap::default();
        for (name, terminal) in by_lark.chain(own).chain(common) {
            if let Some(id) = terminal.terminal_id() {
                names.entry(name.to_owned()).or_insert(id);
            }
        }
        names
    }
}
