//! How short and how long each label's words can be, and the shortest sentence around it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use super::budget::Budget;
use super::steps::{Label, Role, Step, Steps};
use crate::error::Error;
use crate::grammar::symbol::Sym;
use crate::graph::components;
use crate::index::Lists;

/// A length that no word reaches, or that is too large to tell.
pub(super) const UNBOUNDED: usize = usize::MAX;

/// The smallest tree of some length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Smallest {
    pub(super) length: usize,
    pub(super) nodes: usize,
    /// Its first step, if it takes one.
    pub(super) step: Option<Step>,
}

/// The shortest way to make a sentence around a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Context {
    pub(super) length: usize,
    /// The label above it, and the step down from there.
    pub(super) parent: Option<(Label, Step)>,
}

/// Every list is by label.
#[derive(Debug)]
pub(super) struct Bounds {
    pub(super) shortest: Vec<Smallest>,
    pub(super) longest: Vec<usize>,
    pub(super) contexts: Vec<Context>,
}

impl Bounds {
    /// Also drops the steps that derive nothing. `lengths` is `None` for a terminal with no text.
    pub(super) fn new(
        steps: &mut Steps,
        lengths: impl Fn(Sym) -> Option<RangeInclusive<usize>>,
        budget: &Budget,
    ) -> Result<Bounds, Error> {
        let found = smallest(steps, 1, |terminal| Some(*lengths(terminal)?.start()), budget)?;
        steps.retain(|step| !found[step.head].is_empty() && !found[step.tail].is_empty());
        let none = Smallest { length: UNBOUNDED, nodes: 0, step: None };
        let shortest: Vec<_> = found.iter().map(|found| *found.first().unwrap_or(&none)).collect();
        let longest = longest(steps, |terminal| lengths(terminal).map_or(0, |all| *all.end()));
        Ok(Bounds { contexts: contexts(steps, &shortest), shortest, longest })
    }

    /// The lengths between which a label's words lie.
    pub(super) fn lengths(&self, label: Label) -> RangeInclusive<usize> {
        self.shortest[label].length..=self.longest[label]
    }
}

/// By label: the smallest trees of its `most` shortest lengths, by Knuth's generalisation of
/// Dijkstra's algorithm. Its cost does not follow the lengths.
pub(super) fn smallest(
    steps: &Steps,
    most: usize,
    length_of: impl Fn(Sym) -> Option<usize>,
    budget: &Budget,
) -> Result<Vec<Vec<Smallest>>, Error> {
    let uses = steps.all().flat_map(|(label, s)| [(s.head.0, (label, s)), (s.tail.0, (label, s))]);
    let uses = Lists::grouped(steps.len(), &uses.collect::<Vec<_>>());
    let without_step = |label: Label| {
        let (length, nodes) = match steps.roles[label] {
            Role::Terminal(terminal) => (length_of(terminal)?, 1),
            _ => steps.ends(label).then_some((0, 0))?,
        };
        Some(Reverse((Smallest { length, nodes, step: None }, label)))
    };
    let mut queue: BinaryHeap<_> = steps.labels().filter_map(without_step).collect();
    let (mut found, mut kept) = (vec![Vec::<Smallest>::new(); steps.len()], 0);
    while let Some(Reverse((tree, label))) = queue.pop() {
        let known = &mut found[label];
        if known.len() == most || known.last().is_some_and(|last| last.length == tree.length) {
            continue;
        }
        // The first tree of each label is no larger than the parser's own tables.
        kept += usize::from(!known.is_empty());
        budget.check(if kept == 0 { 0 } else { (kept + queue.len()) * size_of::<Smallest>() })?;
        known.push(tree);
        for &(parent, step) in uses.get(label.index()).iter().filter(|u| found[u.0].len() < most) {
            let own = usize::from(matches!(steps.roles[parent], Role::Nonterminal(_)));
            queue.extend(found[sibling(step, label)].iter().map(|other| {
                let length = tree.length.saturating_add(other.length);
                let nodes = tree.nodes.saturating_add(other.nodes).saturating_add(own);
                Reverse((Smallest { length, nodes, step: Some(step) }, parent))
            }));
        }
    }
    Ok(found)
}

fn sibling(step: Step, label: Label) -> Label {
    if step.head == label { step.tail } else { step.head }
}

/// Labels that lead to each other have no longest word if going round can add anything.
fn longest(steps: &Steps, length_of: impl Fn(Sym) -> usize) -> Vec<usize> {
    let mut graph = Lists::default();
    for label in steps.labels() {
        graph.push(steps.of(label).iter().flat_map(|step| [step.head.0, step.tail.0]));
    }
    let found = components(&graph);
    let mut longest = vec![0usize; steps.len()];
    for members in found.members() {
        let is_inside = |label: Label| found.of[label] == found.of[Label(members[0])];
        let (mut most, mut doubles) = (0, false);
        for member in members.iter().copied().map(Label) {
            if let Role::Terminal(terminal) = steps.roles[member] {
                most = length_of(terminal);
            }
            for step in steps.of(member) {
                let outside = longest[step.head].saturating_add(longest[step.tail]);
                let recurs = is_inside(step.head) || is_inside(step.tail);
                most = most.max(if recurs && outside > 0 { UNBOUNDED } else { outside });
                doubles |= is_inside(step.head) && is_inside(step.tail);
            }
        }
        let most = if doubles && most > 0 { UNBOUNDED } else { most };
        members.iter().for_each(|&member| longest[Label(member)] = most);
    }
    longest
}

/// Dijkstra's algorithm, from the start symbol down.
fn contexts(steps: &Steps, shortest: &[Smallest]) -> Vec<Context> {
    let mut contexts = vec![Context { length: UNBOUNDED, parent: None }; steps.len()];
    contexts[steps.start].length = 0;
    let mut queue = BinaryHeap::from([Reverse((0usize, steps.start))]);
    while let Some(Reverse((length, label))) = queue.pop() {
        if length > contexts[label].length {
            continue;
        }
        for &step in steps.of(label) {
            for child in [step.head, step.tail] {
                let length = length.saturating_add(shortest[sibling(step, child)].length);
                if length < contexts[child].length {
                    contexts[child] = Context { length, parent: Some((label, step)) };
                    queue.push(Reverse((length, child)));
                }
            }
        }
    }
    contexts
}
