//! Back-pointers in the user's terms: a whole rule with all its children, not a prefix and one more.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::fill::Filled;
use super::store::{CellId, Pointer};
use crate::grammar::Rule;
use crate::grammar::automaton::State;
use crate::grammar::rule::RuleId;
use crate::grammar::symbol::Sym;

/// A cell and the position at which it ends. A shared cell is used at many positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    pub(crate) cell: CellId,
    pub(crate) end: u32,
}

impl Filled {
    pub(crate) fn span(&self, site: Site) -> Range<usize> {
        self.store.start_before(site.cell, site.end) as usize..site.end as usize
    }

    /// The user's symbol in a cell; none if it holds a prefix.
    pub(crate) fn symbol(&self, cell: CellId) -> Option<Sym> {
        (cell != CellId::NOTHING).then(|| self.engine.tables.symbol(self.store.production(cell)))?
    }

    /// Whether a cell is its own descendant.
    #[inline]
    pub(crate) fn is_cyclic(&self, cell: CellId) -> bool {
        let tables = &self.engine.tables;
        cell != CellId::NOTHING && tables.is_cyclic(tables.label(self.store.production(cell)))
    }

    /// Over one span, a cell depends only on cells of lower rank, or of its own if it is cyclic.
    #[inline]
    pub(crate) fn rank(&self, cell: CellId) -> u32 {
        self.engine.tables.rank(self.engine.tables.label(self.store.production(cell)))
    }

    /// The terminals that the last token is in some tree of the sentence.
    pub(crate) fn last_terminals(&self) -> Vec<Sym> {
        let (mut seen, mut todo) = (FxHashSet::default(), Vec::from_iter(self.outcome.root));
        let mut terminals = Vec::new();
        while let Some(cell) = todo.pop() {
            if self.store.is_atom(cell) {
                terminals.extend(self.symbol(cell));
                continue;
            }
            self.store.for_each_pointer(cell, |Pointer { left, right, .. }| {
                let last = if self.store.is_empty(right) { left } else { right };
                todo.extend(seen.insert(last).then_some(last));
            });
        }
        terminals
    }

    /// The left and the right child of a back-pointer of a cell that ends at `end`.
    #[inline]
    pub(crate) fn children(&self, pointer: Pointer, end: u32) -> [Site; 2] {
        let split = self.store.start_before(pointer.right, end);
        [Site { cell: pointer.left, end: split }, Site { cell: pointer.right, end }]
    }
}

/// Whether `pointer` begins an *idle round*: one turn of a repeat in which every child is empty.
/// With `S -> A*` and an `A` that can be empty, such rounds could be added without end, so listed
/// trees leave them out. `later` holds the steps of the rule after `pointer`, the last one first.
pub(crate) fn is_idle_round(chart: &Filled, pointer: Pointer, later: &[Pointer]) -> bool {
    let (tables, store) = (&chart.engine.tables, &chart.store);
    let is_empty_step =
        |step: &Pointer| step.right != CellId::NOTHING && store.is_empty(step.right);
    if !tables.has_cycles || !is_empty_step(&pointer) {
        return false;
    }
    let automata = &tables.automata;
    let target = |step: Pointer| tables.state(step.production).expect("a step has a target");
    let source = match pointer.left {
        CellId::NOTHING => automata.start[automata.owner[target(pointer)]],
        left => tables.state(store.production(left)),
    };
    let take = |state: State, step: Pointer| {
        let symbol = Sym(tables.label(store.production(step.right)).0);
        let edges = automata.edges(state);
        edges.binary_search_by_key(&symbol, |edge| edge.symbol).ok().map(|at| edges[at].target)
    };
    let run = [pointer].into_iter().chain(later.iter().rev().copied().take_while(is_empty_step));
    // The steps are a round if they could as well be left out, and can be taken again and again.
    run.clone().zip(1..).any(|(last, length)| {
        source.is_some_and(|source| automata.covers(source, target(last)))
            && run.clone().take(length).try_fold(target(last), take) == Some(target(last))
    })
}

/// Each way to choose the children of a nonterminal's cell, as a rule and those children.
#[derive(Clone, Debug)]
pub(crate) struct Branches<'c> {
    chart: &'c Filled,
    /// The only rule wanted, if not all are.
    rule: Option<RuleId>,
    /// The steps chosen so far, the rule's last one first.
    steps: Vec<Pointer>,
    /// For each step and perhaps one more: its cell, and the cursor at which to go on.
    cursors: Vec<(Site, u32)>,
}

impl<'c> Branches<'c> {
    pub(crate) fn new(chart: &'c Filled, site: Site, rule: Option<RuleId>) -> Self {
        Branches { chart, rule, steps: Vec::new(), cursors: vec![(site, 0)] }
    }
}

impl<'c> Iterator for Branches<'c> {
    type Item = (Rule<'c>, Vec<Site>);

    fn next(&mut self) -> Option<Self::Item> {
        let chart = self.chart;
        loop {
            self.steps.truncate(self.cursors.len().checked_sub(1)?);
            let (site, cursor) = self.cursors.pop()?;
            let wanted = self.rule.filter(|_| self.steps.is_empty());
            let fits = |&(_, step): &(u32, Pointer)| {
                (wanted.is_none() || wanted == chart.engine.tables.rule(step.production))
                    && !is_idle_round(chart, step, &self.steps)
            };
            let Some((cursor, step)) = chart.store.pointers(site.cell, cursor).find(fits) else {
                continue;
            };
            self.cursors.push((site, cursor + 1));
            self.steps.push(step);
            if step.left != CellId::NOTHING {
                self.cursors.push((chart.children(step, site.end)[0], 0));
                continue;
            }
            let ends = self.cursors.iter().map(|(site, _)| site.end);
            let children =
                self.steps.iter().zip(ends).map(|(step, end)| Site { cell: step.right, end });
            let children = children.rev().filter(|child| child.cell != CellId::NOTHING).collect();
            return Some((chart.engine.tables.applied_rule(self.steps[0].production)?, children));
        }
    }
}
