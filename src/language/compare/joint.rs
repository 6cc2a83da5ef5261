//! Two grammars as one network, whose tokens are their common letters.

use std::sync::Arc;

use super::letters::{Lettering, State};
use crate::grammar::automata::merge::classes;
use crate::grammar::{Link, Network, Sym, Vertex};
use crate::language::outline::{Outline, Role};
use crate::language::table::Layout;
use crate::{Limits, Result};

#[derive(Debug)]
pub(super) struct Joint {
    pub(super) layout: Arc<Layout>,
    /// Of each grammar. The network's own start has the sentences of both.
    pub(super) starts: [Vertex; 2],
}

impl Joint {
    pub(super) fn new(
        outlines: &[Outline; 2],
        lettering: &Lettering,
        limits: &Limits,
    ) -> Result<Joint> {
        let mut network = Network::new(lettering.count);
        let starts = [0, 1].map(|side| {
            let spelling = |terminal: Vertex| lettering.spellings[side].get(&Sym(terminal.0));
            add(&mut network, &outlines[side], |it| spelling(it).map_or(&[], Vec::as_slice))
        });
        let end = Vertex::new(network.len());
        network.push(true, []);
        let start = Vertex::new(network.len());
        network.push(false, starts.map(|child| Link { child, target: end }));

        let role = |it: Vertex| {
            if network.is_token(it) { Role::Terminal(Sym(it.0)) } else { Role::State(None) }
        };
        let roles = network.vertices().map(role).collect();
        let layout = Layout::new(Outline { network, start, roles }, |_| Some(1..=1), limits)?;
        Ok(Joint { layout: Arc::new(layout), starts })
    }

    /// Whether the grammars differ at most in their names, the order of their rules and how often
    /// they write the same thing. Each sentence then has as many trees in both.
    pub(super) fn has_equal_rules(&self, limits: &Limits) -> Result<bool> {
        let network = &self.layout.outline.network;
        let class_of = classes(network, |point| network.accepts[point], &mut limits.unspent());
        limits.check_cancel()?;
        Ok(class_of.is_ok_and(|class_of| class_of[self.starts[0]] == class_of[self.starts[1]]))
    }
}

/// Copies an outline, in which each terminal becomes the first state of its automaton. The other
/// states follow the outline. Returns its start.
fn add<'s>(
    network: &mut Network,
    outline: &Outline,
    spelling: impl Fn(Vertex) -> &'s [State],
) -> Vertex {
    let own = &outline.network;
    let first = network.len();
    let moved = |vertex: Vertex| Vertex::new(first + vertex.index());
    let mut later_states = Vec::new();
    for vertex in own.vertices() {
        if !own.is_token(vertex) {
            let link = |it: &Link| Link { child: moved(it.child), target: moved(it.target) };
            network.push(own.accepts[vertex], own.links(vertex).iter().map(link));
            continue;
        }
        let second = first + own.len() + later_states.len();
        let link = |&(letter, state): &(u32, u32)| {
            let target = (state as usize)
                .checked_sub(1)
                .map_or(moved(vertex), |it| Vertex::new(second + it));
            Link { child: Vertex(letter), target }
        };
        let mut states = spelling(vertex)
            .iter()
            .map(|it| (it.accepts, Vec::from_iter(it.edges.iter().map(link))));
        let (accepts, links) = states.next().unwrap_or_default();
        network.push(accepts, links);
        later_states.extend(states);
    }
    later_states.into_iter().for_each(|(accepts, links)| network.push(accepts, links));
    moved(outline.start)
}
