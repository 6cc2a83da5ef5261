//! Going through tokens that are known beforehand, and handing on the chart of a whole sentence.

use std::ops::Range;

use super::engine::{Engine, Outcome};
use super::open_leaves::OpenLeaves;
use super::stepwise::{Filter, Stepwise};
use crate::chart::fill::chain::Links;
use crate::chart::fill::memo::Kind;
use crate::chart::store::{CellId, Store};
use crate::input::Lexeme;
use crate::util::{Lists, narrow};
use crate::{Limits, Result, Tokens};

/// The limits are checked after so many tokens.
const RUN: usize = 1 << 10;

impl<'a, const RECORD: bool> Stepwise<'a, RECORD> {
    /// A fill that is to read just these tokens.
    pub(crate) fn for_tokens(engine: &'a Engine, tokens: &Tokens, limits: Limits) -> Self {
        let mut chart = Stepwise::new(engine, tokens.len().max(1), limits);
        if tokens.is_weighted() {
            chart.weigh_leaves();
        }
        chart
    }

    /// Reads tokens as far as it can, and says whether they are a sentence.
    pub(crate) fn read_sentence(&mut self, tokens: &Tokens) -> Result<bool> {
        let is_read = self.read(tokens)?;
        self.end_if(is_read)
    }

    /// Ends the input if all of it `is_read`, and says whether it is a sentence.
    pub(crate) fn end_if(&mut self, is_read: bool) -> Result<bool> {
        if is_read {
            self.fill_last(Filter::End)?;
        }
        self.fill.check()?;
        Ok(is_read && self.root().is_some())
    }

    /// Reads tokens as far as it can, and says whether it came to their end.
    pub(crate) fn read(&mut self, tokens: &Tokens) -> Result<bool> {
        let kinds = Vec::from_iter(tokens.lists().map(|list| self.kind(list)));
        let mut leaves = OpenLeaves::default();
        for first in (0..tokens.len()).step_by(RUN) {
            let mut run = first..tokens.len().min(first + RUN);
            while let Some(unknown) = self.take_all_known(&mut run, tokens, &kinds) {
                if !self.read_one(tokens.lexemes(unknown), &mut leaves)? {
                    return Ok(false);
                }
            }
            self.tidy()?;
        }
        Ok(true)
    }

    /// Takes a run of tokens up to the first that the memo does not know, and returns that one.
    #[inline(never)]
    fn take_all_known(
        &mut self,
        run: &mut Range<usize>,
        tokens: &Tokens,
        kinds: &[Kind],
    ) -> Option<usize> {
        run.find(|&position| !self.take_known(kinds[tokens.list_number(position)]))
    }

    /// Reads tokens that are known to be of use, given the lexemes that begin at each. The leaves
    /// that end before them reach to their end too, if they `stretch`.
    pub(crate) fn read_lattice(&mut self, lattice: &Lists<Lexeme>, stretch: bool) -> Result<()> {
        let mut leaves = OpenLeaves::default();
        for leaf in if stretch { self.last_leaves() } else { Vec::new() } {
            let length = leaf.length + narrow(lattice.len());
            leaves.add(self.len() - leaf.length as usize, Lexeme { length, ..leaf });
        }
        for lexemes in lattice.iter() {
            let is_taken = self.read_one(lexemes, &mut leaves)?;
            debug_assert!(is_taken);
        }
        Ok(())
    }

    fn read_one(&mut self, lexemes: &[Lexeme], leaves: &mut OpenLeaves) -> Result<bool> {
        if !self.look_ahead(lexemes)? && leaves.is_empty() {
            return Ok(false);
        }
        let of_use =
            lexemes.iter().filter(|it| it.length == 1 || self.expects(self.len(), it.terminal));
        leaves.pass(self.len(), of_use.copied());
        self.push(&leaves.ending, !leaves.is_empty());
        Ok(true)
    }

    /// The cell of the start symbol over all tokens, if the last column has it.
    pub(super) fn root(&self) -> Option<CellId> {
        self.fill.tables.root(&self.fill.column.store, self.end)
    }
}

impl Stepwise<'_, true> {
    /// The chart of the tokens that it has read.
    pub(crate) fn into_store(mut self, tokens: &Tokens) -> Result<(Outcome, Store)> {
        let root = self.root().filter(|_| self.filter == Some(Filter::End));
        let fill = &mut *self.fill;
        if let Some(root) = root.filter(|_| !fill.chains.taken.is_empty()) {
            let store = &fill.column.store;
            let links = Links { tables: fill.tables, waiting: &fill.waiting, store, last_root: 0 };
            let mut needed = fill.chains.under(root, links);
            if !needed.is_empty() {
                // The parse has used shortcuts, so it is filled again with those written out.
                needed.extend(fill.chains.needed.drain());
                let limits = fill.limits.beside_more(fill.beside);
                let engine = self.engine;
                drop(self);
                let mut again = Stepwise::for_tokens(engine, tokens, limits);
                again.fill.chains.needed = needed;
                again.read_sentence(tokens)?;
                return again.into_store(tokens);
            }
        }
        self.put_memo_back();
        Ok(self.engine.hand_on(&mut self.fill, root))
    }
}
