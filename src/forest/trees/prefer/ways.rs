//! All ways in which the rules of a nonterminal, as they were written, match some of its nodes.
//!
//! The back-pointers under those nodes form a graph. Its *stops* are the cells, and each *step* reads
//! one child. The rules form a [`Program`]. A *state* here is a node
//! of that program at a stop, and a way is a path of states from the beginning to a whole node.
//! Where the program reads operators in a loop, a step leads on from each left operand.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::chart::{CellId, Filled, Pointer, Site, stays_on_cycle};
use crate::grammar::{NfaNode, OPEN, OPERAND, Program, RuleId, Sym, end_of};
use crate::util::{Lists, narrow, reachable};
use crate::{Limits, Result};

/// What has been decided so far.
#[derive(Debug)]
pub(super) struct Picks {
    pub(super) pointers: FxHashMap<Site, Pointer>,
    /// Nodes of the tree whose derivations are still to be chosen.
    pub(super) todo: Vec<Site>,
}

impl Picks {
    pub(super) fn bytes(&self) -> usize {
        2 * (self.pointers.capacity() * size_of::<(Site, Pointer)>() + size_of_val(&self.todo[..]))
    }
}

/// A place between two children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Stop {
    Beginning,
    /// After the last child of this cell, which is a prefix or else completes this rule.
    After(Site, Option<RuleId>),
    /// After the end of this cell's rule.
    Done(Site),
}

/// A state in a form that holds in any ways that have it.
#[derive(Clone, Copy, Debug)]
pub(super) struct StateName(u32, Stop);

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    symbol: Sym,
    to: u32,
    /// The back-pointer that it is, and the cell that has this.
    pub(super) pointer: Option<(Site, Pointer)>,
    /// The child that it reads, unless that is a left operand.
    pub(super) child: Option<Site>,
}

/// From one state to another, along a step or without reading.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) step: Option<Step>,
}

#[derive(Debug)]
pub(super) struct Ways<'c> {
    pub(super) program: &'c Program,
    stops: IndexSet<Stop, FxBuildHasher>,
    /// Each is a node of the program and the index of a stop. All ways begin at the first.
    states: IndexSet<(u32, u32), FxBuildHasher>,
    /// By state: the moves from it that lie on some way, the preferred ones first.
    pub(super) moves: Lists<Move>,
    /// By state: whether it lies on some way.
    is_viable: Vec<bool>,
}

impl Ways<'_> {
    pub(super) fn bytes(&self) -> usize {
        bytes_of(self.stops.len(), self.states.len(), self.moves.values().len())
    }

    /// The state of a node of the program at the stop of another state, if it lies on some way.
    pub(super) fn beside(&self, state: u32, node: u32) -> Option<u32> {
        let found = self.states.get_index_of(&(node, self.states[state as usize].1))?;
        self.is_viable[found].then_some(narrow(found))
    }

    pub(super) fn reads_nothing(&self, state: u32) -> bool {
        self.moves.get(state as usize).iter().all(|it| it.step.is_none())
    }

    pub(super) fn node(&self, state: u32) -> u32 {
        self.states[state as usize].0
    }

    /// The position of a state, in a node that has this start.
    pub(super) fn position(&self, state: u32, start: u32) -> u32 {
        match self.stops[self.states[state as usize].1 as usize] {
            Stop::Beginning => start,
            Stop::After(site, _) | Stop::Done(site) => site.end,
        }
    }

    pub(super) fn name(&self, state: u32) -> StateName {
        let (node, stop) = self.states[state as usize];
        StateName(node, self.stops[stop as usize])
    }

    pub(super) fn named(&self, StateName(node, stop): StateName) -> Option<u32> {
        let stop = narrow(self.stops.get_index_of(&stop)?);
        self.states.get_index_of(&(node, stop)).map(narrow)
    }

    /// The cell whose rule has just ended in a state.
    pub(super) fn done(&self, state: u32) -> Option<Site> {
        let stop = self.stops[self.states[state as usize].1 as usize];
        if let Stop::Done(site) = stop { Some(site) } else { None }
    }
}

/// A table that grows can have twice the room that it uses.
fn bytes_of(stops: usize, states: usize, moves: usize) -> usize {
    const INDEX: usize = 3 * size_of::<usize>();
    let stops = stops * (size_of::<Stop>() + INDEX);
    2 * (stops + states * (size_of::<(u32, u32)>() + INDEX) + moves * size_of::<Move>())
}

/// Finds the ways of nodes.
pub(super) struct Finder<'c> {
    pub(super) chart: &'c Filled,
    /// The position at which `EOF` matches, and its symbol.
    last_position: usize,
    end: Option<Sym>,
}

/// The back-pointers of a cell that cannot lead back to it. The first one never does.
pub(super) fn acyclic_pointers(chart: &Filled, cell: CellId) -> impl Iterator<Item = Pointer> {
    let is_acyclic = move |&(cursor, pointer): &(u32, Pointer)| {
        cursor == 0 || !chart.engine.tables.has_cycles || !stays_on_cycle(chart, cell, pointer)
    };
    chart.store.pointers(cell, 0).filter(is_acyclic).map(|(_, pointer)| pointer)
}

impl<'c> Finder<'c> {
    pub(super) fn new(chart: &'c Filled, root: Site) -> Self {
        let end = chart.engine.tables.grammar.end_symbol();
        Finder { chart, last_position: root.end as usize, end }
    }

    /// The ways to any of these nodes, which have one symbol and one start, by the back-pointers that
    /// are `wanted` for their cells.
    pub(super) fn ways(
        &self,
        nodes: &[Site],
        limits: &Limits,
        wanted: impl Fn(CellId, Pointer) -> bool,
    ) -> Result<Ways<'c>> {
        let chart = self.chart;
        let start = chart.span(nodes[0]).start;
        let symbol = chart.symbol(nodes[0].cell).expect("a node has a symbol");
        let grammar = &chart.engine.tables.grammar;
        let program = grammar.programs().choice(grammar.data(), symbol, grammar.rules_of(symbol));
        let mut stops = IndexSet::from_iter([Stop::Beginning]);
        stops.extend(nodes.iter().map(|&node| Stop::Done(node)));
        let goals = 1..narrow(stops.len());
        let steps =
            self.steps(&mut stops, program.has_operands.then_some(symbol), limits, wanted)?;

        let mut states = IndexSet::<_, FxBuildHasher>::from_iter([(program.entry(), 0)]);
        let mut moves = Lists::default();
        let mut ends = Vec::new();
        while let Some(&(node, stop)) = states.get_index(moves.len()) {
            let from = narrow(moves.len());
            let mut go = |node, stop, step| Move {
                from,
                to: narrow(states.insert_full((node, stop)).0),
                step,
            };
            match program.nodes[node as usize] {
                NfaNode::Fork(one, other) => moves.push(
                    [one, other].into_iter().filter(|&it| it != OPEN).map(|it| go(it, stop, None)),
                ),
                NfaNode::Read(read, next) if Some(read) == self.end => {
                    let position = match stops[stop as usize] {
                        Stop::Beginning => start,
                        Stop::After(site, _) | Stop::Done(site) => site.end as usize,
                    };
                    moves.push((position == self.last_position).then(|| go(next, stop, None)))
                }
                NfaNode::Read(read, next) => {
                    let fitting =
                        steps.get(stop as usize).iter().filter(|step| step.symbol == read);
                    moves.push(fitting.map(|&step| go(next, step.to, Some(step))))
                }
                NfaNode::Accept(_) => {
                    if goals.contains(&stop) {
                        ends.push(from);
                    }
                    moves.push([]);
                }
            }
            let bytes = bytes_of(stops.len(), states.len(), moves.values().len());
            limits.check_room(bytes + size_of_val(steps.values()))?;
            limits.check_cancel()?;
        }
        let backwards = Vec::from_iter(moves.values().iter().map(|it| (it.to, it.from)));
        let is_viable = reachable(&Lists::grouped(states.len(), &backwards), ends);
        moves.retain(|it| is_viable[it.to as usize]);
        Ok(Ways { program, stops, states, moves, is_viable })
    }

    /// By stop: the steps from it towards one of those that are given. It adds the stops on the way.
    /// A first child with the symbol `operand` is also followed as a left operand.
    fn steps(
        &self,
        stops: &mut IndexSet<Stop, FxBuildHasher>,
        operand: Option<Sym>,
        limits: &Limits,
        wanted: impl Fn(CellId, Pointer) -> bool,
    ) -> Result<Lists<Step>> {
        let chart = self.chart;
        let mut steps = Vec::new();
        for to in 1.. {
            let Some(&stop) = stops.get_index(to as usize) else { break };
            let mut add = |from: Stop, symbol, pointer, child| {
                steps.push((narrow(stops.insert_full(from).0), Step { symbol, to, pointer, child }))
            };
            let (Stop::After(site, _) | Stop::Done(site)) = stop else { continue };
            let mut ended = Vec::new();
            for pointer in acyclic_pointers(chart, site.cell).filter(|&it| wanted(site.cell, it)) {
                let [prefix, child] = chart.children(pointer, site.end);
                let own = Some((site, pointer));
                let rule = chart.engine.tables.rule(pointer.production);
                match (stop, chart.symbol(child.cell), rule) {
                    (Stop::Done(_), None, Some(rule)) => {
                        add(Stop::Beginning, end_of(rule), own, None)
                    }
                    (Stop::Done(_), _, Some(rule)) if !ended.contains(&rule) => {
                        ended.push(rule);
                        add(Stop::After(site, Some(rule)), end_of(rule), None, None);
                    }
                    _ if stop != Stop::After(site, rule) => {}
                    (_, Some(symbol), _) if prefix.cell != CellId::NOTHING => {
                        add(Stop::After(prefix, None), symbol, own, Some(child))
                    }
                    (_, Some(symbol), _) => {
                        add(Stop::Beginning, symbol, own, Some(child));
                        if Some(symbol) == operand {
                            add(Stop::Done(child), OPERAND, own, None);
                        }
                    }
                    _ => {}
                }
            }
            limits.check_room(bytes_of(stops.len(), 0, 0) + 3 * size_of_val(&steps[..]))?;
            limits.check_cancel()?;
        }
        Ok(Lists::grouped(stops.len(), &steps))
    }
}
