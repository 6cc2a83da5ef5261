//! The way through a rule that Lark takes, among those of equal priority.
//!
//! Lark takes the earliest alternative, and then chooses its children from right to left: of two
//! last children, the one that its parser [found first](super::replay). To Lark a loop is one child,
//! of a nonterminal with the rules `loop: round | loop round`. So first the loop's start is chosen,
//! like that of any child. Then its rounds are, from the last one back, each like a rule.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::replay::Replay;
use super::ways::{Move, Step, Ways};
use crate::chart::{Filled, Site};
use crate::grammar::{Loop, NfaNode, Program, Sym};
use crate::util::{Lists, narrow};
use crate::{Limits, Result};

/// From one *point* to another. A point is a node of the program at a position. Unlike a state of
/// the ways, it does not tell which children came before, and Lark's choices do not depend on that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Edge {
    from: u32,
    to: u32,
    child: Option<Site>,
}

/// Edges by one of their two points.
type Edges = FxHashMap<u32, Vec<Edge>>;

struct Router<'a, 'c> {
    node: Site,
    program: &'a Program,
    /// By the number of a loop: its nonterminal in the replay.
    helpers: &'a [Sym],
    /// Each is a node of the program and a position.
    points: IndexSet<(u32, u32), FxBuildHasher>,
    /// By point.
    arrivals: Lists<Edge>,
    replay: &'a mut Replay<'c>,
    limits: &'a Limits,
    /// The edges that have been chosen, from the last one back.
    route: Vec<Edge>,
}

/// The steps of Lark's way to a node, in order.
pub(super) fn steps(
    node: Site,
    chart: &Filled,
    ways: &Ways<'_>,
    replay: &mut Replay<'_>,
    limits: &Limits,
) -> Result<Vec<Step>> {
    let start = narrow(chart.span(node).start);
    let mut points = IndexSet::<_, FxBuildHasher>::default();
    let point_of =
        |state: u32| narrow(points.insert_full((ways.node(state), ways.position(state, start))).0);
    let point_of = Vec::from_iter((0..narrow(ways.moves.len())).map(point_of));
    let edge_of = |it: &Move| Edge {
        from: point_of[it.from as usize],
        to: point_of[it.to as usize],
        child: it.step.and_then(|step| step.child),
    };
    let edges = IndexSet::<_, FxBuildHasher>::from_iter(ways.moves.values().iter().map(edge_of));
    let is_end = |edge: &&Edge| {
        matches!(ways.program.nodes[points[edge.to as usize].0 as usize], NfaNode::Accept(_))
    };
    let Some(end) = edges.iter().find(is_end).map(|edge| edge.to) else { return Ok(Vec::new()) };
    let grammar = &chart.engine.tables.grammar;
    let symbol = chart.symbol(node.cell).expect("a node has a symbol");
    let mut router = Router {
        node,
        program: ways.program,
        helpers: match ways.program.loops.is_empty() {
            true => &[],
            false => grammar.programs().with_recursion(grammar.data()).helpers.get(symbol.index()),
        },
        arrivals: Lists::grouped(
            points.len(),
            &Vec::from_iter(edges.iter().map(|&it| (it.to, it))),
        ),
        points,
        replay,
        limits,
        route: Vec::new(),
    };
    let onward = router.edges_before(end, |_| true);
    router.choose_in(None, &onward, vec![0], end)?;

    // Each state with the index of the one before it, and the step between them.
    let mut trail = vec![(0, 0, None)];
    let mut first = 0;
    for edge in router.route.iter().rev() {
        let last_states = first..trail.len();
        first = trail.len();
        for before in last_states {
            for next in
                ways.moves.get(trail[before].0 as usize).iter().filter(|it| edge_of(it) == *edge)
            {
                if trail[first..].iter().all(|known| known.0 != next.to) {
                    trail.push((next.to, before, next.step));
                }
            }
        }
    }
    // On a cycle the ways may lack this route. The node then keeps its first derivation.
    let last = (first < trail.len()).then_some(first);
    let back = std::iter::successors(last, |&at| (at > 0).then(|| trail[at].1));
    let mut steps = Vec::from_iter(back.filter_map(|at| trail[at].2));
    steps.reverse();
    Ok(steps)
}

impl<'a> Router<'a, '_> {
    fn node_of(&self, point: u32) -> u32 {
        self.points[point as usize].0
    }

    fn position(&self, point: u32) -> u32 {
        self.points[point as usize].1
    }

    /// The edges that lead to a point, by where they begin, as far back as they are `wanted`.
    fn edges_before(&self, end: u32, wanted: impl Fn(&Edge) -> bool) -> Edges {
        let mut onward = Edges::from_iter([(end, Vec::new())]);
        let mut todo = vec![end];
        while let Some(point) = todo.pop() {
            for edge in self.arrivals.get(point as usize).iter().filter(|it| wanted(it)) {
                if !onward.contains_key(&edge.from) {
                    todo.push(edge.from);
                }
                onward.entry(edge.from).or_default().push(*edge);
            }
        }
        onward
    }

    /// Chooses a way through the rule, or through one round of a loop, and gives the one of the
    /// `starts` at which that begins. All of those lead to the `end` along `onward`.
    fn choose_in(
        &mut self,
        within: Option<usize>,
        onward: &Edges,
        starts: Vec<u32>,
        end: u32,
    ) -> Result<u32> {
        self.limits.check_cancel()?;
        let arrivals = self.first_alternative(within, onward, &starts);
        let starts = FxHashSet::from_iter(starts);
        let program = self.program;
        let mut point = end;
        // The loop that has just been passed. Its first point can also be one that it goes round to.
        let mut passed: Option<&Loop> = None;
        loop {
            let is_before = |edge: &&Edge| passed.is_none_or(|it| !it.has(self.node_of(edge.from)));
            let edges = Vec::from_iter(
                arrivals.get(&point).into_iter().flatten().filter(is_before).copied(),
            );
            let Some(edge) = self.found_first(edges)? else { return Ok(point) };
            self.route.push(edge);
            point = edge.from;
            let inner =
                program.loop_of[self.node_of(point) as usize].filter(|&it| Some(it) != within);
            passed = inner.map(|it| &program.loops[it]);
            if let Some(inner) = inner {
                point = self.choose_loop(inner, &arrivals, &starts, point)?;
            }
        }
    }

    /// Of some edges to one point, that with the child which Lark finds first.
    fn found_first(&mut self, edges: Vec<Edge>) -> Result<Option<Edge>> {
        if edges.len() > 1 {
            self.replay.run(self.node, self.limits)?;
        }
        let points = &self.points;
        let time = |edge: &Edge| {
            (edge.child.and_then(|it| self.replay.time_of(it)), points[edge.from as usize].1)
        };
        Ok(edges.into_iter().min_by_key(time))
    }

    /// Chooses where a loop begins that ends at a point, and then its rounds. It can begin at one
    /// of the `starts`, or where one of the `arrivals` enters it. Gives that point.
    fn choose_loop(
        &mut self,
        index: usize,
        arrivals: &Edges,
        starts: &FxHashSet<u32>,
        mut end: u32,
    ) -> Result<u32> {
        let own = &self.program.loops[index];
        let is_inside = |edge: &Edge| own.has(self.points[edge.from as usize].0);
        let inside = self.edges_before(end, is_inside);
        let is_entered = |point: &u32| {
            starts.contains(point)
                || arrivals.get(point).is_some_and(|edges| !edges.iter().all(is_inside))
        };
        let entries = Vec::from_iter(inside.keys().copied().filter(is_entered));
        if entries.len() > 1 {
            self.replay.run(self.node, self.limits)?;
        }
        let helper = self.helpers[own.number];
        let last = self.position(end);
        let time = |&point: &u32| {
            let first = self.points[point as usize].1;
            (self.replay.time((helper, first, last)), first)
        };
        let entry =
            entries.into_iter().min_by_key(time).expect("the way has come through the loop");
        let reached = reached_from(entry, &inside);
        loop {
            let is_in_round = |edge: &Edge| {
                own.round.contains(&self.node_of(edge.from)) && reached.contains(&edge.from)
            };
            let onward = self.edges_before(end, is_in_round);
            if onward.contains_key(&entry) {
                return self.choose_in(Some(index), &onward, vec![entry], end);
            }
            // A later round is not empty, or the rounds would never end.
            let goes_round = |edge: &&Edge| {
                self.node_of(edge.from) == own.head
                    && reached.contains(&edge.from)
                    && self.position(edge.from) < self.position(end)
            };
            let returns =
                onward.keys().flat_map(|&it| self.arrivals.get(it as usize)).filter(goes_round);
            let returns = FxHashMap::from_iter(returns.map(|&edge| (edge.to, edge)));
            let first =
                self.choose_in(Some(index), &onward, returns.keys().copied().collect(), end)?;
            self.route.push(returns[&first]);
            end = returns[&first].from;
        }
    }

    /// The edges that are left when each fork outside inner loops takes its first side that leads
    /// on, by where they end.
    fn first_alternative(&self, within: Option<usize>, onward: &Edges, starts: &[u32]) -> Edges {
        let mut kept = Edges::default();
        let mut seen = FxHashSet::default();
        let mut todo = starts.to_vec();
        let mut at_fork = Vec::new();
        loop {
            while let Some(point) = todo.pop() {
                let node = self.node_of(point) as usize;
                let edges = &onward[&point];
                match self.program.nodes[node] {
                    _ if !seen.insert(point) => {}
                    NfaNode::Fork(first, _) if self.program.loop_of[node] == within => {
                        at_fork.extend(edges.iter().map(|&it| (self.node_of(it.to) == first, it)))
                    }
                    _ => {
                        for &edge in edges {
                            kept.entry(edge.to).or_default().push(edge);
                            todo.push(edge.to);
                        }
                    }
                }
            }
            let Some(side) = at_fork.iter().map(|it| it.0).max() else { return kept };
            for (_, edge) in at_fork.drain(..).filter(|it| it.0 == side) {
                kept.entry(edge.to).or_default().push(edge);
                todo.push(edge.to);
            }
        }
    }
}

fn reached_from(start: u32, onward: &Edges) -> FxHashSet<u32> {
    let mut reached = FxHashSet::from_iter([start]);
    let mut todo = vec![start];
    while let Some(point) = todo.pop() {
        todo.extend(onward[&point].iter().map(|edge| edge.to).filter(|&to| reached.insert(to)));
    }
    reached
}
