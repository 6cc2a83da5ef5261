//! How short and how long each label's words can be, and the shortest sentence around it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use super::budget::Budget;
use super::pairs::{Pair, Pairs, Role};
use crate::chart::Label;
use crate::error::Error;
use crate::grammar::symbol::Sym;
use crate::util::graph::components;
use crate::util::index::Lists;

/// A length that no word reaches, or that is too large to tell.
pub(super) const UNBOUNDED: usize = usize::MAX;

/// The smallest tree of some length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Smallest {
    pub(super) length: usize,
    pub(super) nodes: usize,
    /// Its first pair, if it takes one.
    pub(super) pair: Option<Pair>,
}

/// The shortest way to make a sentence around a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Context {
    pub(super) length: usize,
    /// The label above it, and the pair down from there.
    pub(super) parent: Option<(Label, Pair)>,
}

/// Every list is by label.
#[derive(Debug)]
pub(super) struct Bounds {
    pub(super) shortest: Vec<Smallest>,
    pub(super) longest: Vec<usize>,
    pub(super) contexts: Vec<Context>,
}

impl Bounds {
    /// Also drops the pairs that derive nothing. `lengths` is `None` for a terminal with no text.
    pub(super) fn new(
        pairs: &mut Pairs,
        lengths: impl Fn(Sym) -> Option<RangeInclusive<usize>>,
        budget: &Budget,
    ) -> Result<Bounds, Error> {
        let found = smallest(pairs, 1, |terminal| Some(*lengths(terminal)?.start()), budget)?;
        pairs.retain(|pair| !found[pair.head].is_empty() && !found[pair.tail].is_empty());
        let none = Smallest { length: UNBOUNDED, nodes: 0, pair: None };
        let shortest: Vec<_> = found.iter().map(|found| *found.first().unwrap_or(&none)).collect();
        let longest = longest(pairs, |terminal| lengths(terminal).map_or(0, |all| *all.end()));
        Ok(Bounds { contexts: contexts(pairs, &shortest), shortest, longest })
    }

    /// The lengths between which a label's words lie.
    pub(super) fn lengths(&self, label: Label) -> RangeInclusive<usize> {
        self.shortest[label].length..=self.longest[label]
    }
}

/// By label: the smallest trees of its `most` shortest lengths, by Knuth's generalisation of
/// Dijkstra's algorithm. Its cost does not follow the lengths.
pub(super) fn smallest(
    pairs: &Pairs,
    most: usize,
    length_of: impl Fn(Sym) -> Option<usize>,
    budget: &Budget,
) -> Result<Vec<Vec<Smallest>>, Error> {
    let uses = pairs.all().flat_map(|(label, s)| [(s.head.0, (label, s)), (s.tail.0, (label, s))]);
    let uses = Lists::grouped(pairs.len(), &uses.collect::<Vec<_>>());
    let without_pair = |label: Label| {
        let (length, nodes) = match pairs.roles[label] {
            Role::Terminal(terminal) => (length_of(terminal)?, 1),
            _ => pairs.ends(label).then_some((0, 0))?,
        };
        Some(Reverse((Smallest { length, nodes, pair: None }, label)))
    };
    let mut queue: BinaryHeap<_> = pairs.labels().filter_map(without_pair).collect();
    let (mut found, mut kept) = (vec![Vec::<Smallest>::new(); pairs.len()], 0);
    while let Some(Reverse((tree, label))) = queue.pop() {
        let known = &mut found[label];
        if known.len() == most || known.last().is_some_and(|last| last.length == tree.length) {
            continue;
        }
        // The first tree of each label is no larger than the parser's own tables.
        kept += usize::from(!known.is_empty());
        budget.check(if kept == 0 { 0 } else { (kept + queue.len()) * size_of::<Smallest>() })?;
        known.push(tree);
        for &(parent, pair) in uses.get(label.index()).iter().filter(|u| found[u.0].len() < most) {
            let own = usize::from(matches!(pairs.roles[parent], Role::Nonterminal(_)));
            queue.extend(found[sibling(pair, label)].iter().map(|other| {
                let length = tree.length.saturating_add(other.length);
                let nodes = tree.nodes.saturating_add(other.nodes).saturating_add(own);
                Reverse((Smallest { length, nodes, pair: Some(pair) }, parent))
            }));
        }
    }
    Ok(found)
}

fn sibling(pair: Pair, label: Label) -> Label {
    if pair.head == label { pair.tail } else { pair.head }
}

/// Labels that lead to each other have no longest word if going round can add anything.
fn longest(pairs: &Pairs, length_of: impl Fn(Sym) -> usize) -> Vec<usize> {
    let mut graph = Lists::default();
    for label in pairs.labels() {
        graph.push(pairs.of(label).iter().flat_map(|pair| [pair.head.0, pair.tail.0]));
    }
    let found = components(&graph);
    let mut longest = vec![0usize; pairs.len()];
    for members in found.members() {
        let is_inside = |label: Label| found.of[label] == found.of[Label(members[0])];
        let (mut most, mut doubles) = (0, false);
        for member in members.iter().copied().map(Label) {
            if let Role::Terminal(terminal) = pairs.roles[member] {
                most = length_of(terminal);
            }
            for pair in pairs.of(member) {
                let outside = longest[pair.head].saturating_add(longest[pair.tail]);
                let recurs = is_inside(pair.head) || is_inside(pair.tail);
                most = most.max(if recurs && outside > 0 { UNBOUNDED } else { outside });
                doubles |= is_inside(pair.head) && is_inside(pair.tail);
            }
        }
        let most = if doubles && most > 0 { UNBOUNDED } else { most };
        members.iter().for_each(|&member| longest[Label(member)] = most);
    }
    longest
}

/// Dijkstra's algorithm, from the start symbol down.
fn contexts(pairs: &Pairs, shortest: &[Smallest]) -> Vec<Context> {
    let mut contexts = vec![Context { length: UNBOUNDED, parent: None }; pairs.len()];
    contexts[pairs.start].length = 0;
    let mut queue = BinaryHeap::from([Reverse((0usize, pairs.start))]);
    while let Some(Reverse((length, label))) = queue.pop() {
        if length > contexts[label].length {
            continue;
        }
        for &pair in pairs.of(label) {
            for child in [pair.head, pair.tail] {
                let length = length.saturating_add(shortest[sibling(pair, child)].length);
                if length < contexts[child].length {
                    contexts[child] = Context { length, parent: Some((label, pair)) };
                    queue.push(Reverse((length, child)));
                }
            }
        }
    }
    contexts
}
