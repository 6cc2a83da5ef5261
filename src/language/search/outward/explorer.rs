//! The search from one conflict: two parsers take its two actions, and must both accept one sentence.
//!
//! This is A*. A *situation* holds both parsers. Its cost is the number of tokens chosen so far,
//! and its estimate is what the needier parser still lacks. The part of the sentence before the
//! conflict is chosen backwards, one symbol at a time, whenever a reduction reaches below what is
//! known of the stacks. Once the two parsers are alike they move as one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::actions::{Action, Actions, Fork, Task};
use super::distances::Distances;
use super::stacks::{Below, Stack, Stacks};
use crate::grammar::{LrState, SetId, Vertex};
use crate::language::bounds::UNBOUNDED;
use crate::util::narrow;
use crate::{Limits, Result};

/// One parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Side {
    stack: Stack,
    action: Action,
}

/// What a situation adds to the sentence.
#[derive(Clone, Copy, Debug)]
enum Growth {
    /// A word of this vertex, on the left.
    Before(Vertex),
    /// A token on the right, as the terminal that each parser takes it for.
    After([Vertex; 2]),
}

#[derive(Clone, Copy, Debug)]
struct Situation {
    sides: [Side; 2],
    length: usize,
    /// Its last entry in the trail.
    grown: Option<u32>,
}

/// A situation's place in the queue. Among equal totals, the nearest to its end goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    /// The least length of a sentence that it can lead to.
    total: usize,
    estimate: usize,
    depth: u32,
    number: Reverse<u32>,
}

/// A sentence that both parsers accept.
#[derive(Debug)]
pub(super) struct Witness {
    /// Each token, as the terminal that each parser takes it for.
    pub(super) tokens: Vec<[Vertex; 2]>,
    /// The number of tokens before the conflict.
    pub(super) position: usize,
}

/// The tokens worth shifting, by each parser's state and next tokens, and by whether they are alike.
type ShiftCache = FxHashMap<([(LrState, SetId); 2], bool), Vec<[Vertex; 2]>>;

/// What the searches from all conflicts of one grammar share.
#[derive(Debug)]
pub(super) struct Terrain {
    pub(super) actions: Actions,
    pub(super) distances: Distances,
    shifts: ShiftCache,
}

impl Terrain {
    pub(super) fn new(actions: Actions, limits: &Limits) -> Result<Terrain> {
        let distances = Distances::new(&actions, limits)?;
        Ok(Terrain { actions, distances, shifts: ShiftCache::default() })
    }
}

#[derive(Debug)]
pub(super) struct Explorer<'a> {
    actions: &'a mut Actions,
    distances: &'a mut Distances,
    shifts: &'a mut ShiftCache,
    max_length: usize,
    stacks: Stacks,
    situations: Vec<Situation>,
    trail: Vec<(Growth, Option<u32>)>,
    /// The least length with which each pair of parsers was reached.
    lengths: FxHashMap<[Side; 2], usize>,
    queue: BinaryHeap<Reverse<Priority>>,
    /// The least total of a situation that has left the queue without being ruled out.
    set_aside: usize,
    /// The number of situations looked at.
    pub(super) steps: usize,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(fork: &Fork, terrain: &'a mut Terrain, max_length: usize) -> Self {
        let Terrain { actions, distances, shifts } = terrain;
        let mut explorer = Explorer {
            actions,
            distances,
            shifts,
            max_length,
            stacks: Stacks::default(),
            situations: Vec::new(),
            trail: Vec::new(),
            lengths: FxHashMap::default(),
            queue: BinaryHeap::new(),
            set_aside: UNBOUNDED,
            steps: 0,
        };
        let stack = explorer.stacks.push(None, fork.state, explorer.distances);
        let sides = fork.actions.map(|action| Side { stack, action });
        explorer.offer(Situation { sides, length: 0, grown: None }, None);
        explorer
    }

    /// No shorter sentence goes both ways through the conflict. Unbounded if none does at all.
    pub(super) fn floor(&self) -> usize {
        self.queue.peek().map_or(UNBOUNDED, |Reverse(next)| next.total).min(self.set_aside)
    }

    pub(super) fn is_over(&self) -> bool {
        self.queue.is_empty()
    }

    pub(super) fn bytes(&self) -> usize {
        self.stacks.bytes()
            + size_of_val(&self.situations[..])
            + size_of_val(&self.trail[..])
            + size_of_val(self.queue.as_slice())
            + self.lengths.capacity() * size_of::<([Side; 2], usize)>()
    }

    /// Goes on from the most promising situation, which may turn out to be a whole sentence.
    pub(super) fn step(&mut self, limits: &Limits) -> Result<Option<Witness>> {
        let Some(Reverse(Priority { total, number, .. })) = self.queue.pop() else {
            return Ok(None);
        };
        let situation = self.situations[number.0 as usize];
        if self.lengths[&situation.sides] < situation.length {
            return Ok(None);
        }
        let [one, other] = situation.sides.map(|side| side.action.task);
        let mover = usize::from(other < one);
        match one.min(other) {
            Task::Choose => self.choose(situation, mover),
            Task::Reduce(point) => self.reduce(situation, mover, point),
            Task::Shift => self.shift(situation),
            Task::Done => {
                self.set_aside = self.set_aside.min(total);
                return self.witness(situation, limits);
            }
        }
        Ok(None)
    }

    fn choose(&mut self, situation: Situation, mover: usize) {
        let side = situation.sides[mover];
        for action in self.actions.of(self.stacks.top(side.stack).state, side.action.next) {
            let mut sides = moved(situation.sides, mover, Side { action, ..side });
            let other = &mut sides[1 - mover].action;
            other.next = self.actions.tied(other.next, action.next);
            self.offer(Situation { sides, ..situation }, None);
        }
    }

    fn reduce(&mut self, situation: Situation, mover: usize, mut point: Vertex) {
        let (lalr, mut side) = (&*self.actions.lalr, situation.sides[mover]);
        while !lalr.items.is_first(lalr.states.items[point]) {
            let Some(below) = self.stacks.top(side.stack).below else {
                side.action.task = Task::Reduce(point);
                let sides = moved(situation.sides, mover, side);
                return self.look_below(Situation { sides, ..situation }, point);
            };
            let source =
                self.distances.source(self.stacks.top(below.stack).state, below.over, point);
            (side.stack, point) =
                (below.stack, source.expect("without one it has no estimate").point);
        }
        let first = lalr.states.items[point];
        if first == lalr.items.root {
            side.action.task = Task::Done;
        } else {
            (side.stack, side.action.task) = (self.read(side.stack, first), Task::Choose);
        }
        self.offer(Situation { sides: moved(situation.sides, mover, side), ..situation }, None);
    }

    /// Tries each state that can lie under the lowest known, which has this point.
    fn look_below(&mut self, situation: Situation, point: Vertex) {
        for source in self.distances.sources(point).to_vec() {
            let states = &self.actions.lalr.states;
            let stack = self.stacks.push(None, states.state_of(source.point), self.distances);
            let lowest = Below { stack, over: states.items[source.child] };
            let sides = situation.sides.map(|side| Side {
                stack: self.stacks.on_top_of(side.stack, lowest, self.distances),
                ..side
            });
            self.steps +=
                sides.iter().map(|s| self.stacks.top(s.stack).depth as usize).sum::<usize>() / 4;
            let length = situation.length.saturating_add(self.distances.shortest(source.child));
            let growth = Growth::Before(source.child);
            self.offer(Situation { sides, length, ..situation }, Some(growth));
        }
    }

    fn shift(&mut self, situation: Situation) {
        let tops = situation.sides.map(|s| (self.stacks.top(s.stack).state, s.action.next));
        let are_alike = situation.sides[0] == situation.sides[1];
        let worthwhile = || worthwhile_tokens(tops, are_alike, self.actions, self.distances);
        for tokens in self.shifts.entry((tops, are_alike)).or_insert_with(worthwhile).clone() {
            // A rule may ask for the end of the text, which then still comes next.
            let is_end = tokens[0] == self.actions.lalr.items.end;
            let next = if is_end { self.actions.only_end } else { self.actions.any_token };
            let mut sides = situation.sides;
            for (side, token) in sides.iter_mut().zip(tokens) {
                if side.action.task != Task::Done {
                    let action = Action { task: Task::Choose, next };
                    *side = Side { stack: self.read(side.stack, token), action };
                }
            }
            let length = situation.length + usize::from(!is_end);
            self.offer(Situation { sides, length, ..situation }, Some(Growth::After(tokens)));
        }
    }

    fn read(&mut self, stack: Stack, over: Vertex) -> Stack {
        let next = self.actions.lalr.states.after(self.stacks.top(stack).state, over);
        let next = next.expect("an item of the state reads it");
        self.stacks.push(Some(Below { stack, over }), next, self.distances)
    }

    /// The fewest tokens that a parser still needs, before or after those that are chosen.
    fn estimate(&mut self, Side { stack, action }: Side) -> usize {
        match (action.task, self.actions.sets.only_member(action.next).map(Vertex)) {
            (Task::Reduce(point), _) => self.stacks.context(stack, point, self.distances),
            (Task::Shift, Some(token)) if token != self.actions.lalr.items.end => {
                let after = self.read(stack, token);
                self.stacks.top(after).missing.saturating_add(1)
            }
            (Task::Choose | Task::Shift, _) => self.stacks.top(stack).missing,
            (Task::Done, _) => 0,
        }
    }

    fn offer(&mut self, mut situation: Situation, growth: Option<Growth>) {
        self.steps += 1;
        let [one, other] = situation.sides.map(|side| self.estimate(side));
        let total = situation.length.saturating_add(one.max(other));
        // A cycle could be gone round for ever, and once is enough to show it.
        let is_circling = situation.sides.iter().any(|side| self.stacks.top(side.stack).rounds > 1);
        if total > self.max_length || total == UNBOUNDED || is_circling {
            self.set_aside = self.set_aside.min(total);
            return;
        }
        let least = self.lengths.entry(situation.sides).or_insert(UNBOUNDED);
        if situation.length < *least {
            *least = situation.length;
            if let Some(growth) = growth {
                self.trail.push((growth, situation.grown));
                situation.grown = Some(narrow(self.trail.len() - 1));
            }
            let depth = situation.sides.iter().map(|side| self.stacks.top(side.stack).depth).sum();
            let number = Reverse(narrow(self.situations.len()));
            self.queue.push(Reverse(Priority { total, estimate: one.max(other), depth, number }));
            self.situations.push(situation);
        }
    }

    /// The sentence of a finished situation, unless precedence forbids the words tried for its start.
    fn witness(&mut self, situation: Situation, limits: &Limits) -> Result<Option<Witness>> {
        let (mut before, mut backwards) = (Vec::new(), Vec::new());
        let entry = |number: Option<u32>| Some(self.trail[number? as usize]);
        for (growth, _) in std::iter::successors(entry(situation.grown), |last| entry(last.1)) {
            match growth {
                Growth::Before(vertex) => before.push(vertex),
                Growth::After(tokens) => backwards.push(tokens),
            }
        }
        let after = backwards.len();
        for &vertex in before.iter().rev() {
            let next = backwards.last().expect("the end of the text was shifted")[0];
            let Some(word) = self.distances.word_before(vertex, next, limits)? else {
                return Ok(None);
            };
            backwards.extend(word.into_iter().map(|token| [token; 2]));
        }
        let (position, end) = (backwards.len() - after, self.actions.lalr.items.end);
        let tokens = Vec::from_iter(backwards.into_iter().rev().filter(|token| token[0] != end));
        Ok((tokens.len() <= self.max_length).then_some(Witness { tokens, position }))
    }
}

/// Both parsers after one has moved. If they were alike, the other follows.
fn moved(mut sides: [Side; 2], mover: usize, side: Side) -> [Side; 2] {
    if sides[0] == sides[1] {
        return [side; 2];
    }
    sides[mover] = side;
    sides
}

/// The tokens that both parsers can shift, with only one of those that have the same effect. Where
/// hundreds of keywords can be a name, each leads to a state that does nothing but reduce it.
fn worthwhile_tokens(
    tops: [(LrState, SetId); 2],
    are_alike: bool,
    actions: &mut Actions,
    distances: &Distances,
) -> Vec<[Vertex; 2]> {
    let mut all = Vec::new();
    for own in actions.singletons(tops[0].1) {
        let others = if are_alike { own } else { actions.tied(tops[1].1, own) };
        for token in actions.sets.members(own) {
            all.extend(actions.sets.members(others).map(|other| [token, other].map(Vertex)));
        }
    }
    let lalr = &*actions.lalr;
    let reductions = |state: LrState, token: Vertex| {
        let next = lalr.states.after(state, token).filter(|_| token != lalr.items.end)?;
        let reduction =
            |point| (distances.source(state, token, point).map(|s| s.point), lalr.allowed[point]);
        let reads_on = !lalr.states.moves.get(next.index()).is_empty();
        (!reads_on).then(|| Vec::from_iter(lalr.reductions(next).map(reduction)))
    };
    let mut effects = FxHashSet::default();
    all.retain(|&[one, other]| {
        let effect = reductions(tops[0].0, one).zip(reductions(tops[1].0, other));
        effect.is_none_or(|effect| effects.insert(effect))
    });
    all
}
