//! A chart with back-pointers, and what each of its cells and back-pointers means.

use std::sync::{Arc, OnceLock};

use super::compile::Meaning;
use super::fill::{Engine, Goal, Outcome};
use super::scores::Scores;
use super::store::{CellId, Pointer, Store};
use crate::grammar::Rule;
use crate::input::{Lexeme, Tokens};
use crate::util::{Magnitude, narrow};
use crate::{Limits, Result};

#[derive(Debug)]
pub(crate) struct Filled {
    pub(crate) engine: Arc<Engine>,
    pub(crate) tokens: Tokens,
    pub(crate) goal: Goal,
    /// Charts that differ only in their scores share it.
    pub(crate) store: Arc<Store>,
    pub(crate) outcome: Outcome,
    pub(crate) scores: Scores,
    /// None for a chart that a fill made.
    pub(crate) rebuilt: Option<Arc<Rebuilt>>,
    /// By cell, once it is needed: whether it or one of its prefixes has several back-pointers.
    pub(crate) branching: OnceLock<Vec<bool>>,
}

/// What the grammar no longer tells once some back-pointers are gone. In a rebuilt chart of a
/// grammar with cycles, each cell's first back-pointer leads to its smallest tree.
#[derive(Debug)]
pub(crate) struct Rebuilt {
    /// By cell.
    pub(super) ranks: Vec<u32>,
    /// By cell.
    pub(super) cyclic: Vec<bool>,
    /// By cell: whether it leads to a cycle.
    pub(crate) infinite: Vec<bool>,
    /// Whether one cell of the fill may have become several.
    pub(crate) has_copies: bool,
}

impl Drop for Filled {
    fn drop(&mut self) {
        // A fill could not use a rebuilt store, whose shared cells are not the grammar's.
        if let Some(store) = Arc::get_mut(&mut self.store).filter(|_| self.rebuilt.is_none()) {
            self.engine.keep_store(std::mem::take(store), self.outcome.bytes);
        }
    }
}

impl Filled {
    /// Fills the chart of a sentence.
    pub(crate) fn new(
        engine: &Arc<Engine>,
        tokens: Tokens,
        limits: &Limits,
        goal: Goal,
    ) -> Result<Filled> {
        let filled = engine.fill(&tokens, &limits.beside_more(tokens.bytes()), goal)?;
        Ok(Filled::of_store(engine, tokens, goal, filled))
    }

    /// The chart that a fill has made of these tokens.
    pub(crate) fn of_store(
        engine: &Arc<Engine>,
        tokens: Tokens,
        goal: Goal,
        (outcome, store): (Outcome, Store),
    ) -> Filled {
        let mut chart = Filled {
            engine: Arc::clone(engine),
            tokens,
            goal,
            store: Arc::new(store),
            outcome,
            scores: Scores::default(),
            rebuilt: None,
            branching: OnceLock::new(),
        };
        if chart.tokens.is_weighted() {
            chart.scores.of_cell = chart.scores_of_edges();
        }
        chart
    }

    /// The same cells with other scores.
    pub(crate) fn with_scores(&self, scores: Scores) -> Filled {
        Filled {
            engine: Arc::clone(&self.engine),
            tokens: self.tokens.clone(),
            goal: self.goal,
            store: Arc::clone(&self.store),
            outcome: self.outcome,
            scores,
            rebuilt: self.rebuilt.clone(),
            branching: OnceLock::new(),
        }
    }

    /// The bytes that it holds, with its tokens.
    pub(crate) fn bytes(&self) -> usize {
        self.store.bytes() + self.tokens.bytes() + self.scores.bytes()
    }

    /// By cell: the logarithm of the weight that the lattice gives to a leaf.
    fn scores_of_edges(&self) -> Vec<f64> {
        let (store, tables) = (&self.store, &self.engine.tables);
        let mut scores = vec![0.0; store.len()];
        for end in 1..narrow(store.columns.len()) {
            for cell in store.column(end).map(CellId) {
                if self.is_leaf(cell) {
                    let (terminal, start) =
                        (tables.owner(store.production(cell)), store.start(cell));
                    let lexeme = Lexeme { terminal, length: end - start };
                    scores[cell] = self.tokens.weight(start as usize, lexeme).ln();
                }
            }
        }
        scores
    }

    #[inline]
    pub(crate) fn is_leaf(&self, cell: CellId) -> bool {
        self.engine.tables.state(self.store.production(cell)).is_none()
    }

    /// Whether a cell is the leaf of a nonterminal's name, in a sentential form.
    pub(crate) fn is_placeholder(&self, cell: CellId) -> bool {
        let meaning = self.engine.tables.meanings[self.store.production(cell)];
        cell != CellId::NOTHING && matches!(meaning, Meaning::Placeholder(_))
    }

    /// The name of the symbol that a cell holds, or holds a prefix of.
    pub(crate) fn owner_name(&self, cell: CellId) -> &str {
        let tables = &self.engine.tables;
        tables.grammar.symbol(tables.owner(self.store.production(cell))).name()
    }

    /// Whether a cell is its own descendant.
    #[inline(always)]
    pub(crate) fn is_cyclic(&self, cell: CellId) -> bool {
        if let Some(rebuilt) = &self.rebuilt {
            return rebuilt.cyclic[cell];
        }
        let tables = &self.engine.tables;
        cell != CellId::NOTHING && tables.ordering(self.store.production(cell)).is_cyclic
    }

    /// Over one span, a cell depends only on cells of lower rank, or of its own if it is cyclic.
    #[inline]
    pub(crate) fn rank(&self, cell: CellId) -> u32 {
        match &self.rebuilt {
            Some(rebuilt) => rebuilt.ranks[cell],
            None => self.engine.tables.ordering(self.store.production(cell)).rank,
        }
    }

    /// No tree of a cell has fewer nodes than this.
    #[inline]
    pub(crate) fn fewest_nodes(&self, cell: CellId) -> usize {
        if self.rebuilt.is_some() { 1 } else { self.engine.tables.empties.fewest_nodes(cell) }
    }

    /// Whether the grammar, the lattice or a filter has given any weight.
    #[inline]
    pub(crate) fn is_weighted(&self) -> bool {
        self.engine.tables.is_weighted || !self.scores.is_empty()
    }

    #[inline(always)]
    pub(crate) fn log_weight(&self, cell: CellId, pointer: Pointer) -> f64 {
        self.engine.tables.log_weight(pointer.production) + self.scores.of(cell, pointer)
    }

    #[inline(always)]
    pub(crate) fn weight(&self, cell: CellId, pointer: Pointer) -> Magnitude {
        let of_rule = self.engine.tables.magnitude(pointer.production);
        match self.scores.of(cell, pointer) {
            0.0 => of_rule,
            score => of_rule * Magnitude::exp(score),
        }
    }

    /// The rule that a back-pointer completes, as users see it, with the weight that applies there.
    pub(crate) fn applied_rule(&self, cell: CellId, pointer: Pointer) -> Option<Rule<'_>> {
        let tables = &self.engine.tables;
        let rule = tables.grammar.rule(tables.rule(pointer.production)?);
        let weight = match self.scores.of(cell, pointer) {
            0.0 => tables.weight(pointer.production),
            _ => self.log_weight(cell, pointer).exp(),
        };
        Some(Rule { weight_here: Some(weight), ..rule })
    }
}
