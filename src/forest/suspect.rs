//! The usual kinds of ambiguity: how to tell each from two readings, and its cure.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::cycles::on_cycle;
use super::{Alternative, Count, Node};
use crate::chart::CellId;
use crate::grammar::{Rule, Symbol};

/// A walk down a tree stops after this many levels, since it may be on a cycle.
const LONGEST_WALK: usize = 1000;

/// A usual kind of ambiguity; [`Cause`](super::Cause) has an example.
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

#[derive(Clone, Debug)]
pub(super) struct Diagnosis {
    pub(super) suspect: Suspect,
    pub(super) advice: String,
    pub(super) declarations: Vec<String>,
}

impl Suspect {
    fn advise(self, advice: String, declarations: Vec<String>) -> Diagnosis {
        Diagnosis { suspect: self, advice, declarations }
    }
}

pub(super) fn diagnose<'f>(node: Node<'f>, readings: &[Alternative<'f>]) -> Option<Diagnosis> {
    let symbol = node.symbol();
    if let Some(cycle) = readings.iter().find_map(|reading| cycle(node, reading)) {
        let advice = format!(
            "A cycle: {cycle}. It can be gone round any number of times. Remove one of its \
             rules, or let that rule read a token."
        );
        return Some(Suspect::Cycle.advise(advice, Vec::new()));
    }
    if readings.len() < 2 || node.alternative_count() == Count::Infinite {
        let advice = format!(
            "A repeat in a rule of {symbol} can go round without reading. Let what it repeats \
             read a token."
        );
        return Some(Suspect::EmptyRepeat.advise(advice, Vec::new()));
    }
    if node.span().is_empty() {
        let advice = format!("{symbol} derives the empty word in two ways. Keep one of them.");
        return Some(Suspect::EmptyWord.advise(advice, Vec::new()));
    }
    let [one, other] = [&readings[0], &readings[1]].map(below_unit_rules);
    let either_way = |test: fn(&Alternative<'f>, &Alternative<'f>) -> Option<Diagnosis>| {
        test(&one, &other).or_else(|| test(&other, &one))
    };
    either_way(dangling_else).or_else(|| either_way(operators))
}

/// The shortest way from a node through a child of this reading back to the node.
fn cycle(node: Node<'_>, reading: &Alternative<'_>) -> Option<String> {
    const LONGEST_SHOWN: usize = 12;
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
    let name = |cell: CellId| Some(node.forest.grammar().symbol(chart.symbol(cell)?).name());
    let mut names: Vec<&str> = backwards.filter_map(name).collect();
    names.reverse();
    if names.len() > LONGEST_SHOWN {
        names.splice(LONGEST_SHOWN / 2..names.len() - LONGEST_SHOWN / 2, ["…"]);
    }
    Some(names.join(" ⇒ "))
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
fn dangling_else<'f>(long: &Alternative<'f>, _: &Alternative<'f>) -> Option<Diagnosis> {
    let all = symbols(long);
    let (keyword, short) = (2..all.len()).filter(|&at| all[at].is_terminal()).find_map(|at| {
        let short =
            edge(long.children()[at - 1], true).find(|inner| symbols(inner) == all[..at])?;
        Some((all[at], short.rule()))
    })?;
    let advice = format!(
        "A dangling else: {keyword} can belong to the inner or the outer construct. To give it to \
         the nearest, declare these and mark the short rule:"
    );
    let declarations = [
        "%precedence SHORT".to_owned(),
        format!("%precedence {keyword}"),
        format!("{short} %prec SHORT"),
    ];
    Some(Suspect::DanglingElse.advise(advice, declarations.into()))
}

/// `before` ends in an operand and `after` begins with one, and each can hold the other there.
fn operators<'f>(before: &Alternative<'f>, after: &Alternative<'f>) -> Option<Diagnosis> {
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
    let (earlier, later) = (before.rule(), after.rule());
    let suspect = if earlier == later { Suspect::Associativity } else { Suspect::Precedence };
    let left = symbols(before).into_iter().rfind(|symbol| symbol.is_terminal());
    let right = symbols(after).get(1).copied().filter(|symbol| symbol.is_terminal());
    let (advice, declarations) = match (left, right) {
        (Some(left), Some(right)) if earlier == later => (
            format!(
                "Associativity: {right} can group to the left or to the right. Declare which, or use %right:"
            ),
            vec![if left == right {
                format!("%left {left}")
            } else {
                format!("%left {right} {left}")
            }],
        ),
        (Some(left), Some(right)) if left == right => (
            format!(
                "Precedence: {left} has two uses. Declare which binds tighter, the loosest first:"
            ),
            vec![
                format!("%left {right}"),
                "%precedence TIGHT".to_owned(),
                format!("{earlier} %prec TIGHT"),
            ],
        ),
        (Some(left), Some(right)) => {
            let [loose, tight] =
                if earlier.index() < later.index() { [left, right] } else { [right, left] };
            let advice = format!(
                "Precedence: either {loose} or {tight} can bind tighter. Declare them, the loosest \
                 first, or on one line if they are equal:"
            );
            (advice, vec![format!("%left {loose}"), format!("%left {tight}")])
        }
        _ => (
            format!(
                "{suspect:?}: the operands can group to the left or to the right, and no terminal \
                 stands between them to declare. Let one side be a symbol that cannot hold the rule again."
            ),
            Vec::new(),
        ),
    };
    Some(suspect.advise(advice, declarations))
}
