//! How short and how long each vertex's words can be, and the shortest sentence around it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use crate::grammar::{Link, Network, Vertex};
use crate::util::{Agenda, components};
use crate::{Limits, Result};

/// A length that no word reaches, or that is too large to tell.
pub(super) const UNBOUNDED: usize = usize::MAX;

/// The smallest tree of some length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Smallest {
    pub(super) length: usize,
    pub(super) nodes: usize,
    /// Its first link, if it takes one.
    pub(super) link: Option<Link>,
}

/// The shortest way to make a sentence around a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Context {
    pub(super) length: usize,
    /// The vertex above it, and the link down from there.
    pub(super) parent: Option<(Vertex, Link)>,
}

/// Every list is by vertex.
#[derive(Debug)]
pub(super) struct Bounds {
    pub(super) shortest: Vec<Smallest>,
    pub(super) longest: Vec<usize>,
    pub(super) contexts: Vec<Context>,
}

/// What a vertex itself adds to a tree.
#[derive(Clone, Debug)]
pub(super) enum Measure {
    /// A leaf with these lengths; none if it has no text.
    Token(Option<RangeInclusive<usize>>),
    Node,
    Nothing,
}

impl Bounds {
    /// Also drops the links that derive nothing. `measures` is by vertex.
    pub(super) fn new(
        network: &mut Network,
        start: Vertex,
        measures: &[Measure],
        limits: &Limits,
    ) -> Result<Bounds> {
        let found = smallest(network, 1, measures, limits)?;
        network.retain(|link| !found[link.child].is_empty() && !found[link.target].is_empty());
        let none = Smallest { length: UNBOUNDED, nodes: 0, link: None };
        let shortest: Vec<_> = found.iter().map(|found| *found.first().unwrap_or(&none)).collect();
        let longest = longest(network, measures);
        Ok(Bounds { contexts: contexts(network, start, &shortest), shortest, longest })
    }

    /// What stands before a vertex in the shortest sentence around it, and what stands after it.
    pub(super) fn around(&self, mut vertex: Vertex) -> (Vec<Vertex>, Vec<Vertex>) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        while let Some((parent, link)) = self.contexts[vertex].parent {
            if vertex == link.target {
                before.push(link.child);
            } else {
                after.push(link.target);
            }
            vertex = parent;
        }
        before.reverse();
        (before, after)
    }

    /// The lengths between which a vertex's words lie.
    pub(super) fn lengths(&self, vertex: Vertex) -> RangeInclusive<usize> {
        self.shortest[vertex].length..=self.longest[vertex]
    }
}

/// By vertex: the smallest trees of its `most` shortest lengths. Its cost does not follow the
/// lengths.
pub(super) fn smallest(
    network: &Network,
    most: usize,
    measures: &[Measure],
    limits: &Limits,
) -> Result<Vec<Vec<Smallest>>> {
    let without_link = network.vertices().map(|vertex| (vertex, None));
    let with_link = network.all_links().map(|(vertex, link)| (vertex, Some(link)));
    let steps = Vec::from_iter(without_link.chain(with_link));
    let mut agenda = Agenda::new(network.len(), steps.iter().map(|step| Link::parts(step.1)));
    let mut found = vec![Vec::<Smallest>::new(); network.len()];
    // Steps are due because of the last tree of this vertex.
    let mut latest = Vertex(0);
    let mut kept = 0;
    while let Some((tree, step)) = agenda.cheapest(|step| match steps[step] {
        (vertex, _) if found[vertex].len() == most => Vec::new(),
        (vertex, None) => Vec::from_iter(bare(&measures[vertex], network.accepts[vertex])),
        (vertex, Some(link)) => {
            let new = found[latest].last().expect("it has just been found");
            let own = usize::from(matches!(measures[vertex], Measure::Node));
            let joined = |other: &Smallest| Smallest {
                length: new.length.saturating_add(other.length),
                nodes: new.nodes.saturating_add(other.nodes).saturating_add(own),
                link: Some(link),
            };
            found[sibling(link, latest)].iter().map(joined).collect()
        }
    }) {
        let known = &mut found[steps[step].0];
        if known.len() == most || known.last().is_some_and(|last| last.length == tree.length) {
            continue;
        }
        // The first tree of each vertex is no larger than the parser's own tables.
        kept += usize::from(!known.is_empty());
        let bytes = if kept == 0 { 0 } else { kept * size_of::<Smallest>() + agenda.bytes() };
        limits.check_memory(bytes)?;
        known.push(tree);
        latest = steps[step].0;
        agenda.found(latest.index());
    }
    Ok(found)
}

/// The tree that a vertex has without taking a link, if any.
fn bare(measure: &Measure, accepts: bool) -> Option<Smallest> {
    match measure {
        Measure::Token(lengths) => {
            Some(Smallest { length: *lengths.as_ref()?.start(), nodes: 1, link: None })
        }
        _ => accepts.then_some(Smallest { length: 0, nodes: 0, link: None }),
    }
}

fn sibling(link: Link, vertex: Vertex) -> Vertex {
    if link.child == vertex { link.target } else { link.child }
}

/// Vertices that lead to each other have no longest word if going round can add anything.
fn longest(network: &Network, measures: &[Measure]) -> Vec<usize> {
    let found = components(&network.graph(|link| [Some(link.child), Some(link.target)]));
    let mut longest = vec![0usize; network.len()];
    for members in found.members() {
        let is_inside = |vertex: Vertex| found.of[vertex] == found.of[Vertex(members[0])];
        let mut most = 0;
        let mut doubles = false;
        for member in members.iter().copied().map(Vertex) {
            if let Measure::Token(Some(lengths)) = &measures[member] {
                most = *lengths.end();
            }
            for link in network.links(member) {
                let outside = longest[link.child].saturating_add(longest[link.target]);
                let recurs = is_inside(link.child) || is_inside(link.target);
                most = most.max(if recurs && outside > 0 { UNBOUNDED } else { outside });
                doubles |= is_inside(link.child) && is_inside(link.target);
            }
        }
        let most = if doubles && most > 0 { UNBOUNDED } else { most };
        members.iter().for_each(|&member| longest[Vertex(member)] = most);
    }
    longest
}

/// Dijkstra's algorithm, from the start symbol down.
fn contexts(network: &Network, start: Vertex, shortest: &[Smallest]) -> Vec<Context> {
    let mut contexts = vec![Context { length: UNBOUNDED, parent: None }; network.len()];
    contexts[start].length = 0;
    let mut queue = BinaryHeap::from([Reverse((0usize, start))]);
    while let Some(Reverse((length, vertex))) = queue.pop() {
        if length > contexts[vertex].length {
            continue;
        }
        for &link in network.links(vertex) {
            for child in [link.child, link.target] {
                let length = length.saturating_add(shortest[sibling(link, child)].length);
                if length < contexts[child].length {
                    contexts[child] = Context { length, parent: Some((vertex, link)) };
                    queue.push(Reverse((length, child)));
                }
            }
        }
    }
    contexts
}
