//! The usual kinds of ambiguity: how to tell each from two readings.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::parting::Parting;
use crate::chart::{CellId, on_cycle};
use crate::forest::count::Count;
use crate::forest::node::{Alternative, Node};
use crate::grammar::{Rule, Symbol};

/// A walk down a tree stops after this many levels, since it may be on a cycle.
const LONGEST_WALK: usize = 1000;

/// A usual kind of ambiguity; [`Cause`](crate::forest::Cause) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Suspect {
    /// A rule can nest in itself to the left or to the right.
    Associativity,
    /// Either of two operators can bind tighter.
    Precedence,
    /// An optional last part can belong to an inner or an outer construct.
    DanglingElse,
    /// A symbol derives the empty word in two ways.
    EmptyWord,
    /// A symbol derives itself alone.
    Cycle,
    /// A repeat can go round without reading.
    EmptyRepeat,
}

/// A usual kind of ambiguity, with what its cure must name.
#[derive(Clone, Debug)]
pub(crate) enum Diagnosis<'f> {
    /// The symbols on the way from a node back to itself, both ends included.
    Cycle(Vec<Symbol<'f>>),
    EmptyRepeat,
    EmptyWord,
    DanglingElse(Parting<'f>),
    /// An operand can belong to the operation before it or to the one after it.
    Operators {
        before: Operation<'f>,
        after: Operation<'f>,
        /// None if the second begins by reducing something empty.
        parting: Option<Parting<'f>>,
    },
}

/// A rule with an operand at one end or both.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Operation<'f> {
    pub(crate) rule: Rule<'f>,
    /// What stands next to those operands: two symbols in `a ? b : c`, and none in `a b`.
    pub(crate) operators: Vec<Symbol<'f>>,
}

impl<'f> Operation<'f> {
    fn new(reading: &Alternative<'f>, operand: Symbol<'f>) -> Self {
        let all = symbols(reading);
        let opening = all.get(1).filter(|_| !all[0].is_terminal());
        let closing = match &all[..] {
            [inner @ .., last] if !last.is_terminal() => {
                inner.iter().rfind(|symbol| symbol.is_terminal()).or(inner.last())
            }
            _ => None,
        };
        let mut operators = Vec::from_iter(opening.into_iter().chain(closing).copied());
        operators.dedup();
        if operators.contains(&operand) {
            operators.clear();
        }
        Operation { rule: reading.rule(), operators }
    }
}

impl Diagnosis<'_> {
    pub(crate) fn suspect(&self) -> Suspect {
        match self {
            Diagnosis::Cycle(_) => Suspect::Cycle,
            Diagnosis::EmptyRepeat => Suspect::EmptyRepeat,
            Diagnosis::EmptyWord => Suspect::EmptyWord,
            Diagnosis::DanglingElse(_) => Suspect::DanglingElse,
            Diagnosis::Operators { before, after, .. } if before == after => Suspect::Associativity,
            Diagnosis::Operators { .. } => Suspect::Precedence,
        }
    }
}

pub(super) fn diagnose<'f>(node: Node<'f>, readings: &[Alternative<'f>]) -> Option<Diagnosis<'f>> {
    if let Some(cycle) = readings.iter().find_map(|reading| cycle(node, reading)) {
        return Some(Diagnosis::Cycle(cycle));
    }
    if readings.len() < 2 || node.alternative_count() == Count::Infinite {
        return Some(Diagnosis::EmptyRepeat);
    }
    if node.span().is_empty() {
        return Some(Diagnosis::EmptyWord);
    }
    let [one, other] = [&readings[0], &readings[1]].map(below_unit_rules);
    let either_way = |test: fn(&Alternative<'f>, &Alternative<'f>) -> Option<Diagnosis<'f>>| {
        test(&one, &other).or_else(|| test(&other, &one))
    };
    either_way(dangling_else).or_else(|| either_way(operators))
}

/// The shortest way from a node through a child of this reading back to the node.
fn cycle<'f>(node: Node<'f>, reading: &Alternative<'f>) -> Option<Vec<Symbol<'f>>> {
    let (chart, goal) = (&node.forest.chart, node.site.cell);
    let is_on_cycle = |child: &&Node<'_>| {
        child.span() == node.span()
            && chart.is_cyclic(goal)
            && chart.rank(child.site.cell) == chart.rank(goal)
    };
    let first = reading.children().iter().find(is_on_cycle)?.site.cell;
    let mut parents: FxHashMap<CellId, Option<CellId>> = FxHashMap::from_iter([(first, None)]);
    let mut todo = VecDeque::from([first]);
    while let Some(cell) = todo.pop_front() {
        for child in chart.store.pointers(cell, 0).flat_map(|(_, p)| on_cycle(chart, cell, p)) {
            parents.entry(child).or_insert_with(|| {
                todo.push_back(child);
                Some(cell)
            });
        }
    }
    let backwards = std::iter::successors(Some(goal), |cell| *parents.get(cell)?).chain([goal]);
    let symbol = |cell: CellId| Some(node.forest.grammar().symbol(chart.symbol(cell)?));
    let mut symbols = Vec::from_iter(backwards.filter_map(symbol));
    symbols.reverse();
    Some(symbols)
}

/// The first alternative, from this one down, that has more than one child or a leaf.
fn below_unit_rules<'f>(reading: &Alternative<'f>) -> Alternative<'f> {
    let below = |above: &Alternative<'f>| match above.children() {
        [only] => only.alternatives().next(),
        _ => None,
    };
    std::iter::successors(Some(reading.clone()), below)
        .take(LONGEST_WALK)
        .last()
        .unwrap_or_else(|| reading.clone())
}

fn symbols<'f>(alternative: &Alternative<'f>) -> Vec<Symbol<'f>> {
    alternative.children().iter().map(|child| child.symbol()).collect()
}

/// The alternatives down the right edge of a node, or down its left.
fn edge<'f>(node: Node<'f>, right: bool) -> impl Iterator<Item = Alternative<'f>> {
    std::iter::successors(node.alternatives().next(), move |above| {
        let child = if right { above.children().last() } else { above.children().first() };
        child?.alternatives().next()
    })
    .take(LONGEST_WALK)
}

/// `long` has an optional part, and the short form of it ends just before that part.
fn dangling_else<'f>(long: &Alternative<'f>, _: &Alternative<'f>) -> Option<Diagnosis<'f>> {
    let all = symbols(long);
    (2..all.len()).find_map(|at| {
        let (part, mut inner) = (long.children()[at], edge(long.children()[at - 1], true));
        let short = if part.is_leaf() {
            inner.find(|inner| symbols(inner) == all[..at])?
        } else {
            // The part has a nonterminal of its own, which can be empty.
            part.alternatives().next()?.children().first().filter(|child| child.is_leaf())?;
            let without = inner.find(|inner| {
                symbols(inner) == all[..=at] && inner.children()[at].span().is_empty()
            })?;
            without.children()[at].alternatives().find(|way| way.children().is_empty())?
        };
        parting_before(short, part).map(Diagnosis::DanglingElse)
    })
}

/// The choice between ending a rule and reading the first token of a node.
fn parting_before<'f>(reduced: Alternative<'f>, shifted: Node<'f>) -> Option<Parting<'f>> {
    let lowest = edge(shifted, false).last();
    let leaf = lowest.map_or(Some(shifted), |lowest| lowest.children().first().copied())?;
    leaf.is_leaf().then_some(Parting { reduced, leaf, shifted })
}

/// `before` ends in an operand and `after` begins with one, and each can hold the other there.
fn operators<'f>(before: &Alternative<'f>, after: &Alternative<'f>) -> Option<Diagnosis<'f>> {
    let holds = |operand: Node<'f>, right: bool, rule: Rule<'f>| {
        let is_it = |above: Alternative<'f>| {
            let next = if right { above.children().last() } else { above.children().first() };
            above.rule() == rule || next.is_some_and(|node| node.has_rule(rule))
        };
        operand.has_rule(rule) || edge(operand, right).any(is_it)
    };
    let (last, first) = (*before.children().last()?, *after.children().first()?);
    if last.symbol() != first.symbol()
        || !holds(last, false, after.rule())
        || !holds(first, true, before.rule())
    {
        return None;
    }
    let parting = after.children().get(1).and_then(|&next| parting_before(before.clone(), next));
    let [before, after] = [before, after].map(|reading| Operation::new(reading, first.symbol()));
    Some(Diagnosis::Operators { before, after, parting })
}
