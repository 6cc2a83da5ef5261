//! The stacks of an LR parser, each stored once, of which only the upper part is known.

use rustc_hash::FxHashMap;

use super::distances::Distances;
use crate::grammar::lalr::network::Vertex;
use crate::grammar::lalr::states::{LrState, LrStates};
use crate::language::bounds::UNBOUNDED;
use crate::util::index::{Lists, index_type};

index_type!(
    /// A stack of states. Anything may lie under its lowest, unless that is state 0.
    Stack
);

#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) state: LrState,
    pub(super) below: Option<Stack>,
    pub(super) depth: u32,
    /// The fewest tokens that make a sentence of the stack: those under it, and those still to come.
    pub(super) missing: usize,
}

#[derive(Debug, Default)]
pub(super) struct Stacks {
    /// By stack: its top.
    frames: Vec<Frame>,
    /// By stack, and by point of its top's kernel: what is missing once that rule is complete.
    contexts: Lists<usize>,
    numbers: FxHashMap<(LrState, Option<Stack>), Stack>,
}

impl Stacks {
    pub(super) fn top(&self, stack: Stack) -> Frame {
        self.frames[stack]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.frames[..])
            + size_of_val(self.contexts.values())
            + self.numbers.capacity() * size_of::<(LrState, Option<Stack>, Stack)>()
    }

    pub(super) fn push(
        &mut self,
        below: Option<Stack>,
        state: LrState,
        states: &LrStates,
        distances: &mut Distances,
    ) -> Stack {
        if let Some(&known) = self.numbers.get(&(state, below)) {
            return known;
        }
        let (mut contexts, mut missing) = (Vec::new(), UNBOUNDED);
        for point in states.kernel(state) {
            let context = match below {
                None => distances.context(point),
                Some(below) => distances
                    .source_in(self.top(below).state, point)
                    .map_or(UNBOUNDED, |source| self.context(below, source, states, distances)),
            };
            contexts.push(context);
            missing = missing.min(context.saturating_add(distances.shortest(point)));
        }
        let depth = below.map_or(0, |below| self.top(below).depth + 1);
        let stack = Stack::new(self.frames.len());
        self.frames.push(Frame { state, below, depth, missing });
        self.contexts.push(contexts);
        self.numbers.insert((state, below), stack);
        stack
    }

    /// The fewest tokens that are missing once the rule of this point of the top is complete.
    pub(super) fn context(
        &self,
        stack: Stack,
        point: Vertex,
        states: &LrStates,
        distances: &mut Distances,
    ) -> usize {
        let (state, of_kernel) = (self.top(stack).state, self.contexts.get(stack.index()));
        let place = point.index() - states.first_point(state).index();
        of_kernel.get(place).copied().unwrap_or_else(|| {
            let through = states.kernel(state).zip(of_kernel).map(|(top, context)| {
                context.saturating_add(distances.descents(state, top)[place])
            });
            through.min().unwrap_or(UNBOUNDED)
        })
    }

    /// The same stack with one more state known under it.
    pub(super) fn on_top_of(
        &mut self,
        stack: Stack,
        lowest: LrState,
        states: &LrStates,
        distances: &mut Distances,
    ) -> Stack {
        let frames = std::iter::successors(Some(self.top(stack)), |f| Some(self.top(f.below?)));
        let downwards = Vec::from_iter(frames.map(|frame| frame.state));
        let mut stack = self.push(None, lowest, states, distances);
        for &state in downwards.iter().rev() {
            stack = self.push(Some(stack), state, states, distances);
        }
        stack
    }
}
