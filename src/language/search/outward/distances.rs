//! How many tokens a sentence needs before, inside and after each point of the automaton.
//!
//! These are lower bounds. They know which shifts precedence has removed, but not which reductions.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::actions::Actions;
use crate::grammar::{Lalr, Link, LrState, Network, Vertex};
use crate::language::bounds::{Bounds, Measure, Smallest, UNBOUNDED, smallest};
use crate::util::Lists;
use crate::{Limits, Result};

/// A word is not spelled if its tree is larger than this, as that of an empty word can be.
const MOST_SPELLED: usize = 100_000;

/// The start of a link.
#[derive(Clone, Copy, Debug)]
pub(super) struct Source {
    pub(super) point: Vertex,
    pub(super) child: Vertex,
}

#[derive(Debug)]
pub(super) struct Distances {
    pub(super) lalr: Arc<Lalr>,
    /// The links that a parser can take.
    network: Network,
    measures: Vec<Measure>,
    bounds: Bounds,
    /// By point: the links that lead to it, sorted.
    sources: Lists<Source>,
    /// By point of a kernel, once asked for: the result of [`descents`](Self::descents).
    descents: FxHashMap<Vertex, Vec<usize>>,
    /// By vertex, once asked for: its smallest tree in which no declaration forbids any reduction.
    safe_trees: Option<Vec<Vec<Smallest>>>,
}

impl Distances {
    pub(super) fn new(actions: &Actions, limits: &Limits) -> Result<Distances> {
        let lalr = actions.lalr.clone();
        let whole = &lalr.states.network;
        let mut network = Network::new(whole.tokens);
        for state in lalr.states.all() {
            let can_read = |link: &Link| {
                !whole.is_token(link.child) || lalr.sets.contains(lalr.shifts[state], link.child.0)
            };
            for point in lalr.states.points(state) {
                let accepts = lalr.items.completes[lalr.states.items[point]].is_some();
                network.push(accepts, whole.links(point).iter().copied().filter(can_read));
            }
        }
        let measure = |vertex: Vertex| match whole.is_token(vertex) {
            true if vertex == lalr.items.end => Measure::Token(Some(0..=0)),
            true => {
                Measure::Token(actions.sets.contains(actions.any_token, vertex.0).then_some(1..=1))
            }
            false => Measure::Nothing,
        };
        let measures = Vec::from_iter(network.vertices().map(measure));
        let bounds = Bounds::new(&mut network, Vertex::new(whole.tokens), &measures, limits)?;
        let reached =
            network.all_links().filter(|&(vertex, _)| bounds.contexts[vertex].length < UNBOUNDED);
        let sources = reached
            .map(|(vertex, link)| (link.target.0, Source { point: vertex, child: link.child }));
        let sources = Lists::grouped(network.len(), &sources.collect::<Vec<_>>());
        Ok(Distances {
            lalr,
            network,
            measures,
            bounds,
            sources,
            descents: FxHashMap::default(),
            safe_trees: None,
        })
    }

    /// The fewest tokens that a vertex derives.
    pub(super) fn shortest(&self, vertex: Vertex) -> usize {
        self.bounds.shortest[vertex].length
    }

    /// The fewest tokens of a sentence that are before a point, or after its rule.
    pub(super) fn context(&self, point: Vertex) -> usize {
        self.bounds.contexts[point].length
    }

    pub(super) fn sources(&self, point: Vertex) -> &[Source] {
        self.sources.get(point.index())
    }

    /// The link to a point from a state, over this token or first item.
    pub(super) fn source(&self, state: LrState, over: Vertex, point: Vertex) -> Option<Source> {
        let (sources, states) = (self.sources(point), &self.lalr.states);
        let first = sources.partition_point(|source| source.point < states.first_point(state));
        let mut own = sources[first..].iter().take_while(|s| states.has_point(state, s.point));
        own.find(|source| states.items[source.child] == over).copied()
    }

    /// By point of a state, counted from its first: the fewest tokens between the end of its rule
    /// and the end of the rule of `top`, if the one lies at the left edge of the other's rest.
    pub(super) fn descents(&mut self, state: LrState, top: Vertex) -> &[usize] {
        let (states, network, bounds) = (&self.lalr.states, &self.network, &self.bounds);
        self.descents.entry(top).or_insert_with(|| {
            let place = |point: Vertex| point.index() - states.first_point(state).index();
            let mut least = vec![UNBOUNDED; states.points(state).count()];
            let mut queue = BinaryHeap::from([Reverse((0usize, top))]);
            while let Some(Reverse((length, point))) = queue.pop() {
                if length < least[place(point)] {
                    least[place(point)] = length;
                    for link in network.links(point).iter().filter(|it| !network.is_token(it.child))
                    {
                        let rest = bounds.shortest[link.target].length;
                        queue.push(Reverse((length.saturating_add(rest), link.child)));
                    }
                }
            }
            least
        })
    }

    /// A short word of a vertex that precedence allows before the token `next`, if one is found.
    /// Its tokens are listed from the last to the first.
    pub(super) fn word_before(
        &mut self,
        vertex: Vertex,
        next: Vertex,
        limits: &Limits,
    ) -> Result<Option<Vec<Vertex>>> {
        if let Some(word) = self.spell(vertex, next, |vertex| Some(self.bounds.shortest[vertex])) {
            return Ok(Some(word));
        }
        if self.safe_trees.is_none() {
            // Only the bounds needed to know that these points can end a rule.
            for (accepts, forbidden) in self.network.accepts.iter_mut().zip(&self.lalr.forbidden) {
                *accepts &= forbidden.is_empty();
            }
            self.safe_trees = Some(smallest(&self.network, 1, &self.measures, limits)?);
        }
        Ok(self.spell(vertex, next, |vertex| self.safe_trees.as_ref()?[vertex].first().copied()))
    }

    fn spell(
        &self,
        vertex: Vertex,
        mut next: Vertex,
        tree: impl Fn(Vertex) -> Option<Smallest>,
    ) -> Option<Vec<Vertex>> {
        let mut word = Vec::new();
        let mut todo = vec![vertex];
        for _ in 0..MOST_SPELLED {
            let Some(vertex) = todo.pop() else { return Some(word) };
            if let Some(link) = tree(vertex)?.link {
                todo.extend([link.child, link.target]);
            } else if self.network.is_token(vertex) {
                next = vertex;
                word.push(next);
            } else if self.lalr.sets.contains(self.lalr.forbidden[vertex], next.0) {
                return None;
            }
        }
        None
    }
}
