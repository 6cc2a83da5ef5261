//! The automaton of one nonterminal, in a form that can be taken apart and put together.

use rustc_hash::FxHashMap;

use super::effort::{Effort, Halt};
use crate::grammar::automata::merge::classes;
use crate::grammar::{Link, Network, Vertex};
use crate::util::{Lists, narrow, reachable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Label {
    Letter(u32),
    /// A word of the body with this number.
    Call(u32),
}

/// It begins at point 0, to which no edge leads, and never has the empty word.
#[derive(Clone, Debug, Default)]
pub(super) struct Body {
    /// By point, sorted.
    pub(super) edges: Vec<Vec<(Label, u32)>>,
    /// By point.
    pub(super) accepts: Vec<bool>,
}

impl Body {
    /// Each edge, after the point that it leaves.
    pub(super) fn all_edges(&self) -> impl Iterator<Item = (u32, Label, u32)> + Clone {
        let points = (0..).zip(&self.edges);
        points.flat_map(|(from, edges)| edges.iter().map(move |&(label, to)| (from, label, to)))
    }

    /// The bodies that it calls, once for each edge.
    pub(super) fn calls(&self) -> impl Iterator<Item = u32> + Clone {
        self.all_edges()
            .filter_map(|edge| if let Label::Call(it) = edge.1 { Some(it) } else { None })
    }

    pub(super) fn ends(&self) -> impl Iterator<Item = u32> + Clone {
        (0..narrow(self.accepts.len())).filter(|&point| self.accepts[point as usize])
    }
}

/// A body in the making. It may also have *jumps*, which read nothing.
#[derive(Debug, Default)]
pub(super) struct Sketch {
    points: u32,
    pub(super) edges: Vec<(u32, (Label, u32))>,
    pub(super) jumps: Vec<(u32, u32)>,
    pub(super) ends: Vec<u32>,
}

impl Sketch {
    /// The number of the first of so many new points.
    pub(super) fn add_points(&mut self, count: usize) -> u32 {
        self.points += narrow(count);
        self.points - narrow(count)
    }

    /// A body with the same words from point 0, but for the empty one.
    pub(super) fn finish(&self, effort: &mut Effort<'_>) -> Result<Body, Halt> {
        merged(&trimmed(self.without_jumps(effort)?), effort)
    }

    fn without_jumps(&self, effort: &mut Effort<'_>) -> Result<Body, Halt> {
        let size = self.points as usize;
        let edges = Lists::grouped(size, &self.edges);
        let jumps = Lists::grouped(size, &self.jumps);
        let mut is_end = vec![false; size];
        self.ends.iter().for_each(|&end| is_end[end as usize] = true);

        let mut body = Body::default();
        // By new point: the old one. The first is a start that nothing leads back to.
        let mut olds = vec![0];
        let mut numbers = FxHashMap::default();
        let mut seen_from = vec![usize::MAX; size];
        while let Some(&old) = olds.get(body.edges.len()) {
            let point = body.edges.len();
            let mut own = Vec::new();
            let mut accepts = false;
            let mut todo = vec![old as usize];
            while let Some(reached) = todo.pop() {
                if std::mem::replace(&mut seen_from[reached], point) == point {
                    continue;
                }
                effort.spend(1 + edges.get(reached).len())?;
                accepts |= is_end[reached];
                todo.extend(jumps.get(reached).iter().map(|&next| next as usize));
                for &(label, target) in edges.get(reached) {
                    let number = *numbers.entry(target).or_insert(narrow(olds.len()));
                    olds.extend((number as usize == olds.len()).then_some(target));
                    own.push((label, number));
                }
            }
            body.edges.push(own);
            body.accepts.push(accepts && point > 0);
        }
        Ok(body)
    }
}

/// Without the edges after which no word ends.
fn trimmed(mut body: Body) -> Body {
    let backwards = Vec::from_iter(body.all_edges().map(|(from, _, to)| (to, from)));
    let can_end = reachable(&Lists::grouped(body.edges.len(), &backwards), body.ends());
    for edges in &mut body.edges {
        edges.retain(|&(_, target)| can_end[target as usize]);
        edges.sort_unstable();
        edges.dedup();
    }
    body
}

/// With one point for all that are alike.
fn merged(body: &Body, effort: &mut Effort<'_>) -> Result<Body, Halt> {
    let mut labels = Vec::from_iter(body.all_edges().map(|edge| edge.1));
    labels.sort_unstable();
    labels.dedup();
    let vertex = |point: u32| Vertex(narrow(labels.len()) + point);
    let link = |&(label, target): &(Label, u32)| {
        let child = Vertex::new(labels.partition_point(|&other| other < label));
        Link { child, target: vertex(target) }
    };
    let mut network = Network::new(labels.len());
    for (edges, &accepts) in body.edges.iter().zip(&body.accepts) {
        network.push(accepts, edges.iter().map(link));
    }
    let look = |point: Vertex| (network.accepts[point], point == vertex(0));
    let class_of =
        classes(&network, look, &mut effort.limits.unspent()).map_err(|_| Halt::Spent)?;

    let renumbered = |point: u32| class_of[vertex(point)].0 - vertex(0).0;
    let mut merged = Body::default();
    for (point, edges) in (0..).zip(&body.edges) {
        if renumbered(point) as usize == merged.edges.len() {
            let mut edges = Vec::from_iter(edges.iter().map(|it| (it.0, renumbered(it.1))));
            edges.sort_unstable();
            edges.dedup();
            merged.edges.push(edges);
            merged.accepts.push(body.accepts[point as usize]);
        }
    }
    Ok(merged)
}
