//! All ways in which the rules of a nonterminal, as they were written, match some of its nodes.
//!
//! The back-pointers under those nodes form a graph. Its *stops* are the cells, and each *step* reads
//! one child. The rules form an automaton whose forks have a preferred side. A *state* here is a node
//! of that automaton at a stop, and a way is a path of states from the beginning to a whole node.
//!
//! ANTLR reads a left-recursive rule as a loop, first an operand and then operator after operator.
//! So such a rule's automaton has that shape, and a step leads on from each left operand.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::chart::{CellId, Filled, Pointer, Site, on_cycle};
use crate::error::Error;
use crate::grammar::Grammar;
use crate::grammar::automata::nfa::{Nfa, NfaNode, OPEN};
use crate::grammar::rule::{Fixity, Op, RuleData, RuleId};
use crate::grammar::symbol::Sym;
use crate::limits::{Limit, Limits};
use crate::util::graph::{components, reachable};
use crate::util::index::{Lists, narrow};

/// Read in place of a left operand, which has been matched already.
const OPERAND: Sym = Sym(u32::MAX);

/// What is read at the end of a rule. It is past all real symbols.
fn end_of(rule: RuleId) -> Sym {
    Sym(u32::MAX - 1 - rule.0)
}

/// What has been decided so far.
#[derive(Debug)]
pub(super) struct Picks {
    pub(super) pointers: FxHashMap<Site, Pointer>,
    /// Nodes of the tree whose derivations are still to be chosen.
    pub(super) todo: Vec<Site>,
}

/// The automaton of one nonterminal.
#[derive(Debug)]
pub(super) struct Program {
    pub(super) nodes: Vec<NfaNode>,
    pub(super) entry: u32,
    /// By node.
    pub(super) is_in_loop: Vec<bool>,
    has_operators: bool,
}

impl Program {
    fn new(grammar: &Grammar, symbol: Sym) -> Program {
        let rules = || grammar.rules_of(symbol).iter().map(|&id| (id, grammar.rule_data(id)));
        let (mut ops, mut lazy) = (Vec::new(), Vec::new());
        let mut add_choice = |ops: &mut Vec<Op>,
                              rules: &[(RuleId, &RuleData)],
                              has_operand: bool| {
            for &(id, rule) in rules {
                let first = ops.len();
                lazy.extend(rule.lazy_repeats().iter().map(|index| first + index));
                ops.extend(
                    rule.body.ops().into_iter().chain([Op::Symbol(end_of(id)), Op::Sequence(2)]),
                );
                if let Some(operand) =
                    ops[first..].iter_mut().find(|op| has_operand && **op == Op::Symbol(symbol))
                {
                    *operand = Op::Symbol(OPERAND);
                }
            }
            ops.push(Op::Choice(narrow(rules.len())));
        };
        let (primaries, mut operators): (Vec<_>, Vec<_>) =
            rules().partition(|(_, rule)| matches!(rule.fixity(), None | Some(Fixity::Prefix)));
        operators.sort_by_key(|(_, rule)| rule.fixity() == Some(Fixity::Suffix));
        add_choice(&mut ops, &primaries, false);
        if !operators.is_empty() {
            add_choice(&mut ops, &operators, true);
            ops.extend([Op::Repeat { min: 0, max: None }, Op::Sequence(2)]);
        }
        let mut nfa = Nfa::default();
        let entry = nfa.add_again(&ops, &lazy, 0);
        let mut graph = Lists::default();
        for &node in &nfa.nodes {
            let next = match node {
                NfaNode::Read(_, next) => [next, OPEN],
                NfaNode::Fork(one, other) => [one, other],
                NfaNode::Accept(_) => [OPEN; 2],
            };
            graph.push(next.into_iter().filter(|&next| next != OPEN));
        }
        let is_in_loop = components(&graph).cyclic;
        Program { nodes: nfa.nodes, entry, is_in_loop, has_operators: !operators.is_empty() }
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
pub(super) struct Ways {
    pub(super) program: Rc<Program>,
    stops: IndexSet<Stop, FxBuildHasher>,
    /// Each is a node of the program and the index of a stop. All ways begin at the first.
    states: IndexSet<(u32, u32), FxBuildHasher>,
    /// By state: the moves from it that lie on some way, the preferred ones first.
    pub(super) moves: Lists<Move>,
    /// By state: whether it lies on some way.
    is_viable: Vec<bool>,
}

impl Ways {
    /// The state of a node of the program at the stop of another state, if it lies on some way.
    pub(super) fn beside(&self, state: u32, node: u32) -> Option<u32> {
        let found = self.states.get_index_of(&(node, self.states[state as usize].1))?;
        self.is_viable[found].then_some(narrow(found))
    }

    pub(super) fn node(&self, state: u32) -> u32 {
        self.states[state as usize].0
    }

    /// The cell whose rule has just ended in a state.
    pub(super) fn done(&self, state: u32) -> Option<Site> {
        let stop = self.stops[self.states[state as usize].1 as usize];
        if let Stop::Done(site) = stop { Some(site) } else { None }
    }
}

/// Finds the ways of nodes, and keeps the automata that it has needed.
pub(super) struct Programs<'c> {
    pub(super) chart: &'c Filled,
    pub(super) limits: &'c Limits,
    /// The position at which `EOF` matches, and its symbol.
    last_position: usize,
    end: Option<Sym>,
    known: FxHashMap<Sym, Rc<Program>>,
}

/// The back-pointers of a cell that cannot lead back to it. The first one never does.
pub(super) fn acyclic_pointers(chart: &Filled, cell: CellId) -> impl Iterator<Item = Pointer> {
    let is_acyclic = move |&(cursor, pointer): &(u32, Pointer)| {
        cursor == 0
            || !chart.engine.tables.has_cycles
            || on_cycle(chart, cell, pointer).next().is_none()
    };
    chart.store.pointers(cell, 0).filter(is_acyclic).map(|(_, pointer)| pointer)
}

impl<'c> Programs<'c> {
    pub(super) fn new(chart: &'c Filled, root: Site, limits: &'c Limits) -> Self {
        let end = chart.engine.tables.grammar.end_symbol();
        Programs {
            chart,
            limits,
            last_position: root.end as usize,
            end,
            known: FxHashMap::default(),
        }
    }

    /// The ways to any of these nodes, which have one symbol and one start, by the back-pointers that
    /// are `wanted` for their cells.
    pub(super) fn ways(
        &mut self,
        nodes: &[Site],
        wanted: impl Fn(CellId, Pointer) -> bool,
    ) -> Result<Ways, Error> {
        let (chart, start) = (self.chart, self.chart.span(nodes[0]).start);
        let symbol = chart.symbol(nodes[0].cell).expect("a node has a symbol");
        let new = || Rc::new(Program::new(&chart.engine.tables.grammar, symbol));
        let program = Rc::clone(self.known.entry(symbol).or_insert_with(new));
        let mut stops = IndexSet::from_iter([Stop::Beginning]);
        stops.extend(nodes.iter().map(|&node| Stop::Done(node)));
        let goals = 1..narrow(stops.len());
        let steps = self.steps(&mut stops, program.has_operators.then_some(symbol), wanted)?;

        let mut states = IndexSet::<_, FxBuildHasher>::from_iter([(program.entry, 0)]);
        let (mut moves, mut ends) = (Lists::default(), Vec::new());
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
                    ends.extend(goals.contains(&stop).then_some(from));
                    moves.push([]);
                }
            }
            self.limits.check(Limit::Memory, 2 * size_of_val(moves.values()))?;
            self.limits.check_cancel()?;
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
        wanted: impl Fn(CellId, Pointer) -> bool,
    ) -> Result<Lists<Step>, Error> {
        let (chart, mut steps) = (self.chart, Vec::new());
        for to in 1.. {
            let Some(&stop) = stops.get_index(to as usize) else { break };
            let mut add = |from: Stop, symbol, pointer, child| {
                steps.push((narrow(stops.insert_full(from).0), Step { symbol, to, pointer, child }))
            };
            let (Stop::After(site, _) | Stop::Done(site)) = stop else { continue };
            let mut ended = Vec::new();
            for pointer in acyclic_pointers(chart, site.cell).filter(|&it| wanted(site.cell, it)) {
                let ([prefix, child], own) =
                    (chart.children(pointer, site.end), Some((site, pointer)));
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
            self.limits.check(Limit::Memory, 2 * size_of_val(&steps[..]))?;
            self.limits.check_cancel()?;
        }
        Ok(Lists::grouped(stops.len(), &steps))
    }
}
