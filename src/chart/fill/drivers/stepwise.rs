//! A recogniser that is given one token at a time, says what it expects, and can go back.
//!
//! A column is filled with the next token as its look-ahead, but here that token is not yet known.
//! So the last column is provisional. To ask "can a `'-'` come next?", it is filled with `'-'` as
//! its look-ahead. If the answer is no and the lexer tries something else, the column is dropped
//! and filled again. To list all that can come next, it is filled with the filter off.

use std::sync::Arc;

use super::engine::Engine;
use crate::chart::fill::chain::Chains;
use crate::chart::fill::column::{Buffers, Column};
use crate::chart::fill::recurrence::{Aids, Fill, Goal};
use crate::chart::fill::waiting::Waiting;
use crate::chart::store::Store;
use crate::grammar::Sym;
use crate::input::Lexeme;
use crate::util::{Lists, narrow};
use crate::{Limits, Result};

const IS_PAUSED: &str = "the fill is put back after each column";

/// What a [`Fill`] owns. The fill itself borrows its tables, so it is made anew for each column.
#[derive(Debug)]
struct Paused {
    store: Store,
    buffers: Buffers,
    waiting: Waiting,
    aids: Aids,
    chains: Chains,
    steps: u64,
    next_check: u64,
}

impl Paused {
    fn new(fill: Fill<'_, false>) -> Paused {
        let Fill { column, waiting, aids, chains, steps, next_check, .. } = fill;
        let Column { store, buffers, .. } = column;
        Paused { store, buffers, waiting, aids, chains, steps, next_check }
    }

    fn resume<'a>(self, engine: &'a Engine, limits: &'a Limits) -> Fill<'a, false> {
        let Paused { store, buffers, waiting, aids, chains, steps, next_check } = self;
        let tables = &engine.tables;
        let column = Column::new(tables, store, buffers);
        let mut fill = Fill::new((tables, limits), Goal::Parse, column, waiting, aids, chains);
        fill.steps = steps;
        fill.next_check = next_check;
        fill.keeps_columns = true;
        fill
    }
}

/// How the last column has been filled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LastColumn {
    NotYet,
    /// For the terminals in `ahead`.
    Filtered,
    Unfiltered,
}

#[derive(Debug)]
pub(crate) struct Stepwise {
    engine: Arc<Engine>,
    /// It is taken out while a column is filled.
    paused: Option<Paused>,
    /// By token: the terminals whose last token it is.
    leaves: Lists<Lexeme>,
    last_column: LastColumn,
    ahead: Vec<Lexeme>,
    /// The bytes of the fill, when they were last measured.
    fill_bytes: usize,
}

impl Stepwise {
    pub(crate) fn new(engine: &Arc<Engine>) -> Stepwise {
        let limits = Limits::default();
        let mut fill = engine.new_fill(Goal::Parse, &limits);
        fill.begin(0);
        Stepwise {
            engine: Arc::clone(engine),
            paused: Some(Paused::new(fill)),
            leaves: Lists::default(),
            last_column: LastColumn::NotYet,
            ahead: Vec::new(),
            fill_bytes: 0,
        }
    }

    fn paused(&self) -> &Paused {
        self.paused.as_ref().expect(IS_PAUSED)
    }

    /// The number of tokens so far.
    pub(crate) fn len(&self) -> usize {
        self.leaves.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.fill_bytes + size_of_val(self.leaves.values()) + self.len() * size_of::<u32>()
    }

    /// By token: the terminals whose last token it is.
    pub(crate) fn leaves(&self) -> &Lists<Lexeme> {
        &self.leaves
    }

    /// Adds a token, with the terminals that end with it. Each of them was given to
    /// [`look_ahead`](Self::look_ahead) at the position where it starts.
    pub(crate) fn push(&mut self, leaves: impl IntoIterator<Item = Lexeme>) {
        debug_assert_eq!(self.last_column, LastColumn::Filtered);
        self.leaves.push(leaves);
        self.last_column = LastColumn::NotYet;
    }

    /// Goes back to the first so many tokens.
    pub(crate) fn truncate(&mut self, tokens: usize) {
        self.leaves.truncate(tokens);
        self.last_column = LastColumn::NotYet;
    }

    /// Makes ready to tell whether these terminals are [expected](Self::expects) next.
    pub(crate) fn look_ahead(&mut self, lexemes: &[Lexeme], limits: &Limits) -> Result<()> {
        if self.last_column != LastColumn::Filtered || self.ahead != lexemes {
            self.ahead.clear();
            self.ahead.extend(lexemes);
            self.fill(LastColumn::Filtered, limits)?;
        }
        Ok(())
    }

    /// Makes ready for [`expected`](Self::expected) and [`can_end`](Self::can_end).
    pub(crate) fn look_at_everything(&mut self, limits: &Limits) -> Result<()> {
        self.ahead.clear();
        self.fill(LastColumn::Unfiltered, limits)
    }

    fn fill(&mut self, how: LastColumn, limits: &Limits) -> Result<()> {
        let end = narrow(self.len());
        // Column 0 has no cells, so it does not depend on what comes next.
        if end > 0 {
            self.last_column = LastColumn::NotYet;
            let mut fill = self.paused.take().expect(IS_PAUSED).resume(&self.engine, limits);
            fill.rewind(end);
            fill.column.lookahead.expect(&self.ahead);
            if how == LastColumn::Unfiltered {
                fill.column.lookahead.turn_off();
            }
            fill.column.open(end);
            for leaf in self.leaves.get(end as usize - 1) {
                fill.scan_leaf(leaf.terminal, end - leaf.length);
            }
            let completed = fill.complete(&self.ahead);
            if end.is_multiple_of(64) {
                self.fill_bytes = fill.bytes();
            }
            self.paused = Some(Paused::new(fill));
            completed?;
        }
        self.last_column = how;
        Ok(())
    }

    /// Whether a sentence can go on with a terminal at a position, where it was looked ahead for.
    pub(crate) fn expects(&self, position: usize, terminal: Sym) -> bool {
        debug_assert!(position < self.len() || self.last_column != LastColumn::NotYet);
        let (records, mut first_steps) =
            self.paused().waiting.users(narrow(position), terminal, &self.engine.tables);
        !records.is_empty() || first_steps.next().is_some()
    }

    /// Every terminal that can come next.
    pub(crate) fn expected(&self) -> Vec<Sym> {
        debug_assert_eq!(self.last_column, LastColumn::Unfiltered);
        let tables = &self.engine.tables;
        // A state with many terminals waits only for those that are looked ahead for.
        let mut is_searched = vec![false; tables.symbols as usize];
        for prefix in self.paused().buffers.prefixes.iter().filter(|_| self.len() > 0) {
            let steps = tables.searched_steps.get(prefix.state(tables).index());
            steps.iter().for_each(|step| is_searched[step.symbol] = true);
        }
        let terminals = tables.grammar.syms().filter(|&symbol| tables.grammar.is_terminal(symbol));
        terminals
            .filter(|&terminal| is_searched[terminal] || self.expects(self.len(), terminal))
            .collect()
    }

    /// Whether the tokens so far are a sentence.
    pub(crate) fn can_end(&self) -> bool {
        debug_assert_eq!(self.last_column, LastColumn::Unfiltered);
        self.engine.tables.root(&self.paused().store, narrow(self.len())).is_some()
    }
}

impl Drop for Stepwise {
    fn drop(&mut self) {
        let (Some(paused), limits) = (self.paused.take(), Limits::default()) else { return };
        let mut fill = paused.resume(&self.engine, &limits);
        // After an error the last column is unfinished, which the next sentence must not see.
        fill.column.rewind(narrow(fill.column.store.columns.len()));
        self.engine.discard(fill, 0);
    }
}
