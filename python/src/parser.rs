//! A compiled grammar, for the class `Parser` and the stand-ins.

use std::collections::HashSet;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use cyk_forest::grammar::Warning;
use cyk_forest::repair::Repairer;
use cyk_forest::{Error, Split};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::comparison::comparison_record;
use crate::coverage::Coverage;
use crate::forest::handle::Forest;
use crate::grammar::{Grammar, named};
use crate::language::{Search, Sentences, texts};
use crate::progress::Progress;
use crate::rejection::{accepted, rejected};
use crate::repair::{TextForm, repair_record, with_options};
use crate::runtime::{Characters, Limits, Origin, Rules, call_back, generator, run, take_turns};
use crate::sentence::{Sentence, SentenceReader, with_input};
use crate::tree::{Tree, samples_by_weight};
use crate::weights::{Trained, Treebank, surprisal_record, train};

/// What a word that no terminal matches stands for.
#[derive(FromPyObject)]
enum Unknown {
    Any(bool),
    Terminal(String),
}

/// A function that is asked for some bytes, and gives at most so many.
struct Reader(Py<PyAny>);

impl io::Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = |py: Python<'_>| self.0.call1(py, (buffer.len(),))?.extract::<Vec<u8>>(py);
        // The call then stops with the function's own exception.
        let bytes = call_back(|| Python::attach(read)).ok_or(io::ErrorKind::Other)?;
        let room = buffer.get_mut(..bytes.len()).ok_or(io::ErrorKind::InvalidData)?;
        room.copy_from_slice(&bytes);
        Ok(bytes.len())
    }
}

/// The start and end of a cell, and its symbols with the logarithms of their best weights.
type TableCell = (usize, usize, Vec<(String, f64)>);

#[pyclass(frozen, weakref, module = "cyk_forest._native")]
pub struct Parser {
    inner: cyk_forest::Parser,
    /// It keeps what all repairs with the usual costs need.
    repairer: Repairer,
    split: Split,
    reader: Arc<SentenceReader>,
    rules: Arc<Rules>,
    limits: Limits,
}

impl Parser {
    fn origin(this: &Bound<'_, Self>, characters: Option<Characters>) -> Origin {
        let parser = Arc::new(this.clone().into_any().unbind());
        let Parser { rules, limits, .. } = this.get();
        Origin { parser, rules: Arc::clone(rules), limits: limits.clone(), characters }
    }
}

#[pymethods]
impl Parser {
    #[new]
    #[pyo3(signature = (grammar, limits, *, split = None, sentential = false, wildcard = None, unknown = None))]
    fn new(
        py: Python<'_>,
        grammar: &Bound<'_, Grammar>,
        limits: Limits,
        split: Option<&str>,
        sentential: bool,
        wildcard: Option<&str>,
        unknown: Option<Unknown>,
    ) -> PyResult<Parser> {
        let rules = Arc::new(Rules::new(grammar, grammar.get().notation));
        let grammar = grammar.get();
        let split = split.map_or(Ok(grammar.inner.default_split()), named)?;
        let mut builder = cyk_forest::Parser::builder(&grammar.inner)
            .limits(limits.inner.clone())
            .split(split)
            .sentential(sentential)
            .wildcard(wildcard.unwrap_or_default());
        builder = match unknown {
            Some(Unknown::Any(true)) => builder.unknown_as_any(),
            Some(Unknown::Terminal(name)) => builder.unknown_as(name),
            _ => builder,
        };
        let inner = run(py, || builder.build())?;
        let reader = Arc::new(SentenceReader::new(inner.grammar()));
        Ok(Parser { repairer: inner.repairer(), inner, split, reader, rules, limits })
    }

    fn warnings(&self) -> Vec<String> {
        self.inner.warnings().iter().map(Warning::to_string).collect()
    }

    fn parse(this: &Bound<'_, Self>, sentence: &Bound<'_, PyAny>) -> PyResult<Forest> {
        let parser = this.get();
        let sentence = parser.reader.read(sentence)?;
        let origin = Parser::origin(this, sentence.characters());
        accepted(this.py(), origin, || with_input!(sentence, |input| parser.inner.parse(input)))
    }

    fn accepts(&self, py: Python<'_>, sentence: &Bound<'_, PyAny>) -> PyResult<bool> {
        let sentence = self.reader.read(sentence)?;
        Ok(run(py, || with_input!(sentence, |input| self.inner.recognize(input)))?.is_accepted())
    }

    fn check(this: &Bound<'_, Self>, read: Py<PyAny>) -> PyResult<()> {
        let parser = &this.get().inner;
        let verdict = run(this.py(), || parser.recognize_reader(Reader(read)))?;
        match verdict.rejection() {
            Some(rejection) => {
                Err(rejected(this.py(), Parser::origin(this, None), rejection.clone()))
            }
            None => Ok(()),
        }
    }

    fn repairs(
        this: &Bound<'_, Self>,
        sentence: &Bound<'_, PyAny>,
        costs: Vec<(String, i64)>,
        effort: f64,
        lists_all: bool,
    ) -> PyResult<Vec<Py<PyAny>>> {
        let py = this.py();
        let parser = this.get();
        let repairer = with_options(parser.repairer.clone(), &parser.reader, costs, effort)?;
        let sentence = parser.reader.read(sentence)?;
        let origin = Arc::new(Parser::origin(this, sentence.characters()));
        let form = TextForm::of_sentence(&sentence, parser.split);
        let repairs = run(py, || match lists_all {
            true => with_input!(sentence, |input| repairer.all(input)),
            false => with_input!(sentence, |input| repairer.repair(input)).map(|it| vec![it]),
        })?;
        let one = |(done, repair)| {
            take_turns(py, done)?;
            repair_record(py, repair, &origin, form)
        };
        repairs.into_iter().enumerate().map(one).collect()
    }

    fn table(&self, py: Python<'_>, sentence: &Bound<'_, PyAny>) -> PyResult<Vec<TableCell>> {
        let sentence = self.reader.read(sentence)?;
        run(py, || {
            let chart = with_input!(sentence, |input| self.inner.table(input))?;
            let weights = chart.best_weights()?;
            let cells = chart.cells().map(|cell| {
                let named =
                    weights.of(&cell).map(|(symbol, weight)| (symbol.name().to_owned(), weight));
                (cell.span().start, cell.span().end, named.collect())
            });
            Ok::<_, Error>(cells.collect())
        })
    }

    /// What Lark calls the terminals.
    fn lark_names(&self) -> HashSet<&str> {
        self.inner.grammar().terminals().filter_map(|it| it.lark_name()).collect()
    }

    fn stored_tree(
        this: &Bound<'_, Self>,
        bytes: &[u8],
        characters: Option<Characters>,
    ) -> PyResult<Tree> {
        let parser = &this.get().inner;
        let tree = run(this.py(), || parser.tree_from_bytes(bytes))?;
        Ok(Tree::new(tree, &Arc::new(Parser::origin(this, characters))))
    }

    fn stored_forest(
        this: &Bound<'_, Self>,
        bytes: &[u8],
        characters: Option<Characters>,
    ) -> PyResult<Forest> {
        let parser = &this.get().inner;
        accepted(this.py(), Parser::origin(this, characters), || {
            parser.parse(parser.tokens_from_bytes(bytes)?)
        })
    }

    fn begin(this: &Bound<'_, Self>) -> Progress {
        let parser = this.get();
        Progress::new(parser.inner.begin(), Arc::clone(&parser.reader), Parser::origin(this, None))
    }

    fn search_ambiguity(this: &Bound<'_, Self>, max_length: usize) -> Search {
        let search = this.get().inner.search_ambiguity().max_length(max_length);
        Search::new(search, Parser::origin(this, None))
    }

    fn compare(
        this: &Bound<'_, Self>,
        other: &Bound<'_, Self>,
        max_length: usize,
        timeout: Option<f64>,
        trees: bool,
    ) -> PyResult<Py<PyAny>> {
        let mut comparer =
            this.get().inner.compare(&other.get().inner).max_length(max_length).trees(trees);
        if let Some(seconds) = timeout {
            let wrong = |_| PyValueError::new_err(format!("{seconds} is no number of seconds"));
            comparer = comparer.timeout(Duration::try_from_secs_f64(seconds).map_err(wrong)?);
        }
        let result = run(this.py(), || comparer.run())?;
        comparison_record(this.py(), &result, [this, other].map(|it| Parser::origin(it, None)))
    }

    fn surprisal(this: &Bound<'_, Self>, sentence: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        let parser = this.get();
        let sentence = parser.reader.read(sentence)?;
        let origin = Parser::origin(this, sentence.characters());
        let result =
            run(this.py(), || with_input!(sentence, |input| parser.inner.surprisal(input)))?;
        surprisal_record(this.py(), &result, origin)
    }

    fn train(
        this: &Bound<'_, Self>,
        sentences: Vec<Bound<'_, PyAny>>,
        rounds: usize,
        on_round: Option<Py<PyAny>>,
    ) -> PyResult<Trained> {
        let (py, parser) = (this.py(), this.get());
        let tokenize = |sentence| {
            let sentence = parser.reader.read(sentence)?;
            run(py, || with_input!(sentence, |input| parser.inner.tokenize(input)))
        };
        let sentences = sentences.iter().map(tokenize).collect::<PyResult<Vec<_>>>()?;
        train(py, (&parser.inner, Parser::origin(this, None)), &sentences, rounds, on_round)
    }

    fn evaluate(&self, py: Python<'_>, gold: &Treebank) -> PyResult<Py<PyAny>> {
        gold.evaluate(py, &self.inner, &self.limits)
    }

    fn sample(this: &Bound<'_, Self>, k: Option<usize>, seed: Option<u64>) -> PyResult<Py<PyAny>> {
        let (parser, origin) = (&this.get().inner, Arc::new(Parser::origin(this, None)));
        samples_by_weight(this.py(), (k, seed), &origin, |rng| {
            parser.generator()?.samples_by_weight(rng)
        })
    }

    fn sample_distinct(
        &self,
        py: Python<'_>,
        k: usize,
        seed: Option<u64>,
    ) -> PyResult<Vec<String>> {
        let rng = generator(py, seed)?;
        run(py, || texts(self.inner.generator()?.distinct_samples_by_weight(rng)?.take(k)))
    }

    fn coverage(&self) -> Coverage {
        let inner = cyk_forest::forest::Coverage::new(self.inner.grammar());
        Coverage { inner, rules: Arc::clone(&self.rules) }
    }

    fn generate_cover(&self, py: Python<'_>) -> PyResult<(Vec<String>, Coverage)> {
        let (sentences, inner) = run(py, || self.inner.generator()?.cover())?;
        let texts = sentences.iter().map(|tokens| tokens.text().to_owned()).collect();
        Ok((texts, Coverage { inner, rules: Arc::clone(&self.rules) }))
    }

    fn generate(
        this: &Bound<'_, Self>,
        length: Option<usize>,
        is_up_to: bool,
    ) -> PyResult<Sentences> {
        let parser = &this.get().inner;
        let slice = run(this.py(), || {
            let generator = parser.generator()?;
            let length = match length {
                Some(length) => length,
                // An empty language has no shortest length, and no sentence of any.
                None => generator.shortest_lengths(1)?.first().copied().unwrap_or(0),
            };
            if is_up_to { generator.up_to_length(length) } else { generator.of_length(length) }
        })?;
        Ok(Sentences { slice, is_up_to, origin: Arc::new(Parser::origin(this, None)) })
    }
}
