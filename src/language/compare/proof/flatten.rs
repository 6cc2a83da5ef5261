//! Undoing the choices in which two grammars for one language often differ.
//!
//! Empty rules go. Recursion at the start or the end of a rule becomes a loop, so left and right
//! recursion look the same. A nonterminal is written out where it is used, if that adds little.
//! With enough room, a regular grammar becomes one automaton.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::body::{Body, Label, Sketch};
use super::effort::{Effort, Halt};
use super::plan::Form;
use crate::grammar::{Link, Vertex};
use crate::language::table::Layout;
use crate::util::{Lists, components, narrow, reachable};

/// A grammar without the empty word. Body 0 has its sentences, and no body calls that one.
#[derive(Clone, Debug)]
pub(super) struct Machine {
    pub(super) bodies: Vec<Body>,
}

/// Which calls among some bodies become loops.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Recursion {
    Left,
    Right,
    /// Only for a body that calls itself.
    Both,
}

impl Machine {
    pub(super) fn new(
        layout: &Layout,
        start: Vertex,
        effort: &mut Effort<'_>,
    ) -> Result<Machine, Halt> {
        let network = &layout.outline.network;
        // Each by the number of its body, less one.
        let mut called = IndexSet::<Vertex, FxBuildHasher>::default();
        let mut bodies = Vec::new();
        let mut next = Some(start);
        while let Some(first) = next {
            let mut sketch = Sketch::default();
            let mut points = IndexSet::<Vertex, FxBuildHasher>::from_iter([first]);
            let mut from = 0;
            while let Some(&point) = points.get_index(from as usize) {
                sketch.ends.extend(network.accepts[point].then_some(from));
                for &Link { child, target } in network.links(point) {
                    let to = narrow(points.insert_full(target).0);
                    let lengths = layout.bounds.lengths(child);
                    sketch.jumps.extend((*lengths.start() == 0).then_some((from, to)));
                    if network.is_token(child) {
                        sketch.edges.push((from, (Label::Letter(child.0), to)));
                    } else if *lengths.end() > 0 {
                        let number = narrow(called.insert_full(child).0 + 1);
                        sketch.edges.push((from, (Label::Call(number), to)));
                    }
                }
                from += 1;
            }
            sketch.add_points(points.len());
            bodies.push(sketch.finish(effort)?);
            next = called.get_index(bodies.len() - 1).copied();
        }
        Ok(Machine { bodies })
    }

    pub(super) fn reshape(&mut self, form: Form, effort: &mut Effort<'_>) -> Result<(), Halt> {
        let (Form::Inlined(room) | Form::Linear(room) | Form::Flat(room)) = form else {
            return Ok(());
        };
        let mut allowed = 0;
        loop {
            // A body that makes a loop of its own recursion may be written out after that.
            if form != Form::Inlined(room) {
                self.make_loops(form, effort)?;
            }
            self.drop_unused(effort)?;
            let chosen = self.choose(allowed);
            if chosen.contains(&true) {
                self.write_out(&chosen, effort)?;
            } else if allowed < room {
                allowed = room.min(4 * allowed + 4);
            } else {
                return Ok(());
            }
        }
    }

    fn call_graph(&self) -> Lists<u32> {
        let mut graph = Lists::default();
        self.bodies.iter().for_each(|body| graph.push(body.calls()));
        graph
    }

    fn drop_unused(&mut self, effort: &mut Effort<'_>) -> Result<(), Halt> {
        let graph = self.call_graph();
        effort.spend((graph.len() + graph.values().len()) / 8)?;
        for (body, is_used) in self.bodies.iter_mut().zip(reachable(&graph, [0])) {
            if !is_used {
                *body = Body::default();
            }
        }
        Ok(())
    }

    /// By body: whether to write it out now. None of those calls another of them.
    fn choose(&self, room: usize) -> Vec<bool> {
        let mut uses = vec![0usize; self.bodies.len()];
        self.bodies.iter().flat_map(Body::calls).for_each(|called| uses[called as usize] += 1);
        let growth = |number: usize| {
            let size = self.bodies[number].all_edges().count();
            (uses[number] - 1).saturating_mul(size.saturating_sub(1))
        };
        let used = (0..uses.len()).filter(|&number| uses[number] > 0);
        let mut candidates = Vec::from_iter(used.map(|number| (growth(number), number)));
        candidates.retain(|&(growth, _)| growth <= room);
        candidates.sort_unstable();

        let mut is_chosen = vec![false; uses.len()];
        let mut is_called = vec![false; uses.len()];
        for (_, number) in candidates {
            let mut calls = self.bodies[number].calls().map(|called| called as usize);
            if !is_called[number] && calls.clone().all(|it| it != number && !is_chosen[it]) {
                is_chosen[number] = true;
                calls.by_ref().for_each(|called| is_called[called] = true);
            }
        }
        is_chosen
    }

    fn write_out(&mut self, is_chosen: &[bool], effort: &mut Effort<'_>) -> Result<(), Halt> {
        for number in 0..self.bodies.len() {
            let body = &self.bodies[number];
            if !body.calls().any(|called| is_chosen[called as usize]) {
                continue;
            }
            let mut sketch = Sketch::default();
            sketch.add_points(body.edges.len());
            sketch.ends.extend(body.ends());
            // Calls that go on at one point share a copy.
            let mut copies = FxHashMap::default();
            for (from, label, to) in body.all_edges() {
                match label {
                    Label::Call(called) if is_chosen[called as usize] => {
                        let inner = &self.bodies[called as usize];
                        effort.spend(inner.edges.len())?;
                        let copy = || copy_before(&mut sketch, inner, to);
                        let first = *copies.entry((called, to)).or_insert_with(copy);
                        sketch.jumps.push((from, first));
                    }
                    _ => sketch.edges.push((from, (label, to))),
                }
            }
            self.bodies[number] = sketch.finish(effort)?;
        }
        Ok(())
    }

    fn make_loops(&mut self, form: Form, effort: &mut Effort<'_>) -> Result<(), Halt> {
        let graph = self.call_graph();
        let found = components(&graph);
        let mut is_called_from_outside = vec![false; graph.len()];
        for (caller, calls) in graph.iter().enumerate() {
            for &called in calls.iter().filter(|&&it| found.of[it as usize] != found.of[caller]) {
                is_called_from_outside[called as usize] = true;
            }
        }
        let mut made = Vec::new();
        for members in found.members().filter(|members| found.cyclic[members[0] as usize]) {
            let is_member = |body: u32| found.of[body as usize] == found.of[members[0] as usize];
            let shared = self.linear_recursion(members, is_member);
            for &number in members {
                let sketch = match shared {
                    Some(_) if !is_called_from_outside[number as usize] => continue,
                    Some(recursion) => self.with_loops(number, members, recursion),
                    None if self.wants_own_loop(number, form) => {
                        self.with_loops(number, &[number], Recursion::Both)
                    }
                    None => continue,
                };
                made.push((number, sketch.finish(effort)?));
            }
        }
        made.into_iter().for_each(|(number, body)| self.bodies[number as usize] = body);
        Ok(())
    }

    /// The side at which these bodies call each other, if that is always the same.
    fn linear_recursion(
        &self,
        members: &[u32],
        is_member: impl Fn(u32) -> bool,
    ) -> Option<Recursion> {
        let (mut is_left, mut is_right) = (true, true);
        for body in members.iter().map(|&number| &self.bodies[number as usize]) {
            for (from, label, to) in body.all_edges() {
                if matches!(label, Label::Call(called) if is_member(called)) {
                    is_left &= from == 0;
                    is_right &= body.edges[to as usize].is_empty();
                }
            }
        }
        is_right.then_some(Recursion::Right).or(is_left.then_some(Recursion::Left))
    }

    /// Whether a body's calls of itself are to become loops, though it has other recursion too.
    fn wants_own_loop(&self, number: u32, form: Form) -> bool {
        let body = &self.bodies[number as usize];
        let mut own = body.all_edges().filter(|edge| edge.1 == Label::Call(number));
        let is_at_an_end = own.any(|(from, _, to)| from == 0 || body.accepts[to as usize]);
        let is_tail =
            || self.linear_recursion(&[number], |it| it == number) == Some(Recursion::Right);
        is_at_an_end && (matches!(form, Form::Flat(_)) || is_tail())
    }

    /// One automaton of all `members`, with the words of the body `number`.
    ///
    /// Each point has a twin that does not accept. A call that may be the last in its rule becomes a
    /// jump, and stays as an edge to a twin for the rules that go on after it.
    fn with_loops(&self, number: u32, members: &[u32], recursion: Recursion) -> Sketch {
        let body_of = |member: u32| &self.bodies[member as usize];
        let mut sketch = Sketch::default();
        sketch.add_points(1);
        let place = |&member: &u32| (member, sketch.add_points(2 * body_of(member).edges.len()));
        let firsts = FxHashMap::from_iter(members.iter().map(place));
        for &member in members {
            let (body, first) = (body_of(member), firsts[&member]);
            let first_twin = first + narrow(body.edges.len());
            if member == number || recursion == Recursion::Left {
                sketch.jumps.push((0, first));
            }
            if member == number || recursion == Recursion::Right {
                sketch.ends.extend(body.ends().map(|end| first + end));
            }
            for (from, label, to) in body.all_edges() {
                let sources = [first + from, first_twin + from];
                let called = match label {
                    Label::Call(called) => firsts.get(&called).map(|&start| (called, start)),
                    Label::Letter(_) => None,
                };
                match called {
                    // Whatever has been read up to an end of the called body is a word of it.
                    Some((called, start)) if from == 0 && recursion != Recursion::Right => {
                        let ends = body_of(called).ends();
                        sketch.jumps.extend(ends.map(|end| (start + end, first + to)));
                    }
                    Some((_, start)) if body.accepts[to as usize] => {
                        sketch.jumps.extend(sources.map(|source| (source, start)));
                        sketch
                            .edges
                            .extend(sources.map(|source| (source, (label, first_twin + to))));
                    }
                    _ => sketch.edges.extend(sources.map(|source| (source, (label, first + to)))),
                }
            }
        }
        sketch
    }
}

/// Adds a copy of a body that goes on at the point `next`, and returns its start.
fn copy_before(sketch: &mut Sketch, body: &Body, next: u32) -> u32 {
    let first = sketch.add_points(body.edges.len());
    let moved = |(from, label, to): (u32, Label, u32)| (first + from, (label, first + to));
    sketch.edges.extend(body.all_edges().map(moved));
    sketch.jumps.extend(body.ends().map(|end| (first + end, next)));
    first
}
