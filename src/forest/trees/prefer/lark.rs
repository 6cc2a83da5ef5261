//! Lark's tree: the highest sum of priorities, and then the earliest alternative.
//!
//! Lark multiplies out the groups and options of a rule, so `a? (b | c)` is four alternatives, in
//! the order `a b`, `a c`, `b`, `c`. Loops stay as they are. Once the alternative is known, the
//! children are chosen from right to left.

use rustc_hash::FxHashMap;

use super::ways::{Move, Picks, Programs, Step, Ways, acyclic_pointers};
use crate::chart::{CellId, Filled, Pointer, Site};
use crate::error::Error;
use crate::grammar::nfa::NfaNode;
use crate::grammar::symbol::Kind;
use crate::limits::Limits;
use crate::util::index::Lists;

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
    fn add(&mut self, top: CellId, limits: &Limits) -> Result<(), Error> {
        let mut todo = Vec::from_iter(self.has_any.then_some(top));
        while let Some(&cell) = todo.last() {
            limits.check_cancel()?;
            let (pointers, waiting) = (|| acyclic_pointers(self.chart, cell), todo.len());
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
    programs: &mut Programs<'_>,
    priorities: &mut Priorities<'_>,
    picks: &mut Picks,
) -> Result<(), Error> {
    let chart = programs.chart;
    priorities.add(node.cell, programs.limits)?;
    // An empty alternative comes last, whatever its place.
    let has_children = |pointer: Pointer| pointer.right != CellId::NOTHING;
    let needs_children = acyclic_pointers(chart, node.cell)
        .any(|it| has_children(it) && priorities.is_best(node.cell, it));
    let ways = programs.ways(&[node], |cell, pointer| {
        priorities.is_best(cell, pointer) && (has_children(pointer) || !needs_children)
    })?;
    let (moves, Some(mut state)) = first_alternative(&ways) else { return Ok(()) };
    let arrivals =
        Lists::grouped(ways.moves.len(), &Vec::from_iter(moves.iter().map(|&it| (it.to, it))));
    let mut rounds = vec![usize::MAX; arrivals.len()];
    for round in 0.. {
        // The moves that can have read the child before this state.
        let (mut todo, mut last_reads) = (vec![state], Vec::new());
        while let Some(state) = todo.pop() {
            if std::mem::replace(&mut rounds[state as usize], round) != round {
                for arrival in arrivals.get(state as usize) {
                    match arrival.step {
                        Some(step) => last_reads.push((arrival.from, step)),
                        None => todo.push(arrival.from),
                    }
                }
            }
        }
        let rank = |&(from, step): &(u32, Step)| {
            let span = step.child.map(|child| chart.span(child)).unwrap_or_default();
            (span.is_empty(), ways.node(from), std::cmp::Reverse(span.start))
        };
        let Some((from, step)) = last_reads.into_iter().min_by_key(rank) else { break };
        picks.pointers.extend(step.pointer);
        picks.todo.extend(step.child);
        state = from;
    }
    Ok(())
}

/// The moves that are left when each fork outside the loops takes its first side that leads to the
/// end. Also gives the last state.
fn first_alternative(ways: &Ways) -> (Vec<Move>, Option<u32>) {
    let (mut kept, mut is_seen, mut last) = (Vec::new(), vec![false; ways.moves.len()], None);
    let (mut todo, mut at_fork) = (vec![0], Vec::new());
    loop {
        while let Some(state) = todo.pop() {
            let (node, moves) = (ways.node(state) as usize, ways.moves.get(state as usize));
            match ways.program.nodes[node] {
                _ if std::mem::replace(&mut is_seen[state as usize], true) => {}
                NfaNode::Accept(_) => last = Some(state),
                NfaNode::Fork(first, _) if !ways.program.is_in_loop[node] => {
                    at_fork.extend(moves.iter().map(|&it| (ways.node(it.to) == first, it)))
                }
                _ => {
                    kept.extend(moves);
                    todo.extend(moves.iter().map(|it| it.to));
                }
            }
        }
        let Some(side) = at_fork.iter().map(|it| it.0).max() else { return (kept, last) };
        for (_, taken) in at_fork.drain(..).filter(|it| it.0 == side) {
            kept.push(taken);
            todo.push(taken.to);
        }
    }
}
