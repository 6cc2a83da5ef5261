//! New weights from raw sentences, by the inside-outside algorithm.
//!
//! A round finds how often each rule is used in the sentences' trees, on average by weight. Those
//! counts, scaled to sum to 1 for each nonterminal, are the next weights.

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;

use crate::chart::{Engine, Tables};
use crate::grammar::{GrammarErrorKind, State};
use crate::{Error, Grammar, GrammarError, ParseError, Parser, Result, Sentence};

const DEFAULT_ROUNDS: usize = 10;
/// Each thread gets about so many sentences between two reports.
const SENTENCES_PER_THREAD: usize = 32;

impl Parser {
    /// Training of this grammar's weights, under the parser's limits. It does nothing until it is
    /// [run](Trainer::run). [`Trainer`] has an example.
    pub fn train<'a>(&self) -> Trainer<'a> {
        Trainer { parser: self.clone(), rounds: DEFAULT_ROUNDS, on_progress: Box::new(|_, _| {}) }
    }
}

/// Makes a grammar's weights fit some sentences, whose trees are not known. No round makes them less
/// likely. A grammar without weights begins with equal ones for the rules of each nonterminal.
///
/// ```
/// # use cyk_forest::Parser;
/// let parser = Parser::new(&"S -> 'a' S | 'b'".parse()?)?;
/// let training = parser.train().rounds(2).run(&["a a a b", "a", "a a a b"])?;
/// assert_eq!(training.grammar().to_string(), "%start S\nS -> 'a' S [0.75] | 'b' [0.25]\n");
/// assert!(training.log_likelihoods().is_sorted());
/// assert!(training.skipped().map(|(index, _)| index).eq([1]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Trainer<'a> {
    parser: Parser,
    rounds: usize,
    on_progress: Box<Report<'a>>,
}

type Report<'a> = dyn FnMut(&[f64], usize) + Send + 'a;

/// The result of a [`Trainer`], which has an example. Every method takes constant time.
#[derive(Clone, Debug)]
pub struct Training {
    grammar: Grammar,
    log_likelihoods: Vec<f64>,
    skipped: Vec<(usize, ParseError)>,
}

impl Training {
    /// The grammar with its new weights, and with its operators, marks and directives. A nonterminal
    /// that no sentence uses keeps the weights that it had.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// For each round: the natural logarithm of the weight that all sentences had when it began,
    /// without the skipped ones.
    pub fn log_likelihoods(&self) -> &[f64] {
        &self.log_likelihoods
    }

    /// The index of each sentence that was left out, with the reason. It is rejected, has no weight,
    /// or is past a limit.
    pub fn skipped(&self) -> impl ExactSizeIterator<Item = (usize, &ParseError)> + Clone {
        self.skipped.iter().map(|(index, reason)| (*index, reason))
    }
}

impl<'a> Trainer<'a> {
    /// How many rounds there are. By default 10.
    pub fn rounds(mut self, rounds: usize) -> Self {
        self.rounds = rounds;
        self
    }

    /// Calls `report` now and then, and after each round. It gets the log-likelihoods of the finished
    /// rounds, and the number of sentences that the next one has been through.
    pub fn on_progress(mut self, report: impl FnMut(&[f64], usize) + Send + 'a) -> Self {
        self.on_progress = Box::new(report);
        self
    }

    /// Trains on all threads of the current `rayon` pool, whose number does not change the result. A
    /// round costs a parse and the [shares](crate::Forest::shares) of each sentence.
    ///
    /// # Errors
    /// If it is cancelled, or if the weight of a sentence [diverges](Error::Diverges).
    pub fn run<S: Sentence + Sync>(mut self, sentences: &[S]) -> Result<Training, Error> {
        let mut grammar = self.parser.grammar().clone();
        if !grammar.is_weighted() {
            let equal_counts = vec![1.0; grammar.rules().len()];
            grammar = normalised(&grammar, &equal_counts);
        }
        let mut training = Training { grammar, log_likelihoods: Vec::new(), skipped: Vec::new() };
        for _ in 0..self.rounds {
            self.round(sentences, &mut training)?;
            (self.on_progress)(&training.log_likelihoods, 0);
        }
        Ok(training)
    }

    fn round<S: Sentence + Sync>(
        &mut self,
        sentences: &[S],
        training: &mut Training,
    ) -> Result<()> {
        let tables = Tables::new(&training.grammar, &self.parser.limits).map_err(stopped)?;
        // The symbols are the same, so the lexer can stay.
        let lexer = Arc::clone(&self.parser.lexer);
        let limits = self.parser.limits.without_meter();
        let parser = Parser { engine: Arc::new(Engine::new(tables)), lexer, limits };
        let tables = &parser.engine.tables;
        let threads = parser.limits.threads();

        let is_new =
            |index: &usize| training.skipped.binary_search_by_key(index, |it| it.0).is_err();
        let indices = Vec::from_iter((0..sentences.len()).filter(is_new));
        let (mut log_likelihood, mut endings) = (0.0, vec![0.0; tables.automata.len()]);
        for batch in indices.chunks(threads * SENTENCES_PER_THREAD) {
            let look_at = |&index: &usize| expected_endings(&parser, &sentences[index]);
            let results: Vec<_> = match threads {
                1 => batch.iter().map(look_at).collect(),
                _ => batch.par_iter().map(look_at).collect(),
            };
            for (&index, result) in batch.iter().zip(results) {
                match result {
                    Ok((log_total, own)) => {
                        log_likelihood += log_total;
                        own.into_iter().for_each(|(state, count)| endings[state] += count);
                    }
                    Err(ParseError::Failed(error @ (Error::Cancelled | Error::Diverges))) => {
                        return Err(error);
                    }
                    Err(reason) => training.skipped.push((index, reason)),
                }
            }
            (self.on_progress)(&training.log_likelihoods, batch[batch.len() - 1] + 1);
        }
        training.skipped.sort_by_key(|it| it.0);
        training.log_likelihoods.push(log_likelihood);
        training.grammar = normalised(&training.grammar, &uses(tables, &endings));
        Ok(())
    }
}

impl fmt::Debug for Trainer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trainer").field("rounds", &self.rounds).finish_non_exhaustive()
    }
}

/// A grammar that has been compiled before fails only at a limit, or if that is cancelled.
fn stopped(error: GrammarError) -> Error {
    match error.kind() {
        GrammarErrorKind::Limit(limit) => Error::Limit(limit),
        _ => Error::Cancelled,
    }
}

/// The logarithm of a sentence's weight, and how often a rule ends at each state.
fn expected_endings(
    parser: &Parser,
    sentence: impl Sentence,
) -> Result<(f64, Vec<(State, f64)>), ParseError> {
    let forest = parser.parse(sentence)?;
    let shares = forest.shares()?;
    match shares.log_total() {
        f64::NEG_INFINITY => Err(Error::NoWeight.into()),
        log_total => Ok((log_total, shares.expected_endings())),
    }
}

/// By rule: how often it is used. Rules that end at one state share its count by their weights.
fn uses(tables: &Tables, endings: &[f64]) -> Vec<f64> {
    let mut uses = vec![0.0; tables.grammar.rules().len()];
    for (state, &count) in (0..).map(State).zip(endings).filter(|it| *it.1 > 0.0) {
        let production = tables.completion(state);
        let Some(joint) = tables.automata.joint_rules.get(&state) else {
            tables.rule(production).into_iter().for_each(|rule| uses[rule] += count);
            continue;
        };
        for &rule in joint {
            uses[rule] += count * tables.grammar.rule(rule).weight() / tables.weight(production);
        }
    }
    uses
}

/// The grammar with counts as its weights, scaled to sum to 1 for each nonterminal that has any.
fn normalised(grammar: &Grammar, counts: &[f64]) -> Grammar {
    let mut sums = vec![0.0; grammar.symbol_count()];
    grammar.rules().for_each(|rule| sums[rule.lhs().id] += counts[rule.index()]);
    grammar.edited(|data| {
        for (rule, count) in data.rules.iter_mut().zip(counts).filter(|it| sums[it.0.lhs] > 0.0) {
            rule.weight = Some(count / sums[rule.lhs]);
        }
    })
}
