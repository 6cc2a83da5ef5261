//! What can come after the tokens that a fill has read.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::stepwise::{Filter, Stepwise};
use crate::Result;
use crate::chart::compile::Tables;
use crate::chart::fill::recurrence::Fill;
use crate::grammar::{State, Sym};
use crate::util::{Lists, narrow, reachable};

impl<const RECORD: bool> Stepwise<'_, RECORD> {
    /// Makes ready for the questions below, by filling the last column with the filter off.
    pub(crate) fn look_at_everything(&mut self) -> Result<()> {
        self.fill_last(Filter::Off)
    }

    /// Every terminal that can come next.
    pub(crate) fn expected(&self) -> Vec<Sym> {
        debug_assert_eq!(self.filter, Some(Filter::Off));
        let grammar = &self.fill.tables.grammar;
        let terminals = grammar.syms().filter(|&symbol| grammar.is_terminal(symbol));
        terminals.filter(|&terminal| self.expects(self.len(), terminal)).collect()
    }

    /// Whether the tokens so far are a sentence.
    pub(crate) fn can_end(&self) -> bool {
        debug_assert_eq!(self.filter, Some(Filter::Off));
        self.root().is_some()
    }

    /// For each of some expected terminals: one of the user's nonterminals that it begins, and that a
    /// rule is waiting for. Of two, the outer is preferred, and else the one that more rules name.
    pub(crate) fn awaited_with(&self, expected: &[Sym]) -> Vec<Option<Sym>> {
        let Tables { resolved, left_corners, first_steps, start_number, .. } = self.fill.tables;
        let grammar = &resolved.grammar;
        let nonterminals = Vec::from_iter(grammar.syms().filter(|&it| !grammar.is_terminal(it)));
        let corners = |number: u32| left_corners.get(number as usize).iter().copied();
        let mut awaited = Vec::new();
        if self.end == 0 {
            awaited.extend(corners(*start_number));
        } else {
            let records = self.fill.waiting.records(self.fill.waiting.last).iter();
            let numbers = records.filter_map(|it| nonterminals.binary_search(&it.symbol).ok());
            awaited.extend(numbers.map(narrow));
            awaited.dedup();
        }
        let is_helper = |number: &u32| {
            let symbol = nonterminals[*number as usize];
            resolved.is_tail(symbol)
                || self.fill.tables.grammar.is_lark_loop(resolved.symbol_origin(symbol))
        };
        awaited.extend(Vec::from_iter(awaited.iter().copied().filter(is_helper).flat_map(corners)));
        awaited.retain(|number| !is_helper(number));
        let inner = awaited.iter().flat_map(|&outer| corners(outer).filter(move |&it| it != outer));
        let is_inner = reachable(left_corners, inner);
        let origin = |number: u32| resolved.symbol_origin(nonterminals[number as usize]);
        let mentions = self.fill.tables.mentions();
        awaited.sort_by_key(|&it| (is_inner[it as usize], Reverse(mentions[origin(it)])));

        // By nonterminal: the first of the awaited ones that can begin with it.
        let mut outermost = vec![None; nonterminals.len()];
        for (rank, &outer) in awaited.iter().enumerate() {
            let mut todo = vec![outer];
            while let Some(number) = todo.pop() {
                if outermost[number as usize].is_none() {
                    outermost[number as usize] = Some(rank);
                    todo.extend(corners(number));
                }
            }
        }
        let of_terminal = |&terminal: &Sym| {
            let ranks = first_steps[terminal].iter().filter_map(|it| outermost[it.owner as usize]);
            Some(origin(awaited[ranks.min()?]))
        };
        expected.iter().map(of_terminal).collect()
    }

    /// The prefixes that a symbol would make if it began at a split point: their states and starts.
    pub(super) fn continuations(
        &self,
        symbol: Sym,
        split: u32,
    ) -> impl Iterator<Item = (State, u32)> {
        let Fill { waiting, column, tables, .. } = &*self.fill;
        let (records, first_steps) = waiting.users_in(self.column_at(split), symbol, tables);
        let longer = records
            .iter()
            .flat_map(|record| record.starts(&column.store).map(|start| (record.target, start)));
        longer.chain(first_steps.map(move |step| (step.target, split)))
    }

    /// Those of the expected terminals that would finish the sentence.
    ///
    /// Each leads to the rules that it would complete, and each of those to more. A terminal
    /// finishes the sentence if that way leads to the start symbol at position 0.
    pub(crate) fn finishers(&self, expected: &[Sym]) -> Result<Vec<Sym>> {
        let tables = self.fill.tables;
        let mut cells = IndexSet::<(Sym, u32), FxBuildHasher>::default();
        cells.extend(expected.iter().map(|&terminal| (terminal, self.end)));
        let mut made_from = Vec::new();
        let mut endings = FxHashMap::default();
        let mut done = 0;
        while let Some(&(symbol, split)) = cells.get_index(done) {
            let mut ends =
                |state: State| *endings.entry(state).or_insert_with(|| can_end(tables, state));
            for (state, start) in self.continuations(symbol, split).filter(|it| ends(it.0)) {
                let (whole, _) = cells.insert_full((tables.automata.owner[state], start));
                made_from.push((narrow(whole), narrow(done)));
            }
            self.limits().check_memory(size_of_val(&made_from[..]))?;
            done += 1;
        }
        let root = cells.get_index_of(&(tables.start, 0)).map(narrow);
        let is_used = reachable(&Lists::grouped(cells.len(), &made_from), root);
        Ok(expected.iter().zip(is_used).filter(|it| it.1).map(|it| *it.0).collect())
    }
}

/// Whether a rule can end at a state, perhaps after symbols that are empty.
fn can_end(tables: &Tables, state: State) -> bool {
    let mut seen = FxHashSet::from_iter([state]);
    let mut todo = vec![state];
    while let Some(state) = todo.pop() {
        if tables.automata.accept[state].is_some() {
            return true;
        }
        let later = tables.empties.skips(state).iter().map(|&(_, target)| target);
        todo.extend(later.filter(|&target| seen.insert(target)));
    }
    false
}
