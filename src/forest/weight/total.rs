//! The sum of all trees' weights: the inside algorithm.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::equations::{Term, solve};
use crate::error::Error;
use crate::forest::Forest;
use crate::util::magnitude::Magnitude;

impl Forest {
    /// The natural logarithm of the sum of all trees' weights, exact through cycles to rounding.
    /// It costs the forest's size, and for each cycle a small system of equations.
    ///
    /// ```
    /// # use cyk_forest::{Error, Parser};
    /// let halving = Parser::new(&"S -> S [0.5] | 'a' [0.25]".parse()?)?.parse("a")?;
    /// assert!((halving.log_total()?.exp() - 0.5).abs() < 1e-12);
    /// let steady = Parser::new(&"S -> S | 'a'".parse()?)?.parse("a")?;
    /// assert_eq!(steady.log_total(), Err(Error::Diverges));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the sum diverges.
    pub fn log_total(&self) -> Result<f64, Error> {
        Ok(self.inside()?.1.log2() * LN_2)
    }

    /// By slot: the total weight of each cell's trees. And the root's.
    pub(super) fn inside(&self) -> Result<(Vec<Magnitude>, Magnitude), Error> {
        let schedule = self.schedule()?;
        let mut inside = Vec::with_capacity(schedule.order.len());
        inside.push(Magnitude::ONE);
        for (block, is_cycle) in schedule.blocks() {
            self.limits().check_cancel()?;
            if is_cycle {
                inside.extend(self.inside_cycle(&inside, block)?);
                continue;
            }
            let mut sum = Magnitude::ZERO;
            let cell = schedule.order[block.start];
            self.store().for_each_pointer(cell, |pointer| {
                let children =
                    inside[schedule.slot(pointer.left)] * inside[schedule.slot(pointer.right)];
                sum += self.chart.weight(cell, pointer) * children;
            });
            inside.push(sum.normal());
        }
        let total = inside[schedule.slot(self.root.cell)];
        if total.is_infinite() { Err(Error::Diverges) } else { Ok((inside, total)) }
    }

    /// The totals of a cycle's cells, given those of all before it.
    fn inside_cycle(
        &self,
        inside: &[Magnitude],
        block: Range<usize>,
    ) -> Result<Vec<Magnitude>, Error> {
        let schedule = self.schedule()?;
        let (mut constants, mut terms) = (vec![Magnitude::ZERO; block.len()], Vec::new());
        for (row, &cell) in schedule.order[block.clone()].iter().enumerate() {
            self.store().for_each_pointer(cell, |pointer| {
                let slots = [schedule.slot(pointer.left), schedule.slot(pointer.right)];
                let known = slots.iter().filter_map(|&slot| inside.get(slot));
                let weight = known
                    .fold(self.chart.weight(cell, pointer), |product, &factor| product * factor);
                match slots.map(|slot| slot.checked_sub(block.start)) {
                    [None, None] => constants[row] += weight,
                    unknowns => terms.push(Term { row, weight, unknowns }),
                }
            });
        }
        solve(constants, &terms, self.limits())
    }
}
