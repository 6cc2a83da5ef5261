//! Comparing the numbers of trees of all sentences of a length, in cubic time.
//!
//! Each letter gets a random value at each position, and a tree is worth the product of its leaves.
//! A grammar's *print* for a length is the sum over all its trees of that length, modulo a prime. It
//! is a polynomial in the values, with one term for each sentence. So if two grammars differ in any
//! sentence of `n` tokens, their prints are equal with a chance of at most `n` in 2⁶¹.

use std::ops::Range;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::joint::Joint;
use crate::grammar::Vertex;
use crate::language::table::{FillOrder, LengthCell, Table};
use crate::util::narrow;
use crate::{Limits, Result};

const PRIME: u64 = (1 << 61) - 1;

fn multiply_add(one: u64, other: u64, sum: u64) -> u64 {
    let whole = u128::from(one) * u128::from(other) + u128::from(sum);
    let folded = (whole as u64 & PRIME) + (whole >> 61) as u64;
    if folded >= PRIME { folded - PRIME } else { folded }
}

pub(super) struct Prints<'p> {
    joint: &'p Joint,
    limits: &'p Limits,
    /// The steps that it may still take.
    steps: usize,
}

impl<'p> Prints<'p> {
    /// `None` if some sentence has infinitely many trees.
    pub(super) fn new(joint: &'p Joint, steps: usize, limits: &'p Limits) -> Option<Prints<'p>> {
        let layout = &joint.layout;
        let is_used = |vertex: Vertex| layout.bounds.contexts[vertex].parent.is_some();
        let has_cycle =
            layout.outline.network.points().any(|it| layout.is_cyclic(it) && is_used(it));
        (!has_cycle).then_some(Prints { joint, limits, steps })
    }

    /// By length up to `longest`: whether the prints are equal. `None` if the steps run out.
    pub(super) fn agreement(&mut self, longest: usize) -> Result<Option<Vec<bool>>> {
        self.limits.check_memory(longest.saturating_mul(size_of::<Range<u32>>()))?;
        self.agreement_among(&vec![self.all_letters(); longest])
    }

    /// A word of a length at which the prints differ, whose numbers of trees do. At each position in
    /// turn, it keeps half of the letters for which they still differ, until one is left.
    pub(super) fn word(&mut self, length: usize) -> Result<Option<Vec<u32>>> {
        let mut letters = vec![self.all_letters(); length];
        for position in 0..length {
            while letters[position].len() > 1 {
                let Range { start, end } = letters[position];
                let middle = start.midpoint(end);
                letters[position] = start..middle;
                let Some(agreement) = self.agreement_among(&letters)? else { return Ok(None) };
                if agreement[length] {
                    letters[position] = middle..end;
                }
            }
        }
        Ok(Some(letters.iter().map(|only| only.start).collect()))
    }

    fn all_letters(&self) -> Range<u32> {
        0..narrow(self.joint.layout.outline.network.tokens)
    }

    /// The same for the sentences that have one of the given letters at each position.
    fn agreement_among(&mut self, letters: &[Range<u32>]) -> Result<Option<Vec<bool>>> {
        let (layout, longest) = (&self.joint.layout, letters.len());
        let network = &layout.outline.network;
        // A cell has a row of values, one for each position at which it can start. Those that are all
        // zero are not kept.
        let mut rows: Table<Option<u32>> = Table::new(layout);
        let mut values: Vec<u64> = Vec::new();
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut row = Vec::new();
        let mut order = FillOrder::new(layout);
        while order.total <= longest {
            for cell in order.advance(layout) {
                let width = longest - cell.length + 1;
                row.clear();
                row.resize(width, u64::from(cell.length == 0 && network.accepts[cell.vertex]));
                if network.is_token(cell.vertex) {
                    for (value, allowed) in row.iter_mut().zip(letters) {
                        let drawn = rng.random_range(1..PRIME);
                        *value = if allowed.contains(&cell.vertex.0) { drawn } else { 0 };
                    }
                }
                let mut steps = width;
                for [head, tail] in layout.splits(cell) {
                    steps += 1;
                    let Some((first, second)) = rows.get(head).zip(rows.get(tail)) else {
                        continue;
                    };
                    let heads = &values[first as usize..][..width];
                    let tails = &values[second as usize + head.length..][..width];
                    for ((value, &head), &tail) in row.iter_mut().zip(heads).zip(tails) {
                        *value = multiply_add(head, tail, *value);
                    }
                    steps += width;
                }
                let Some(left) = self.steps.checked_sub(steps) else { return Ok(None) };
                self.steps = left;
                if row.iter().any(|&value| value != 0) {
                    let Ok(offset) = u32::try_from(values.len()) else { return Ok(None) };
                    rows.set(cell, Some(offset));
                    values.extend(&row);
                }
            }
            self.limits.check_memory(2 * size_of_val(&values[..]))?;
        }
        let print = |vertex, length| {
            rows.get(LengthCell { vertex, length }).map_or(0, |row| values[row as usize])
        };
        let [first, second] = self.joint.starts;
        Ok(Some(
            (0..=longest).map(|length| print(first, length) == print(second, length)).collect(),
        ))
    }
}
