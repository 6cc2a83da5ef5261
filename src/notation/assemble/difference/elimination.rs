//! From an automaton to a regular expression, by removing one state after another.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use typed_arena::Arena;

use super::dfa::Dfa;
use crate::Limits;
use crate::grammar::{Draft, Op, Place, Result};
use crate::notation::assemble::STAR;
use crate::util::narrow;

const EMPTY: Op = Op::Sequence(0);

/// A syntax tree. Many edges share their subtrees, which an arena frees without recursion.
struct Subexpression<'a> {
    op: Op,
    operands: [Option<&'a Subexpression<'a>>; 2],
    /// Its nodes, a shared one as often as it occurs.
    size: usize,
}

/// An automaton whose edges read whole expressions.
struct ExpressionGraph<'a> {
    arena: &'a Arena<Subexpression<'a>>,
    edges: Vec<BTreeMap<usize, &'a Subexpression<'a>>>,
    sources: Vec<BTreeSet<usize>>,
}

/// An operand for what the automaton accepts. As the automaton is deterministic, a text is read
/// by one sequence of classes only.
pub(crate) fn expression(
    dfa: &Dfa,
    draft: &mut Draft,
    limits: &mut Limits,
    place: Option<Place>,
) -> Result<Vec<Op>> {
    let arena = Arena::new();
    let (entry, exit) = (dfa.edges.len(), dfa.edges.len() + 1);
    let (edges, sources) = (vec![BTreeMap::new(); exit + 1], vec![BTreeSet::new(); exit + 1]);
    let mut graph = ExpressionGraph { arena: &arena, edges, sources };
    graph.connect(entry, 0, graph.term(EMPTY, [None, None]));
    for (state, edges) in dfa.edges.iter().enumerate() {
        let reads = edges.iter().map(|(target, ranges)| (*target, draft.class(ranges, place)));
        for (target, op) in reads.chain(dfa.accepts[state].then_some((exit, EMPTY))) {
            graph.connect(state, target, graph.term(op, [None, None]));
        }
    }
    // The state with the fewest paths through it goes first, and of those the last.
    let mut queue: BinaryHeap<_> = (0..entry).map(|at| (Reverse(graph.paths(at)), at)).collect();
    while let Some((Reverse(expected), state)) = queue.pop() {
        let paths = graph.paths(state);
        if paths > expected {
            queue.push((Reverse(paths), state));
        } else {
            limits.spend(paths)?;
            graph.remove(state);
        }
    }
    let Some(whole) = graph.edges[entry].get(&exit) else { return Ok(vec![Op::Choice(0)]) };
    limits.spend(whole.size)?;
    Ok(postfix(whole))
}

impl<'a> ExpressionGraph<'a> {
    fn term(&self, op: Op, operands: [Option<&'a Subexpression<'a>>; 2]) -> &'a Subexpression<'a> {
        let size = operands.iter().flatten().fold(1, |sum, part| part.size.saturating_add(sum));
        self.arena.alloc(Subexpression { op, operands, size })
    }

    fn sequence(
        &self,
        first: &'a Subexpression<'a>,
        second: &'a Subexpression<'a>,
    ) -> &'a Subexpression<'a> {
        match (first.op, second.op) {
            (EMPTY, _) => second,
            (_, EMPTY) => first,
            _ => self.term(Op::Sequence(2), [Some(first), Some(second)]),
        }
    }

    /// Adds an edge, as an alternative to any that is there.
    fn connect(&mut self, from: usize, to: usize, term: &'a Subexpression<'a>) {
        let optional = Op::Repeat { min: 0, max: Some(1) };
        let joined = match self.edges[from].get(&to) {
            None => term,
            Some(known) if known.op == EMPTY => self.term(optional, [Some(term), None]),
            Some(known) if term.op == EMPTY => self.term(optional, [Some(known), None]),
            Some(known) => self.term(Op::Choice(2), [Some(known), Some(term)]),
        };
        self.edges[from].insert(to, joined);
        self.sources[to].insert(from);
    }

    fn paths(&self, state: usize) -> usize {
        let looped = usize::from(self.sources[state].contains(&state));
        (self.sources[state].len() - looped) * (self.edges[state].len() - looped)
    }

    /// Leads each path through a state past it.
    fn remove(&mut self, state: usize) {
        let mut leaving = std::mem::take(&mut self.edges[state]);
        leaving.keys().for_each(|&to| _ = self.sources[to].remove(&state));
        let round = leaving.remove(&state).map(|once| self.term(STAR, [Some(once), None]));
        for from in std::mem::take(&mut self.sources[state]) {
            let arriving = self.edges[from].remove(&state).expect("a source has an edge");
            let arrived = round.map_or(arriving, |round| self.sequence(arriving, round));
            for (&to, &onward) in &leaving {
                self.connect(from, to, self.sequence(arrived, onward));
            }
        }
    }
}

/// The tree's operations, with a choice of choices as one choice.
fn postfix(whole: &Subexpression<'_>) -> Vec<Op> {
    // Each node before its operands, the last of them first, is postfix order backwards.
    let mut ops = Vec::new();
    // A term, and the index of the choice that it is an operand of.
    let mut todo: Vec<(&Subexpression<'_>, Option<usize>)> = vec![(whole, None)];
    while let Some((term, parent)) = todo.pop() {
        let is_choice = term.op == Op::Choice(2);
        match parent.filter(|_| is_choice) {
            Some(outer) => ops[outer] = Op::Choice(narrow(Op::arity(ops[outer]) + 1)),
            None => ops.push(term.op),
        }
        let choice = is_choice.then(|| parent.unwrap_or(ops.len() - 1));
        todo.extend(term.operands.iter().flatten().map(|&operand| (operand, choice)));
    }
    ops.reverse();
    ops
}
