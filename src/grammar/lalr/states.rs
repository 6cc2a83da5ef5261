//! The LR(0) states: the sets of items that a parser can be in.

use super::items::Items;
use crate::Limits;
use crate::grammar::{Link, Network, Result, Vertex};
use crate::util::{Interner, Lists, index_type};

index_type!(
    /// A state of the LALR(1) automaton. The parser begins in state 0.
    LrState
);

/// The way from one state to the next, over a token or the first item of a nonterminal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub(crate) over: Vertex,
    pub(crate) to: LrState,
}

#[derive(Debug)]
pub(crate) struct LrStates {
    /// It has one point for each item of each state, with the links of that item in their order.
    /// The first point is the root item in state 0.
    pub(crate) network: Network,
    /// By vertex: its item, or the token that it is.
    pub(crate) items: Vec<Vertex>,
    /// By state: its first point. One more entry ends the last state.
    first_points: Vec<Vertex>,
    /// By state: the number of its points that were reached by a move, or that are the root.
    kernel_sizes: Vec<usize>,
    /// By state: its moves, sorted, so those over tokens come first.
    pub(crate) moves: Lists<Move>,
    /// Whether two items of one state have links to the same item, which takes a repeat or a choice.
    /// The state after them then no longer tells where the rule began.
    pub(crate) has_merges: bool,
}

impl LrStates {
    pub(super) fn new(items: &Items, limits: &mut Limits) -> Result<LrStates> {
        let tokens = items.network.tokens;
        let mut states = LrStates {
            network: Network::new(tokens),
            items: (0..tokens).map(Vertex::new).collect(),
            first_points: vec![Vertex::new(tokens)],
            kernel_sizes: Vec::new(),
            moves: Lists::default(),
            has_merges: false,
        };
        let mut kernels: Interner<Vertex> = Interner::default();
        // By item: its point in the last state that was added, and in the state at work.
        let mut newest = vec![Vertex(0); items.network.len()];
        let mut here: Vec<Vertex> = (0..items.network.len()).map(Vertex::new).collect();
        kernels.intern(&[items.root]);
        states.add(&[items.root], items, &mut newest, limits)?;

        let (mut reads, mut links, mut kernel, mut moves) = (vec![], vec![], vec![], vec![]);
        while states.moves.len() < kernels.len() {
            let state = LrState::new(states.moves.len());
            for point in states.points(state) {
                here[states.items[point]] = point;
                let own = items.network.links(states.items[point]);
                reads.extend(own.iter().copied().zip(reads.len()..));
            }
            links.extend(reads.iter().map(|&(link, _)| Link { child: here[link.child], ..link }));
            reads.sort_unstable();
            for run in reads.chunk_by(|a, b| a.0.child == b.0.child) {
                kernel.clear();
                kernel.extend(run.iter().map(|(link, _)| link.target));
                kernel.dedup();
                states.has_merges |= kernel.len() < run.len();
                let (next, is_new) = kernels.intern(&kernel);
                if is_new {
                    states.add(&kernel, items, &mut newest, limits)?;
                }
                moves.push(Move { over: run[0].0.child, to: LrState(next) });
                let first = states.first_points[next as usize].index();
                for &(link, at) in run {
                    links[at].target =
                        Vertex::new(first + kernel.partition_point(|&i| i < link.target));
                }
            }
            reads.clear();
            let mut links = links.drain(..);
            for point in states.points(state) {
                let item = states.items[point];
                let own = links.by_ref().take(items.network.links(item).len());
                states.network.push(items.network.accepts[item], own);
            }
            states.moves.push(moves.drain(..));
        }
        Ok(states)
    }

    /// Adds the points of a new state: its kernel, then the first item of each nonterminal that it
    /// can read next.
    fn add(
        &mut self,
        kernel: &[Vertex],
        items: &Items,
        newest: &mut [Vertex],
        limits: &mut Limits,
    ) -> Result<()> {
        let first = Vertex::new(self.items.len());
        self.items.extend(kernel);
        self.kernel_sizes.push(kernel.len());
        let mut next = first.index();
        while let Some(&item) = self.items.get(next) {
            let links = items.network.links(item);
            limits.spend(1 + links.len())?;
            for link in links.iter().filter(|link| !items.network.is_token(link.child)) {
                if newest[link.child] < first {
                    newest[link.child] = Vertex::new(self.items.len());
                    self.items.push(link.child);
                }
            }
            next += 1;
        }
        self.first_points.push(Vertex::new(self.items.len()));
        Ok(())
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = LrState> + use<> {
        (0..self.moves.len()).map(LrState::new)
    }

    /// The state that a move over this token or first item leads to.
    pub(crate) fn after(&self, state: LrState, over: Vertex) -> Option<LrState> {
        let moves = self.moves.get(state.index());
        Some(moves[moves.binary_search_by_key(&over, |next| next.over).ok()?].to)
    }

    pub(crate) fn state_of(&self, point: Vertex) -> LrState {
        LrState::new(self.first_points.partition_point(|&first| first <= point) - 1)
    }

    pub(crate) fn first_point(&self, state: LrState) -> Vertex {
        self.first_points[state]
    }

    pub(crate) fn has_point(&self, state: LrState, point: Vertex) -> bool {
        (self.first_points[state]..self.first_points[state.index() + 1]).contains(&point)
    }

    /// The first points of a state, from which its others follow.
    pub(crate) fn kernel(&self, state: LrState) -> impl Iterator<Item = Vertex> + use<> {
        self.points(state).take(self.kernel_sizes[state])
    }

    pub(crate) fn points(&self, state: LrState) -> impl Iterator<Item = Vertex> + Clone + use<> {
        (self.first_points[state].0..self.first_points[state.index() + 1].0).map(Vertex)
    }
}
