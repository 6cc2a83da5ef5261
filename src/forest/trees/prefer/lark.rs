//! Lark's tree: the highest sum of priorities, and then the earliest alternative.
//!
//! Lark multiplies out the groups and options of a rule, so `a? (b | c)` is four alternatives, in
//! the order `a b`, `a c`, `b`, `c`. Loops stay as they are. Once the alternative is known, the
//! children are chosen from right to left. A loop ends with its first round if it can, and else with
//! its earliest alternative. Ties that are left go by a [replay](super::replay) of Lark's parser.

use rustc_hash::FxHashMap;

use super::replay::Replay;
use super::ways::{Finder, Move, Picks, Step, Ways, acyclic_pointers};
use crate::chart::{CellId, Filled, Pointer, Site};
use crate::grammar::{Kind, NfaNode, OPEN, Program};
use crate::util::{Lists, reachable};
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
    let (moves, Some(mut state)) = first_alternative(&ways) else { return Ok(()) };
    let arrivals =
        Lists::grouped(ways.moves.len(), &Vec::from_iter(moves.iter().map(|&it| (it.to, it))));
    let is_first_round = first_rounds(&ways, &moves);
    let mut visits = vec![usize::MAX; arrivals.len()];
    for visit in 0.. {
        // The moves that can have read the child before this state.
        let mut todo = vec![state];
        let mut reads = Vec::new();
        while let Some(state) = todo.pop() {
            if std::mem::replace(&mut visits[state as usize], visit) != visit {
                for arrival in arrivals.get(state as usize) {
                    match arrival.step {
                        Some(step) => reads.push((arrival.from, step)),
                        None => todo.push(arrival.from),
                    }
                }
            }
        }
        let rank = |&(from, _): &(u32, Step)| (!is_first_round[from as usize], ways.node(from));
        let best = reads.iter().map(rank).min();
        reads.retain(|read| Some(rank(read)) == best);
        if reads.len() > 1 {
            replay.run(node, &limits.beside_more(2 * ways.bytes()))?;
        }
        let time =
            |(_, step): &(u32, Step)| step.child.map(|it| (replay.time(it), chart.span(it).start));
        let Some((from, step)) = reads.into_iter().min_by_key(time) else { break };
        picks.pointers.extend(step.pointer);
        picks.todo.extend(step.child);
        state = from;
    }
    Ok(())
}

/// By state: whether some way is there outside a loop or in its first round.
fn first_rounds(ways: &Ways<'_>, moves: &[Move]) -> Vec<bool> {
    let Program { nodes, is_in_loop, .. } = ways.program;
    let is_outside = |node: u32| node != OPEN && !is_in_loop[node as usize];
    let goes_round = |it: &Move| match nodes[ways.node(it.from) as usize] {
        // The last fork of a choice leads out of the loop too, but to a dead end.
        NfaNode::Fork(_, exit) if is_outside(exit) && !is_outside(ways.node(it.from)) => {
            !matches!(nodes[exit as usize], NfaNode::Fork(OPEN, _))
        }
        _ => false,
    };
    let forwards =
        Vec::from_iter(moves.iter().filter(|it| !goes_round(it)).map(|it| (it.from, it.to)));
    let outside = moves.iter().map(|it| it.from).filter(|&state| is_outside(ways.node(state)));
    reachable(&Lists::grouped(ways.moves.len(), &forwards), outside)
}

/// The moves that are left when each fork outside the loops takes its first side that leads to the
/// end. Also gives the last state.
fn first_alternative(ways: &Ways<'_>) -> (Vec<Move>, Option<u32>) {
    let mut kept = Vec::new();
    let mut is_seen = vec![false; ways.moves.len()];
    let mut last = None;
    let mut todo = vec![0];
    let mut at_fork = Vec::new();
    loop {
        while let Some(state) = todo.pop() {
            let node = ways.node(state) as usize;
            let moves = ways.moves.get(state as usize);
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
