//! Lark's tree: the highest sum of priorities, and then the earliest alternative.
//!
//! Lark multiplies out the groups and options of a rule, so `a? (b | c)` is four alternatives, in
//! the order `a b`, `a c`, `b`, `c`. What the priorities leave open, the [`route`](super::route) decides.

use rustc_hash::FxHashMap;

use super::replay::Replay;
use super::route;
use super::ways::{Finder, Picks, acyclic_pointers};
use crate::chart::{CellId, Filled, Pointer, Site};
use crate::grammar::Kind;
use crate::{Limits, Result};

/// The highest sum of priorities in a tree of each cell, as far as that has been needed.
pub(super) struct Priorities<'c> {
    chart: &'c Filled,
    has_any: bool,
    sums: FxHashMap<CellId, i64>,
}

impl<'c> Priorities<'c> {
    pub(super) fn new(chart: &'c Filled) -> Self {
        let data = chart.engine.tables.grammar.data();
        let has_any = data.rules.iter().any(|rule| rule.priority() != 0)
            || data.symbols().iter().any(|symbol| of_terminal(&symbol.kind) != 0);
        Priorities { chart, has_any, sums: FxHashMap::from_iter([(CellId::NOTHING, 0)]) }
    }

    /// Works out the sums of a cell and of all below it.
    fn add(&mut self, top: CellId, limits: &Limits) -> Result<()> {
        let mut todo = Vec::from_iter(self.has_any.then_some(top));
        while let Some(&cell) = todo.last() {
            limits.check_room(self.bytes() + 2 * size_of_val(&todo[..]))?;
            limits.check_cancel()?;
            let pointers = || acyclic_pointers(self.chart, cell);
            let waiting = todo.len();
            if !self.sums.contains_key(&cell) {
                let children = pointers().flat_map(|pointer| [pointer.left, pointer.right]);
                todo.extend(children.filter(|child| !self.sums.contains_key(child)));
                if todo.len() > waiting {
                    continue;
                }
                let best = pointers().map(|pointer| self.sum(pointer)).max();
                self.sums.insert(cell, best.unwrap_or(0));
            }
            todo.pop();
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        2 * self.sums.capacity() * size_of::<(CellId, i64)>()
    }

    fn sum(&self, Pointer { production, left, right }: Pointer) -> i64 {
        let tables = &self.chart.engine.tables;
        let own = match tables.rule(production) {
            Some(rule) => tables.grammar.rule_data(rule).priority(),
            None => of_terminal(&tables.grammar.symbol_data(tables.owner(production)).kind),
        };
        i64::from(own).saturating_add(self.sums[&left]).saturating_add(self.sums[&right])
    }

    fn is_best(&self, cell: CellId, pointer: Pointer) -> bool {
        !self.has_any || self.sum(pointer) == self.sums[&cell]
    }
}

fn of_terminal(kind: &Kind) -> i32 {
    if let Kind::Token(token) = kind { token.priority } else { 0 }
}

/// Picks the derivation of a node.
pub(super) fn pick(
    node: Site,
    finder: &Finder<'_>,
    priorities: &mut Priorities<'_>,
    replay: &mut Replay<'_>,
    picks: &mut Picks,
    limits: &Limits,
) -> Result<()> {
    let chart = finder.chart;
    priorities.add(node.cell, limits)?;
    let limits = &limits.beside_more(picks.bytes() + priorities.bytes());
    // An empty alternative comes last, whatever its place.
    let has_children = |pointer: Pointer| pointer.right != CellId::NOTHING;
    let needs_children = acyclic_pointers(chart, node.cell)
        .any(|it| has_children(it) && priorities.is_best(node.cell, it));
    let ways = finder.ways(&[node], limits, |cell, pointer| {
        priorities.is_best(cell, pointer) && (has_children(pointer) || !needs_children)
    })?;
    let limits = &limits.beside_more(3 * ways.bytes());
    let steps = route::steps(node, chart, &ways, replay, limits)?;
    picks.pointers.extend(steps.iter().filter_map(|step| step.pointer));
    picks.todo.extend(steps.iter().rev().filter_map(|step| step.child));
    Ok(())
}
