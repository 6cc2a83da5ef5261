//! The copies, written as rules.
//!
//! Each way from the first point of a copy to an accepting one is a rule. Where the ways go round
//! in a circle, or would be written out too often, a point gets a symbol of its own: a *tail*.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::copies::Copies;
use crate::Limits;
use crate::grammar::lalr::Items;
use crate::grammar::{
    Accept, Body, Draft, Grammar, Link, Network, Op, Result, Rewritten, RuleId, Sym, Vertex,
};
use crate::util::components;

/// The most ways on from a point that are written again for each way into it.
const MOST_REPEATED: usize = 32;

struct Writer<'a> {
    grammar: &'a Grammar,
    items: &'a Items,
    copies: &'a Copies,
    limits: &'a mut Limits,
    /// By vertex.
    is_tail: Vec<bool>,
    names: Vec<Option<Sym>>,
    /// The points that have got a new symbol, and no rules yet.
    todo: VecDeque<Vertex>,
    draft: Draft,
    symbol_origins: Vec<Sym>,
    rule_origins: Vec<RuleId>,
    tails: Vec<bool>,
}

pub(super) fn write(
    grammar: &Grammar,
    items: &Items,
    copies: &Copies,
    limits: &mut Limits,
) -> Result<Rewritten> {
    let mut own: Vec<Option<Vertex>> = vec![None; grammar.symbol_count()];
    for &root in &copies.roots[1..] {
        if let Some(own) = own.get_mut(items.symbols[copies.items[root]].index()) {
            *own = Some(root);
        }
    }
    own[grammar.start] = copies.network.links(copies.roots[0]).first().map(|link| link.child);

    let mut writer = Writer {
        grammar,
        items,
        copies,
        limits,
        is_tail: tails(&copies.network),
        names: vec![None; copies.network.len()],
        todo: VecDeque::new(),
        draft: grammar.bare_draft(),
        symbol_origins: grammar.syms().collect(),
        rule_origins: Vec::new(),
        tails: vec![false; grammar.symbol_count()],
    };
    for symbol in grammar.syms() {
        own[symbol].inspect(|&point| writer.names[point] = Some(symbol));
    }
    for symbol in grammar.syms() {
        match own[symbol] {
            Some(point) => writer.add_copy(point)?,
            None if symbol == grammar.start => {}
            // No state awaits it, so no declaration applies to it.
            None => writer.add_as_written(symbol, &FxHashMap::default())?,
        }
    }
    while let Some(point) = writer.todo.pop_front() {
        writer.add_copy(point)?;
    }
    let Writer { draft, symbol_origins, rule_origins, tails, .. } = writer;
    let grammar = Grammar::from_checked(draft, grammar.start);
    Ok(Rewritten { grammar, symbol_origins, rule_origins, tails })
}

/// By vertex: whether it is to be a tail.
fn tails(network: &Network) -> Vec<bool> {
    let graph = network.graph(|link| [Some(link.target)]);
    let mut ways_in = vec![0u32; network.len()];
    graph.values().iter().for_each(|&target| ways_in[Vertex(target)] += 1);
    let (mut is_tail, mut ways_on) = (vec![false; network.len()], vec![0; network.len()]);
    let found = components(&graph);
    for point in found.order.iter().map(|&point| Vertex(point)) {
        let after = network.links(point).iter().map(|link| ways_on[link.target]);
        let ways = after.fold(usize::from(network.accepts[point]), usize::saturating_add);
        is_tail[point] = ways_in[point] > 1 && (found.cyclic[point] || ways > MOST_REPEATED);
        ways_on[point] = if is_tail[point] { 1 } else { ways };
    }
    is_tail
}

impl Writer<'_> {
    /// The user's symbol that a vertex is or belongs to; none for a silent part of a rule.
    fn origin(&self, vertex: Vertex) -> Option<Sym> {
        let symbol = self.items.symbols[self.copies.items[vertex]];
        (symbol.index() < self.grammar.symbol_count()).then_some(symbol)
    }

    /// The symbol for a token, a copy or a tail.
    fn name(&mut self, vertex: Vertex) -> Option<Sym> {
        let origin = self.origin(vertex)?;
        if self.copies.network.is_token(vertex) {
            return Some(origin);
        }
        Some(*self.names[vertex].get_or_insert_with(|| {
            self.symbol_origins.push(origin);
            self.tails.push(self.is_tail[vertex]);
            self.todo.push_back(vertex);
            self.draft.fresh_nonterminal(&self.grammar.symbol_data(origin).name)
        }))
    }

    fn add_copy(&mut self, first: Vertex) -> Result<()> {
        let lhs = self.names[first].expect("it was named before");
        let origin = self.symbol_origins[lhs];
        let rules = self.grammar.rules_of(origin);
        let is_regular = rules.iter().any(|&id| self.grammar.rule_data(id).body.plain().is_none());
        match (is_regular && !self.tails[lhs]).then(|| self.substitution(first)).flatten() {
            Some(children) => self.add_as_written(lhs, &children),
            None => self.add_ways(lhs, first),
        }
    }

    /// If a copy is the user's rules with each symbol replaced by one copy of it: those copies.
    /// It can then keep its operators.
    fn substitution(&self, first: Vertex) -> Option<FxHashMap<Sym, Vertex>> {
        let (network, items) = (&self.copies.network, self.items);
        let mut children = FxHashMap::default();
        for point in self.copies.rest(first) {
            let item = self.copies.items[point];
            let symbol = |link: &Link| items.symbols[self.copies.items[link.child]];
            let mut symbols: Vec<Sym> = network.links(point).iter().map(symbol).collect();
            symbols.sort_unstable();
            let written = items.network.links(item).iter().map(|link| items.symbols[link.child]);
            let is_uniform =
                |link: &Link| *children.entry(symbol(link)).or_insert(link.child) == link.child;
            if network.accepts[point] != items.network.accepts[item]
                || !written.eq(symbols)
                || !network.links(point).iter().all(is_uniform)
            {
                return None;
            }
        }
        Some(children)
    }

    fn add_as_written(&mut self, lhs: Sym, children: &FxHashMap<Sym, Vertex>) -> Result<()> {
        for &rule in self.grammar.rules_of(self.symbol_origins[lhs]) {
            let written = self.grammar.rule_data(rule);
            let mut ops = written.body.ops();
            for op in &mut ops {
                if let Op::Symbol(symbol) = op {
                    *symbol =
                        children.get(symbol).and_then(|&copy| self.name(copy)).unwrap_or(*symbol);
                }
            }
            self.limits.spend(ops.len())?;
            self.add(lhs, Body::from_ops(&ops), Accept { rule, weight: written.weight });
        }
        Ok(())
    }

    fn add_ways(&mut self, lhs: Sym, first: Vertex) -> Result<()> {
        let network = &self.copies.network;
        // A rule that ends in a tail is not complete, so its origin is never asked for.
        let unfinished =
            Accept { rule: self.grammar.rules_of(self.symbol_origins[lhs])[0], weight: None };
        let mut ways: Vec<(Accept, Vec<Vertex>)> = Vec::new();
        let mut children: Vec<Vertex> = Vec::new();
        // A point, the child that was read to reach it, and how many were read before that one.
        let mut todo = vec![(first, None, 0)];
        while let Some((point, child, before)) = todo.pop() {
            children.truncate(before);
            children.extend(child);
            let way = if self.is_tail[point] && child.is_some() {
                Some((unfinished, [&children[..], &[point]].concat()))
            } else {
                let links = network.links(point).iter().rev();
                todo.extend(links.map(|link| (link.target, Some(link.child), children.len())));
                let completed = self.items.completes[self.copies.items[point]];
                completed.filter(|_| network.accepts[point]).map(|rule| (rule, children.clone()))
            };
            self.limits.spend(way.as_ref().map_or(0, |way| 1 + way.1.len()))?;
            ways.extend(way);
        }
        ways.sort_by_key(|way| way.0.rule);
        for (completed, children) in ways {
            let symbols = children.into_iter().filter_map(|child| self.name(child)).collect();
            self.add(lhs, Body::Plain(symbols), completed);
        }
        Ok(())
    }

    fn add(&mut self, lhs: Sym, body: Body, origin: Accept) {
        self.draft.rule(lhs, body, self.grammar.rule_data(origin.rule).place).weight =
            origin.weight;
        self.rule_origins.push(origin.rule);
    }
}
