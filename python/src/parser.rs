//! A compiled grammar, for the class `Parser` and the stand-ins.

use std::sync::Arc;

use cyk_forest::Notation;
use cyk_forest::grammar::Warning;
use pyo3::prelude::*;

use crate::forest::handle::Forest;
use crate::grammar::{Grammar, named};
use crate::language::{Search, Sentences};
use crate::progress::Progress;
use crate::rejection::accepted;
use crate::runtime::{Characters, Limits, Origin, run};
use crate::sentence::{Sentence, SentenceReader, with_input};

/// What a word that no terminal matches stands for.
#[derive(FromPyObject)]
enum Unknown {
    Any(bool),
    Terminal(String),
}

#[pyclass(frozen, module = "cyk_forest._native")]
pub struct Parser {
    inner: cyk_forest::Parser,
    reader: Arc<SentenceReader>,
    notation: Notation,
    limits: Limits,
}

impl Parser {
    fn origin(&self, characters: Option<Characters>) -> Origin {
        Origin { notation: self.notation, limits: self.limits.clone(), characters }
    }
}

#[pymethods]
impl Parser {
    #[new]
    #[pyo3(signature = (grammar, limits, *, split = None, sentential = false, wildcard = None, unknown = None))]
    fn new(
        py: Python<'_>,
        grammar: &Grammar,
        limits: Limits,
        split: Option<&str>,
        sentential: bool,
        wildcard: Option<&str>,
        unknown: Option<Unknown>,
    ) -> PyResult<Parser> {
        let mut builder = cyk_forest::Parser::builder(&grammar.inner)
            .limits(limits.inner.clone())
            .split(split.map_or(Ok(grammar.inner.default_split()), named)?)
            .sentential(sentential)
            .wildcard(wildcard.unwrap_or_default());
        builder = match unknown {
            Some(Unknown::Any(true)) => builder.unknown_as_any(),
            Some(Unknown::Terminal(name)) => builder.unknown_as(name),
            _ => builder,
        };
        let inner = run(py, || builder.build())?;
        let reader = Arc::new(SentenceReader::new(inner.grammar()));
        Ok(Parser { inner, reader, notation: grammar.notation, limits })
    }

    fn warnings(&self) -> Vec<String> {
        self.inner.warnings().iter().map(Warning::to_string).collect()
    }

    fn parse(&self, py: Python<'_>, sentence: &Bound<'_, PyAny>) -> PyResult<Forest> {
        let sentence = self.reader.read(sentence)?;
        let origin = self.origin(sentence.characters());
        accepted(py, origin, || with_input!(sentence, |input| self.inner.parse(input)))
    }

    fn accepts(&self, py: Python<'_>, sentence: &Bound<'_, PyAny>) -> PyResult<bool> {
        let sentence = self.reader.read(sentence)?;
        Ok(run(py, || with_input!(sentence, |input| self.inner.recognize(input)))?.is_accepted())
    }

    fn begin(&self) -> Progress {
        Progress::new(self.inner.begin(), Arc::clone(&self.reader), self.origin(None))
    }

    fn search_ambiguity(&self, max_length: usize) -> Search {
        Search::new(self.inner.search_ambiguity().max_length(max_length), self.origin(None))
    }

    fn generate(&self, py: Python<'_>, length: Option<usize>) -> PyResult<Sentences> {
        let slice = run(py, || {
            let generator = self.inner.generator()?;
            let length = match length {
                Some(length) => length,
                // An empty language has no shortest length, and no sentence of any.
                None => generator.shortest_lengths(1)?.first().copied().unwrap_or(0),
            };
            generator.of_length(length)
        })?;
        Ok(Sentences { slice, origin: Arc::new(self.origin(None)) })
    }
}
