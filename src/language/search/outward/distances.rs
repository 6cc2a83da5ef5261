//! How many tokens a sentence needs before, inside and after each point of the automaton.
//!
//! These are lower bounds. They know which shifts precedence has removed, but not which reductions.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::actions::Actions;
use crate::chart::Label;
use crate::error::Error;
use crate::grammar::automata::network::Vertex;
use crate::grammar::lalr::Lalr;
use crate::grammar::lalr::states::LrState;
use crate::grammar::symbol::Sym;
use crate::language::bounds::{Bounds, Smallest, UNBOUNDED, smallest};
use crate::language::budget::Budget;
use crate::language::pairs::{Pair, Pairs, Role};
use crate::util::index::Lists;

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
    lalr: Arc<Lalr>,
    /// The links that a parser can take. A label has the number of its vertex.
    pairs: Pairs,
    bounds: Bounds,
    /// By point: the links that lead to it, sorted.
    sources: Lists<Source>,
    /// By point of a kernel, once asked for: the result of [`descents`](Self::descents).
    descents: FxHashMap<Vertex, Vec<usize>>,
    /// By vertex, once asked for: its smallest tree in which no declaration forbids any reduction.
    safe_trees: Option<Vec<Vec<Smallest>>>,
}

impl Distances {
    pub(super) fn new(actions: &Actions, budget: &Budget) -> Result<Distances, Error> {
        let lalr = actions.lalr.clone();
        let network = &lalr.states.network;
        let (mut roles, mut links) = (Vec::new(), Lists::default());
        for token in (0..network.tokens).map(Vertex::new) {
            let is_end = token == lalr.items.end;
            roles.push(if is_end { Role::End } else { Role::Terminal(Sym(token.0)) });
            links.push([]);
        }
        for state in lalr.states.all() {
            let can_read = |child: Vertex| {
                !network.is_token(child) || lalr.sets.contains(lalr.shifts[state], child.0)
            };
            for point in lalr.states.points(state) {
                roles.push(Role::State(lalr.items.completes[lalr.states.items[point]]));
                let own = network.links(point).iter().filter(|link| can_read(link.child));
                links.push(own.map(|l| Pair { head: Label(l.child.0), tail: Label(l.target.0) }));
            }
        }
        let mut pairs = Pairs::from_lists(Label::new(network.tokens), roles, links);
        let lengths =
            |token: Sym| actions.sets.contains(actions.any_token, token.0).then_some(1..=1);
        let bounds = Bounds::new(&mut pairs, lengths, budget)?;
        let reached = pairs.all().filter(|&(label, _)| bounds.contexts[label].length < UNBOUNDED);
        let sources = reached.map(|(label, pair)| {
            (pair.tail.0, Source { point: Vertex(label.0), child: Vertex(pair.head.0) })
        });
        let sources = Lists::grouped(pairs.len(), &sources.collect::<Vec<_>>());
        let (descents, safe_trees) = Default::default();
        Ok(Distances { lalr, pairs, bounds, sources, descents, safe_trees })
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
        let (states, pairs, bounds) = (&self.lalr.states, &self.pairs, &self.bounds);
        self.descents.entry(top).or_insert_with(|| {
            let place = |point: Label| point.index() - states.first_point(state).index();
            let mut least = vec![UNBOUNDED; states.points(state).count()];
            let mut queue = BinaryHeap::from([Reverse((0usize, Label(top.0)))]);
            while let Some(Reverse((length, point))) = queue.pop() {
                if length < least[place(point)] {
                    least[place(point)] = length;
                    let inner = pairs.of(point).iter().filter(|pair| pair.head >= pairs.start);
                    queue.extend(inner.map(|pair| {
                        Reverse((
                            length.saturating_add(bounds.shortest[pair.tail].length),
                            pair.head,
                        ))
                    }));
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
        budget: &Budget,
    ) -> Result<Option<Vec<Vertex>>, Error> {
        if let Some(word) = self.spell(vertex, next, |label| Some(self.bounds.shortest[label])) {
            return Ok(Some(word));
        }
        if self.safe_trees.is_none() {
            // Only the bounds needed to know that these points can end a rule.
            for (role, forbidden) in self.pairs.roles.iter_mut().zip(&self.lalr.forbidden) {
                if !forbidden.is_empty() {
                    *role = Role::State(None);
                }
            }
            self.safe_trees = Some(smallest(&self.pairs, 1, |_| Some(1), budget)?);
        }
        Ok(self.spell(vertex, next, |label| self.safe_trees.as_ref()?[label].first().copied()))
    }

    fn spell(
        &self,
        vertex: Vertex,
        mut next: Vertex,
        tree: impl Fn(Label) -> Option<Smallest>,
    ) -> Option<Vec<Vertex>> {
        let (mut word, mut todo) = (Vec::new(), vec![Label(vertex.0)]);
        for _ in 0..MOST_SPELLED {
            let Some(label) = todo.pop() else { return Some(word) };
            if let Some(pair) = tree(label)?.pair {
                todo.extend([pair.head, pair.tail]);
            } else if label < self.pairs.start {
                next = Vertex(label.0);
                word.push(next);
            } else if self.lalr.sets.contains(self.lalr.forbidden[label], next.0) {
                return None;
            }
        }
        None
    }
}
