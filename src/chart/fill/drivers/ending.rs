//! The cheapest way to finish the sentence that a fill has begun.
//!
//! Each prefix that waits at the end lacks some symbols. Once it has them it is a whole symbol, for
//! which another prefix waits further back, and so on down to the start symbol at position 0.
//! Dijkstra's algorithm finds the cheapest such way.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::stepwise::{Filter, Stepwise};
use crate::Result;
use crate::chart::compile::{Cheapest, Lack};
use crate::grammar::{State, Sym};

/// A rule that is finished on the way.
struct Hop {
    /// The one before it, or else the symbol that the rule waits for at the end.
    after: std::result::Result<usize, Sym>,
    state: State,
    start: u32,
}

impl<const RECORD: bool> Stepwise<'_, RECORD> {
    /// The cheapest terminals that make a sentence of the tokens so far, if there are any.
    pub(crate) fn ending(&self, cheapest: &Cheapest) -> Result<Option<Vec<Sym>>> {
        debug_assert_eq!(self.filter, Some(Filter::Off));
        let tables = self.fill.tables;
        if self.can_end() {
            return Ok(Some(Vec::new()));
        } else if self.end == 0 {
            let all = Lack::Symbol(tables.start);
            return cheapest
                .cost(all)
                .map(|_| cheapest.spell(vec![all], self.limits()))
                .transpose();
        }
        let mut hops = Vec::new();
        let mut queue = BinaryHeap::new();
        let offer = |hop: Hop, before: u64, hops: &mut Vec<Hop>, queue: &mut BinaryHeap<_>| {
            if let Some(rest) = cheapest.cost(Lack::Rest(hop.state)) {
                queue.push(Reverse((before.saturating_add(rest), hops.len())));
                hops.push(hop);
            }
        };
        for record in self.fill.waiting.records(self.fill.waiting.last) {
            let Some(cost) = cheapest.cost(Lack::Symbol(record.symbol)) else { continue };
            for start in record.starts(&self.fill.column.store) {
                let hop = Hop { after: Err(record.symbol), state: record.target, start };
                offer(hop, cost, &mut hops, &mut queue);
            }
        }
        let mut done = FxHashSet::default();
        while let Some(Reverse((cost, last))) = queue.pop() {
            let whole = (tables.automata.owner[hops[last].state], hops[last].start);
            if whole == (tables.start, 0) {
                return cheapest.spell(lacks(&hops, last), self.limits()).map(Some);
            }
            if done.insert(whole) {
                for (state, start) in self.continuations(whole.0, whole.1) {
                    offer(Hop { after: Ok(last), state, start }, cost, &mut hops, &mut queue);
                }
                self.limits().check_memory(2 * size_of_val(&hops[..]))?;
            }
        }
        Ok(None)
    }
}

/// What the way that ends in a hop lacks, from the last to the first.
fn lacks(hops: &[Hop], mut last: usize) -> Vec<Lack> {
    let mut lacks = Vec::new();
    loop {
        lacks.push(Lack::Rest(hops[last].state));
        match hops[last].after {
            Ok(before) => last = before,
            Err(symbol) => {
                lacks.push(Lack::Symbol(symbol));
                return lacks;
            }
        }
    }
}
