//! What a word does to the outer grammar.
//!
//! An *effect* is a sorted list of [moves](Move). A word is taken to make only those that are listed,
//! so leaving one out can spoil a proof but never make a false one.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::body::Label;
use super::effort::{Effort, Halt};
use super::flatten::Machine;
use crate::util::{Lists, narrow, reachable};

/// What it costs to find or keep a stack, in steps.
const STEPS_PER_STACK: usize = 8;

/// A word can be read from the point `origin`, and then leaves this stack of open calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Move {
    origin: u32,
    stack: u32,
}

/// The top of a stack. Each point is a stack too, under its own number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Frame {
    point: u32,
    /// The stack whose top point waits for a call, which can begin with the body of `point`.
    below: Option<u32>,
    depth: u32,
}

/// The outer grammar, with the points of all bodies in one row.
pub(super) struct Outer {
    /// By point: its body.
    owners: Vec<u32>,
    /// By body: its first point.
    entries: Vec<u32>,
    accepts: Vec<bool>,
    has_edges: Vec<bool>,
    /// The moves of the edges with each label.
    moves: FxHashMap<Label, Vec<Move>>,
    /// By point: the bodies that it calls.
    calls: Lists<u32>,
    /// By body: those that it calls first.
    first_calls: Lists<u32>,
    /// By point, once asked for: which bodies can begin there.
    beginners: FxHashMap<u32, Vec<bool>>,
    stacks: IndexSet<Frame, FxBuildHasher>,
    /// A move keeps at most so many calls open.
    deepest: u32,
}

impl Outer {
    pub(super) fn new(machine: &Machine, deepest: u32) -> Outer {
        let (mut owners, mut entries) = (Vec::new(), Vec::new());
        let (mut accepts, mut has_edges) = (Vec::new(), Vec::new());
        let mut moves: FxHashMap<Label, Vec<Move>> = FxHashMap::default();
        let (mut calls, mut first_calls) = (Vec::new(), Vec::new());
        for (number, body) in (0..).zip(&machine.bodies) {
            let first = narrow(owners.len());
            entries.push(first);
            owners.extend(body.edges.iter().map(|_| number));
            accepts.extend(&body.accepts);
            has_edges.extend(body.edges.iter().map(|edges| !edges.is_empty()));
            for (from, label, to) in body.all_edges() {
                moves
                    .entry(label)
                    .or_default()
                    .push(Move { origin: first + from, stack: first + to });
                if let Label::Call(called) = label {
                    calls.push((first + from, called));
                    first_calls.extend((from == 0).then_some((number, called)));
                }
            }
        }
        let bottom = |point: u32| Frame { point, below: None, depth: 0 };
        Outer {
            calls: Lists::grouped(owners.len(), &calls),
            first_calls: Lists::grouped(entries.len(), &first_calls),
            beginners: FxHashMap::default(),
            stacks: (0..narrow(owners.len())).map(bottom).collect(),
            owners,
            entries,
            accepts,
            has_edges,
            moves,
            deepest,
        }
    }

    /// The effect of the empty word at the start of a sentence.
    pub(super) fn start(&self) -> Vec<Move> {
        vec![Move { origin: 0, stack: 0 }]
    }

    /// Whether a word with this effect is a sentence.
    pub(super) fn is_sentence(&self, effect: &[Move]) -> bool {
        let mut from_start = effect.iter().take_while(|it| it.origin == 0);
        from_start.any(|it| self.accepts.get(it.stack as usize) == Some(&true))
    }

    /// The moves of an effect that leave no call open.
    pub(super) fn closed(&self, effect: &[Move]) -> Vec<Move> {
        effect.iter().copied().filter(|it| (it.stack as usize) < self.owners.len()).collect()
    }

    pub(super) fn of_letter(
        &mut self,
        letter: u32,
        effort: &mut Effort<'_>,
    ) -> Result<Vec<Move>, Halt> {
        let moves = self.moves.get(&Label::Letter(letter)).cloned().unwrap_or_default();
        self.completed(moves, effort)
    }

    /// The effect of one word and then another, whose effect is [closed](Self::closed).
    pub(super) fn then(
        &mut self,
        first: &[Move],
        second: &[Move],
        effort: &mut Effort<'_>,
    ) -> Result<Vec<Move>, Halt> {
        let beginnings =
            Vec::from_iter(second.iter().copied().filter(|it| self.is_entry(it.origin)));
        effort.spend(first.len() + second.len())?;
        let mut moves = Vec::new();
        for &earlier in first {
            self.go_on(earlier, second, &beginnings, &mut moves, effort)?;
        }
        self.completed(moves, effort)
    }

    /// Adds what a move becomes through the `next` ones, of which `beginnings` start a body.
    fn go_on(
        &mut self,
        Move { origin, stack }: Move,
        next: &[Move],
        beginnings: &[Move],
        made: &mut Vec<Move>,
        effort: &mut Effort<'_>,
    ) -> Result<(), Halt> {
        let top = self.stacks[stack as usize];
        let from_top = &next[next.partition_point(|it| it.origin < top.point)..];
        for step in from_top.iter().take_while(|it| it.origin == top.point) {
            made.push(Move { origin, stack: self.stack(Frame { point: step.stack, ..top }) });
        }
        if top.depth == self.deepest || self.calls.get(top.point as usize).is_empty() {
            return Ok(());
        }
        effort.spend(beginnings.len() / 4)?;
        for step in beginnings {
            if self.can_begin(top.point, self.owners[step.origin as usize], effort)? {
                effort.spend(STEPS_PER_STACK)?;
                let frame = Frame { point: step.stack, below: Some(stack), depth: top.depth + 1 };
                made.push(Move { origin, stack: self.stack(frame) });
            }
        }
        Ok(())
    }

    /// An effect with these moves, and with those that follow wherever a body has been read whole.
    fn completed(
        &mut self,
        mut todo: Vec<Move>,
        effort: &mut Effort<'_>,
    ) -> Result<Vec<Move>, Halt> {
        let mut seen = FxHashSet::default();
        let mut effect = Vec::new();
        while let Some(found) = todo.pop() {
            effort.spend(1)?;
            if !seen.insert(found) {
                continue;
            }
            let top = self.stacks[found.stack as usize];
            let began_inside = top.below.is_none() && !self.is_entry(found.origin);
            if self.has_edges[top.point as usize]
                || began_inside
                || (found.origin, top.below) == (0, None)
            {
                effect.push(found);
            }
            if began_inside || !self.accepts[top.point as usize] {
                continue;
            }
            let label = Label::Call(self.owners[top.point as usize]);
            let callers = self.moves.get(&label).cloned().unwrap_or_default();
            let Some(stack) = top.below else {
                todo.extend(callers);
                continue;
            };
            let beginnings =
                Vec::from_iter(callers.iter().copied().filter(|it| self.is_entry(it.origin)));
            self.go_on(Move { stack, ..found }, &callers, &beginnings, &mut todo, effort)?;
        }
        effect.sort_unstable();
        Ok(effect)
    }

    fn is_entry(&self, point: u32) -> bool {
        self.entries[self.owners[point as usize] as usize] == point
    }

    fn stack(&mut self, frame: Frame) -> u32 {
        if frame.below.is_none() { frame.point } else { narrow(self.stacks.insert_full(frame).0) }
    }

    fn can_begin(&mut self, point: u32, body: u32, effort: &mut Effort<'_>) -> Result<bool, Halt> {
        if let Some(known) = self.beginners.get(&point) {
            return Ok(known[body as usize]);
        }
        effort.spend(self.entries.len() / 4)?;
        let called = self.calls.get(point as usize).iter().copied();
        Ok(self.beginners.entry(point).or_insert(reachable(&self.first_calls, called))
            [body as usize])
    }
}
