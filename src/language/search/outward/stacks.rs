//! The stacks of an LR parser, each stored once, of which only the upper part is known.

use rustc_hash::FxHashMap;

use super::distances::Distances;
use crate::grammar::{LrState, Vertex};
use crate::language::bounds::UNBOUNDED;
use crate::util::{Lists, index_type};

index_type!(
    /// A stack of states. Anything may lie under its lowest, unless that is state 0.
    Stack
);

/// The rest of a stack, and the token or first item that led from there to the top. With repeats
/// and choices, the states alone do not tell that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Below {
    pub(super) stack: Stack,
    pub(super) over: Vertex,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) state: LrState,
    pub(super) below: Option<Below>,
    pub(super) depth: u32,
    /// The fewest tokens that make a sentence of the stack: those under it, and those still to come.
    pub(super) missing: usize,
    /// How often the stack has come back to a state at no cost, which takes a cycle in the grammar.
    pub(super) rounds: u32,
    /// Whether the symbol that led to this state can be empty.
    is_free: bool,
}

#[derive(Debug, Default)]
pub(super) struct Stacks {
    /// By stack: its top.
    frames: Vec<Frame>,
    /// By stack, and by point of its top's kernel: what is missing once that rule is complete.
    contexts: Lists<usize>,
    numbers: FxHashMap<(LrState, Option<Below>), Stack>,
}

impl Stacks {
    pub(super) fn top(&self, stack: Stack) -> Frame {
        self.frames[stack]
    }

    fn downwards(&self, stack: Option<Stack>) -> impl Iterator<Item = Frame> {
        std::iter::successors(stack.map(|s| self.top(s)), |frame| {
            Some(self.top(frame.below?.stack))
        })
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.frames[..])
            + size_of_val(self.contexts.values())
            + self.numbers.capacity() * size_of::<(LrState, Option<Below>, Stack)>()
    }

    pub(super) fn push(
        &mut self,
        below: Option<Below>,
        state: LrState,
        distances: &mut Distances,
    ) -> Stack {
        if let Some(&known) = self.numbers.get(&(state, below)) {
            return known;
        }
        let under = below.map(|below| self.top(below.stack));
        let (mut contexts, mut missing, mut is_free) = (Vec::new(), UNBOUNDED, false);
        for point in distances.lalr.states.kernel(state) {
            let context = match below.zip(under) {
                None => distances.context(point),
                Some((Below { stack, over }, under)) => {
                    distances.source(under.state, over, point).map_or(UNBOUNDED, |source| {
                        is_free = distances.shortest(source.child) == 0;
                        self.context(stack, source.point, distances)
                    })
                }
            };
            contexts.push(context);
            missing = missing.min(context.saturating_add(distances.shortest(point)));
        }
        let is_round = self
            .downwards(below.map(|below| below.stack))
            .take_while(|frame| is_free && frame.is_free)
            .any(|frame| frame.state == state && frame.missing >= missing);
        let depth = under.map_or(0, |frame| frame.depth + 1);
        let rounds = under.map_or(0, |frame| frame.rounds) + u32::from(is_round);
        let stack = Stack::new(self.frames.len());
        self.frames.push(Frame { state, below, depth, missing, rounds, is_free });
        self.contexts.push(contexts);
        self.numbers.insert((state, below), stack);
        stack
    }

    /// The fewest tokens that are missing once the rule of this point of the top is complete.
    pub(super) fn context(&self, stack: Stack, point: Vertex, distances: &mut Distances) -> usize {
        let state = self.top(stack).state;
        let of_kernel = self.contexts.get(stack.index());
        let place = point.index() - distances.lalr.states.first_point(state).index();
        of_kernel.get(place).copied().unwrap_or_else(|| {
            let through =
                distances.lalr.states.kernel(state).zip(of_kernel).map(|(top, context)| {
                    context.saturating_add(distances.descents(state, top)[place])
                });
            through.min().unwrap_or(UNBOUNDED)
        })
    }

    /// The same stack with more known under it.
    pub(super) fn on_top_of(
        &mut self,
        stack: Stack,
        lowest: Below,
        distances: &mut Distances,
    ) -> Stack {
        let mut stack_so_far = lowest.stack;
        for frame in Vec::from_iter(self.downwards(Some(stack))).into_iter().rev() {
            let below = Below { stack: stack_so_far, over: frame.below.unwrap_or(lowest).over };
            stack_so_far = self.push(Some(below), frame.state, distances);
        }
        stack_so_far
    }
}
