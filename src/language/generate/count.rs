//! The number of trees of a slice: one multiply-add for each split of a cell that they use.

use std::f64::consts::LOG10_2;
use std::sync::Arc;

use num_bigint::BigUint;

use super::slice::{Counts, Slice};
use crate::language::outline::Role;
use crate::language::table::{LengthCell, Table};
use crate::util::narrow;
use crate::{Count, Error, Limit, Result};

impl Slice {
    /// The exact number of trees, over all its sentences. The first call costs at most
    /// the grammar's size times the square of the length, in multiplications.
    ///
    /// ```
    /// # use cyk_forest::{Count, Parser};
    /// let generator = Parser::new(&"S -> 'a' | A A\nA -> A | 'b'".parse()?)?.generator()?;
    /// assert_eq!(generator.of_length(1)?.count()?, 1u32);
    /// assert_eq!(generator.of_length(2)?.count()?, Count::Infinite);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on digits or on memory.
    pub fn count(&self) -> Result<Count, Error> {
        if self.is_infinite()? {
            return Ok(Count::Infinite);
        }
        Ok(self.counts()?.total.clone().into())
    }

    /// Whether one of its sentences has no end of trees, so that [samples](Self::sample)
    /// are not uniform. It costs what [`count`](Self::count) does, without the arithmetic.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let generator = Parser::new(&"S -> 'a' | A\nA -> A | 'b' 'b'".parse()?)?.generator()?;
    /// assert!(!generator.of_length(1)?.is_infinite()?);
    /// assert!(generator.of_length(2)?.is_infinite()?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the memory limit.
    pub fn is_infinite(&self) -> Result<bool, Error> {
        if let Some(&known) = self.is_infinite.get() {
            return Ok(known);
        }
        let used = self.used_cells()?;
        Ok(*self.is_infinite.get_or_init(|| used.iter().any(|c| self.layout().is_cyclic(c.vertex))))
    }

    pub(super) fn counts(&self) -> Result<&Counts> {
        if let Some(known) = self.counts.get() {
            return Ok(known);
        }
        let (layout, limits) = (self.layout(), self.generator.limits());
        let (is_infinite, mut used) = (self.is_infinite()?, self.used_cells()?);
        used.sort_unstable_by_key(|cell| (cell.length, layout.group(cell.vertex)));
        let mut limits = limits.clone();
        limits.take(used.len() * size_of::<(LengthCell, BigUint)>())?;
        let places = Table::new(layout);
        let mut counts = Counts { places, values: vec![BigUint::ZERO], total: BigUint::ZERO };
        for cell in used {
            let is_settled = is_infinite && cell.length == 0;
            let is_leaf = matches!(layout.outline.roles[cell.vertex], Role::Terminal(_));
            let ends = cell.length == 0 && layout.outline.network.accepts[cell.vertex];
            let mut sum = BigUint::from(is_settled || is_leaf || ends);
            for (_, split) in self.exits(cell).take_while(|_| !is_settled) {
                let bits: u64 = split.iter().map(|&side| counts.of(layout, side).bits() - 1).sum();
                limits.check(Limit::Digits, (bits as f64 * LOG10_2) as usize)?;
                limits.check_memory(bits as usize / 8)?;
                sum += counts.product(layout, split);
            }
            limits.take(sum.bits() as usize / 8)?;
            counts.places.set(cell, narrow(counts.values.len()));
            counts.values.push(sum);
        }
        counts.total = self.roots.iter().map(|&root| counts.of(layout, root)).sum();
        let count = &counts.total;
        if count.bits() as f64 * LOG10_2 > limits.get(Limit::Digits) as f64 {
            limits.check(Limit::Digits, count.to_string().len())?;
        }
        Ok(self.counts.get_or_init(|| Arc::new(counts)))
    }

    /// The leading cells that one of its trees has.
    fn used_cells(&self) -> Result<Vec<LengthCell>> {
        let (layout, limits) = (self.layout(), self.generator.limits().clone());
        let mut used = Vec::from_iter(self.roots.iter().map(|&root| layout.leader(root)));
        let (mut seen, mut done) = (Table::<bool>::new(layout), 0);
        used.iter().for_each(|&root| seen.set(root, true));
        while let Some(&cell) = used.get(done) {
            limits.check_memory(size_of_val(&used[..]))?;
            for side in self.exits(cell).flat_map(|(_, split)| split) {
                let side = layout.leader(side);
                if !seen.get(side) {
                    seen.set(side, true);
                    used.push(side);
                }
            }
            done += 1;
        }
        Ok(used)
    }
}
