//! The order in which Lark finds the nodes that end at one place.
//!
//! Where one alternative can be split in two ways, Lark keeps the split whose last child it found
//! first. No simple rule tells which that is: its Earley parser takes its work from a stack, so the
//! order can turn round with every token. To know it, that parser's steps are taken again over the
//! node in question. Nothing is built, and the order only decides among the forest's own trees.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::chart::{Filled, Site};
use crate::error::Error;
use crate::grammar::Grammar;
use crate::grammar::automata::nfa::{Nfa, NfaNode, OPEN};
use crate::grammar::rule::Op;
use crate::grammar::symbol::Sym;
use crate::limits::{Limit, Limits};
use crate::util::index::{Lists, narrow};

/// The grammar as Lark has it, in which each loop is a left-recursive nonterminal of its own.
struct Rules {
    nfa: Nfa,
    /// By symbol, the loops after the grammar's own: where each of its rules begins.
    entries: Vec<Vec<u32>>,
    /// By node: the places in a rule that it leads to, in the order of Lark's alternatives.
    places: Vec<Option<Rc<[u32]>>>,
    /// By symbol: the places that predicting it adds, breadth first.
    predictions: Vec<Option<Rc<[u32]>>>,
}

impl Rules {
    fn new(grammar: &Grammar) -> Rules {
        let mut nfa = Nfa::default();
        let mut add = |ops: &[Op], lhs: Sym| {
            let is_counted =
                |op: &Op| matches!(*op, Op::Repeat { min, max: Some(max) } if (min, max) != (0, 1));
            let lazy = Vec::from_iter((0..ops.len()).filter(|&at| is_counted(&ops[at])));
            nfa.add_again(ops, &lazy, lhs.index())
        };
        let (mut entries, mut loops) =
            (vec![Vec::new(); grammar.symbol_count()], FxHashMap::default());
        for rule in &grammar.data().rules {
            // The operations so far, and where each operand begins among them.
            let (mut ops, mut starts) = (Vec::new(), Vec::new());
            for op in rule.body.ops() {
                let start = starts.drain(starts.len() - op.arity()..).next().unwrap_or(ops.len());
                starts.push(start);
                let Op::Repeat { min, max: None } = op else {
                    ops.push(op);
                    continue;
                };
                let own =
                    *loops.entry(ops.split_off(start)).or_insert_with_key(|round: &Vec<Op>| {
                        let own = Sym::new(entries.len());
                        let longer = [&[Op::Symbol(own)], &round[..], &[Op::Sequence(2)]].concat();
                        entries.push(vec![add(round, own), add(&longer, own)]);
                        own
                    });
                ops.push(Op::Symbol(own));
                ops.extend((min == 0).then_some(Op::Repeat { min: 0, max: Some(1) }));
            }
            entries[rule.lhs].push(add(&ops, rule.lhs));
        }
        Rules {
            places: vec![None; nfa.nodes.len()],
            predictions: vec![None; entries.len()],
            nfa,
            entries,
        }
    }

    fn places(&mut self, node: u32) -> Rc<[u32]> {
        Rc::clone(self.places[node as usize].get_or_insert_with(|| {
            let (mut todo, mut seen, mut places) = (vec![node], FxHashSet::default(), Vec::new());
            while let Some(node) = todo.pop() {
                match self.nfa.nodes.get(node as usize).filter(|_| seen.insert(node)) {
                    Some(&NfaNode::Fork(first, second)) => todo.extend([second, first]),
                    place => places.extend(place.map(|_| node)),
                }
            }
            places.into()
        }))
    }

    fn predictions(&mut self, symbol: Sym) -> Rc<[u32]> {
        if let Some(known) = &self.predictions[symbol] {
            return Rc::clone(known);
        }
        let (mut symbols, mut seen, mut all) =
            (vec![symbol], FxHashSet::from_iter([symbol]), Vec::new());
        for index in 0.. {
            let Some(&symbol) = symbols.get(index) else { break };
            for entry in self.entries[symbol].clone() {
                for &place in self.places(entry).iter() {
                    all.push(place);
                    if let NfaNode::Read(first, _) = self.nfa.nodes[place as usize] {
                        symbols.extend(seen.insert(first).then_some(first));
                    }
                }
            }
        }
        Rc::clone(self.predictions[symbol].insert(all.into()))
    }
}

/// A place in a rule, and the position at which the rule began.
type Item = (u32, u32);

/// The items of one position.
#[derive(Default)]
struct Column {
    /// Each with the node that it was reached from. Lark multiplies out the groups of a rule, so
    /// that to it `(a | b) c` has two items before the `c`.
    seen: FxHashSet<(Item, u32)>,
    /// What is still to be predicted or completed.
    stack: Vec<Item>,
    /// Each with the symbol that it waits for, and the node after that.
    waiting: Vec<(Sym, Item)>,
    scanning: Vec<(Sym, Item)>,
}

impl Column {
    fn add(&mut self, rules: &Rules, places: &[u32], (from, origin): Item) {
        for &place in places.iter().filter(|&&place| self.seen.insert(((place, origin), from))) {
            match rules.nfa.nodes[place as usize] {
                NfaNode::Read(symbol, next) if rules.entries[symbol].is_empty() => {
                    self.scanning.push((symbol, (next, origin)));
                    continue;
                }
                NfaNode::Read(symbol, next) => self.waiting.push((symbol, (next, origin))),
                _ => {}
            }
            self.stack.push((place, origin));
        }
    }

    fn advance(&mut self, rules: &mut Rules, (next, origin): Item) {
        let places = rules.places(next);
        self.add(rules, &places, (next, origin));
    }
}

pub(super) struct Replay<'c> {
    chart: &'c Filled,
    rules: Option<Rules>,
    /// By symbol, start and end: how many nodes were found before it.
    times: FxHashMap<(Sym, u32, u32), u32>,
}

impl<'c> Replay<'c> {
    pub(super) fn new(chart: &'c Filled) -> Self {
        Replay { chart, rules: None, times: FxHashMap::default() }
    }

    fn key(&self, node: Site) -> Option<(Sym, u32, u32)> {
        Some((self.chart.symbol(node.cell)?, narrow(self.chart.span(node).start), node.end))
    }

    /// When a node is found, if a replay has come by it. A leaf is there before all nodes.
    pub(super) fn time(&self, node: Site) -> Option<u32> {
        self.times.get(&self.key(node)?).copied()
    }

    /// Finds the times of all that lies under a node, unless they are known.
    pub(super) fn run(&mut self, node: Site, limits: &Limits) -> Result<(), Error> {
        let (None, Some((symbol, first, last))) = (self.time(node), self.key(node)) else {
            return Ok(());
        };
        let rules = self.rules.get_or_insert_with(|| Rules::new(&self.chart.engine.tables.grammar));
        let (mut column, mut earlier) = (Column::default(), Lists::<(Sym, Item)>::default());
        let mut scanned = FxHashMap::<u32, Vec<Item>>::default();
        let (mut predicted, mut empties) = (FxHashSet::default(), FxHashSet::default());
        let predictions = rules.predictions(symbol);
        column.add(rules, &predictions, (OPEN, first));
        self.times.clear();
        for position in first..=last {
            scanned
                .remove(&position)
                .into_iter()
                .flatten()
                .for_each(|item| column.advance(rules, item));
            while let Some((place, origin)) = column.stack.pop() {
                match rules.nfa.nodes[place as usize] {
                    NfaNode::Read(symbol, next) => {
                        if predicted.insert(symbol) {
                            let predictions = rules.predictions(symbol);
                            column.add(rules, &predictions, (OPEN, position));
                        }
                        if empties.contains(&symbol) {
                            column.advance(rules, (next, origin));
                        }
                    }
                    NfaNode::Accept(done) => {
                        let (done, time) = (Sym(done), narrow(self.times.len()));
                        self.times.entry((done, origin, position)).or_insert(time);
                        empties.extend((origin == position).then_some(done));
                        let all = if origin == position {
                            &column.waiting
                        } else {
                            earlier.get((origin - first) as usize)
                        };
                        for item in
                            Vec::from_iter(all.iter().filter(|it| it.0 == done).map(|it| it.1))
                        {
                            column.advance(rules, item);
                        }
                    }
                    NfaNode::Fork(..) => {}
                }
            }
            let lexemes =
                if position < last { self.chart.tokens.lexemes(position as usize) } else { &[] };
            for (terminal, item) in column.scanning.drain(..) {
                for lexeme in lexemes.iter().filter(|lexeme| lexeme.terminal == terminal) {
                    scanned.entry(position + lexeme.length).or_default().push(item);
                }
            }
            earlier.push(column.waiting.drain(..));
            column.seen.clear();
            predicted.clear();
            empties.clear();
            limits.check(Limit::Memory, size_of_val(earlier.values()) + 32 * self.times.len())?;
            limits.check_cancel()?;
        }
        Ok(())
    }
}
