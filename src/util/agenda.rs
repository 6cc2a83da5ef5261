//! Finding the cheapest derivations first, by Knuth's generalisation of Dijkstra's algorithm.
//!
//! A *step* derives something from *parts*, as a rule derives its left side from its symbols. It can
//! be priced once each part has been found, and it costs at least as much as each of them. So the
//! cheapest step that is waiting can never be undercut.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Lists, narrow};

#[derive(Debug)]
pub(crate) struct Agenda<Cost> {
    /// By part: the steps that use it, once for each time.
    uses: Lists<u32>,
    is_found: Vec<bool>,
    /// By step: how many of its parts have not been found.
    missing: Vec<u32>,
    /// The steps that are to be priced.
    due: Vec<u32>,
    queue: BinaryHeap<Reverse<(Cost, u32)>>,
}

impl<Cost: Ord> Agenda<Cost> {
    /// `steps` lists the parts of each step. Parts are numbers below `parts`.
    pub(crate) fn new(
        parts: usize,
        steps: impl Iterator<Item = impl IntoIterator<Item = u32>>,
    ) -> Self {
        let mut uses = Vec::new();
        let mut missing = Vec::new();
        for (needed, step) in steps.zip(0..) {
            let before = uses.len();
            uses.extend(needed.into_iter().map(|part| (part, step)));
            missing.push(narrow(uses.len() - before));
        }
        Agenda {
            uses: Lists::grouped(parts, &uses),
            is_found: vec![false; parts],
            due: (0..narrow(missing.len())).filter(|&step| missing[step as usize] == 0).collect(),
            missing,
            queue: BinaryHeap::new(),
        }
    }

    /// The cheapest step that has not been given out, or of equal ones the first. `price` is asked
    /// about each step that has become due, and may give it any number of costs.
    pub(crate) fn cheapest<Costs: IntoIterator<Item = Cost>>(
        &mut self,
        mut price: impl FnMut(usize) -> Costs,
    ) -> Option<(Cost, usize)> {
        for step in self.due.drain(..) {
            self.queue.extend(price(step as usize).into_iter().map(|cost| Reverse((cost, step))));
        }
        self.queue.pop().map(|Reverse((cost, step))| (cost, step as usize))
    }

    /// Makes the steps due that were waiting only for this part. A part that is found again, at
    /// another cost, makes its steps due again.
    pub(crate) fn found(&mut self, part: usize) {
        let is_new = !std::mem::replace(&mut self.is_found[part], true);
        for &step in self.uses.get(part) {
            self.missing[step as usize] -= u32::from(is_new);
            if self.missing[step as usize] == 0 {
                self.due.push(step);
            }
        }
    }

    /// Whether all parts of a step have been found.
    pub(crate) fn is_possible(&self, step: usize) -> bool {
        self.missing[step] == 0
    }

    /// The bytes of the costs that are waiting.
    pub(crate) fn bytes(&self) -> usize {
        self.queue.len() * size_of::<(Cost, u32)>()
    }
}

/// By part: whether it can be derived at any cost. Each step is what it derives, and from what.
pub(crate) fn derivable<Parts: IntoIterator<Item = u32>>(
    parts: usize,
    steps: impl Iterator<Item = (usize, Parts)> + Clone,
) -> Vec<bool> {
    let results = Vec::from_iter(steps.clone().map(|step| step.0));
    let mut agenda = Agenda::<()>::new(parts, steps.map(|step| step.1));
    while let Some(step) = agenda.due.pop() {
        if !agenda.is_found[results[step as usize]] {
            agenda.found(results[step as usize]);
        }
    }
    agenda.is_found
}
