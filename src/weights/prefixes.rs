//! The weight of all sentences that begin with some tokens.
//!
//! The *demand* for a symbol at a position is the total weight of all that can stand around it there:
//! the tokens so far before it, and any tokens after it. So the demand for a terminal is the weight of
//! all sentences that go on with it.
//!
//! Demand flows from left to right. Take the prefix `NP •` of `S -> NP VP` over `0..2`. It gives `VP` at
//! 2 the demand for `S` at 0, times the weight of its own trees, times that of all ways to finish the
//! rule after `VP`. Each nonterminal then hands its demand on to what its rules begin with. With left
//! recursion that never ends, so it is a system of equations, which is the same at every position.

use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::chart::{CellId, Chart, Meaning, Tables, Totals};
use crate::grammar::{State, Sym};
use crate::util::{Magnitude, narrow};
use crate::{Limits, Result};

/// Goes through the columns of a chart.
pub(crate) struct Prefixes<'c, I> {
    chart: &'c Chart,
    tables: &'c Tables,
    totals: &'c Totals,
    /// The total weight of each cell's trees.
    inside: I,
    /// By position so far, and by the number of a nonterminal.
    demands: Vec<Vec<Magnitude>>,
    /// At the last position: the demand for terminals that do not begin a rule.
    awaited: FxHashMap<Sym, Magnitude>,
    /// By state: a sum over its prefixes in one column. All are zero in between.
    arrived: Vec<Magnitude>,
    limits: Limits,
}

impl Chart {
    /// # Errors
    /// If the weight of all sentences diverges.
    pub(crate) fn prefixes(&self) -> Result<Prefixes<'_, impl Index<CellId, Output = Magnitude>>> {
        let engine = &*self.filled.engine;
        let (tables, inside) = (&engine.tables, self.inside()?);
        let totals = match engine.totals.get() {
            Some(known) => known,
            None => {
                let made = Totals::new(tables, |cell| inside[cell], &self.limits)?;
                engine.totals.get_or_init(|| made)
            }
        };
        Ok(Prefixes {
            chart: self,
            tables,
            totals,
            inside,
            demands: Vec::new(),
            awaited: FxHashMap::default(),
            arrived: vec![Magnitude::ZERO; tables.automata.len()],
            limits: self.limits.clone(),
        })
    }
}

impl<I: Index<CellId, Output = Magnitude>> Prefixes<'_, I> {
    /// The weight of all sentences.
    pub(crate) fn language(&self) -> Magnitude {
        self.totals.language
    }

    /// The weight of the chart's tokens as a whole sentence.
    pub(crate) fn sentence(&self) -> Magnitude {
        self.chart.filled.outcome.root.map_or(Magnitude::ZERO, |root| self.inside[root])
    }

    /// Goes to the next position, which at first is 0. There is none past the chart's last column.
    pub(crate) fn advance(&mut self) -> Result<Option<usize>> {
        let (tables, totals, position) = (self.tables, self.totals, self.demands.len());
        if position > self.chart.filled.store.last_column() as usize {
            return Ok(None);
        }
        let mut demands = vec![Magnitude::ZERO; tables.left_corners.len()];
        self.limits.take(size_of_val(&demands[..]))?;
        self.awaited.clear();
        if position == 0 {
            demands[tables.start_number as usize] = Magnitude::ONE;
        } else {
            for state in self.arrive(position) {
                let before = std::mem::take(&mut self.arrived[state]).normal();
                for edge in tables.automata.edges(state) {
                    let demand = match totals.numbers[edge.symbol] {
                        Some(number) => &mut demands[number],
                        None => self.awaited.entry(edge.symbol).or_default(),
                    };
                    *demand += before * totals.rests[edge.target];
                }
            }
        }
        self.demands.push(totals.left_corners.solve_numbers(demands)?);
        Ok(Some(position))
    }

    /// Sums up the prefixes that end at a position, and gives the states that they are in.
    fn arrive(&mut self, position: usize) -> Vec<State> {
        let (store, tables) = (&self.chart.filled.store, self.tables);
        let mut states = Vec::new();
        for cell in store.column(narrow(position)).map(CellId) {
            let production = store.production(cell);
            let Meaning::Prefix = tables.meanings[production] else { continue };
            let Some(state) = tables.state(production) else { continue };
            let Some(owner) = self.totals.numbers[tables.automata.owner[state]] else { continue };
            let weight = self.demands[store.start(cell) as usize][owner] * self.inside[cell];
            if self.arrived[state].is_zero() && !weight.is_zero() {
                states.push(state);
            }
            self.arrived[state] += weight;
        }
        states
    }

    /// The demand for a terminal at the last position, if the chart has looked ahead for it there.
    pub(crate) fn demand(&self, terminal: Sym) -> Magnitude {
        let demands = &self.demands[self.demands.len() - 1];
        let mut sum = self.awaited.get(&terminal).copied().unwrap_or_default();
        for step in &self.tables.first_steps[terminal] {
            let around = self.inside[step.left] * self.totals.rests[step.target];
            sum += demands[step.owner as usize] * around;
        }
        sum.normal()
    }
}
