//! Copies of the items, and the first of them: one for each LR state.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::Limits;
use crate::grammar::automata::merge::classes;
use crate::grammar::{Lalr, Link, Network, Result, SetId, Sets, Vertex};
use crate::util::narrow;

pub(super) struct Copies {
    pub(super) network: Network,
    /// By vertex: the item that it is a copy of, or the token that it is.
    pub(super) items: Vec<Vertex>,
    /// By vertex: the next tokens before which its rule may not end.
    pub(super) forbidden: Vec<SetId>,
    /// The points from which rules are to be written. A copy of the root item comes first.
    pub(super) roots: Vec<Vertex>,
}

impl Copies {
    /// The automaton's own points, without the shifts that cannot happen.
    pub(super) fn by_state(lalr: &Lalr, sets: &mut Sets) -> Copies {
        let Lalr { states, items, .. } = lalr;
        // The end of the text is no token of the parser's. It becomes a point that reads nothing,
        // and that no other token may follow.
        let at_end = Vertex::new(states.network.len());
        let mut network = Network::new(states.network.tokens);
        for state in states.all() {
            let kept = |&link: &Link| match link.child {
                child if !states.network.is_token(child) => Some(link),
                token if token == items.error || !sets.contains(lalr.shifts[state], token.0) => {
                    None
                }
                token if token == items.end => Some(Link { child: at_end, ..link }),
                _ => Some(link),
            };
            for point in states.points(state) {
                let links = states.network.links(point).iter().filter_map(kept);
                network.push(states.network.accepts[point], links);
            }
        }
        network.push(true, []);
        let others = sets.of((0..narrow(network.tokens)).filter(|&token| token != items.end.0));
        Copies {
            items: states.items.iter().copied().chain([items.end]).collect(),
            forbidden: lalr.forbidden.iter().copied().chain([others]).collect(),
            roots: states.network.points().take(1).collect(),
            network,
        }
    }

    /// The same without what is in no tree, and with one point for all that are alike.
    pub(super) fn merged(mut self, limits: &mut Limits) -> Result<Copies> {
        self.network.trim();
        let look =
            |point: Vertex| (self.items[point], self.network.accepts[point], self.forbidden[point]);
        let class_of = classes(&self.network, look, limits)?;
        let tokens = self.network.tokens;
        let mut merged = Copies {
            network: Network::new(tokens),
            items: self.items[..tokens].to_vec(),
            forbidden: vec![SetId::NONE; tokens],
            roots: self.roots.iter().map(|&root| class_of[root]).collect(),
        };
        for point in self.network.points() {
            if class_of[point].index() == merged.network.len() {
                let link =
                    |old: &Link| Link { child: class_of[old.child], target: class_of[old.target] };
                let links = self.network.links(point).iter().map(link);
                merged.network.push(self.network.accepts[point], links);
                merged.items.push(self.items[point]);
                merged.forbidden.push(self.forbidden[point]);
            }
        }
        Ok(merged)
    }

    /// A point, and all that its links lead to: the rest of one copy of a nonterminal.
    pub(super) fn rest(&self, point: Vertex) -> Vec<Vertex> {
        let mut found = IndexSet::<Vertex, FxBuildHasher>::from_iter([point]);
        let mut next = 0;
        while let Some(&point) = found.get_index(next) {
            found.extend(self.network.links(point).iter().map(|link| link.target));
            next += 1;
        }
        found.into_iter().collect()
    }
}
