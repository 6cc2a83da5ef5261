//! The sum of all trees' weights: the inside algorithm.

use std::f64::consts::LN_2;

use crate::chart::{CellId, stays_on_cycle};
use crate::forest::Forest;
use crate::forest::schedule::Values;
use crate::forest::sweep::Magnitudes;
use crate::util::{Magnitude, Term, solve};
use crate::{Error, Result, Stage};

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

    /// The total weight of each cell's trees, and the root's.
    pub(super) fn inside(&self) -> Result<(Values<Magnitude>, Magnitude)> {
        let sweep = self.sweep::<Magnitudes<'_>>()?;
        let mut inside = sweep.values::<Magnitudes<'_>>();
        let weights = self.is_weighted().then_some(&*self.chart);
        let reporter = self.limits().begin(Stage::Weighing);
        let report = |share: f64| reporter.report(share);
        let arithmetic = Magnitudes { weights };
        sweep.run(&arithmetic, &mut inside, &report, &mut |cycle, it| self.settle(cycle, it))?;
        let total = inside[self.root.cell];
        if total.is_infinite() { Err(Error::Diverges) } else { Ok((inside, total)) }
    }

    /// Adds to the totals of a cycle's cells what they give to each other.
    fn settle(&self, cycle: &[CellId], inside: &mut Values<Magnitude>) -> Result<()> {
        let (chart, mut terms) = (&*self.chart, Vec::new());
        debug_assert!(cycle.is_sorted());
        for (row, &cell) in cycle.iter().enumerate() {
            for pointer in chart.store.unbundled(cell) {
                if stays_on_cycle(chart, cell, pointer) {
                    let children = [pointer.left, pointer.right];
                    let unknowns = children.map(|child| cycle.binary_search(&child).ok());
                    let known = children.iter().zip(unknowns).filter(|it| it.1.is_none());
                    let weight = chart.weight(cell, pointer);
                    let weight = known.fold(weight, |product, it| product * inside[*it.0]);
                    terms.push(Term { row, weight, unknowns });
                }
            }
        }
        let solved =
            solve(cycle.iter().map(|&cell| inside[cell]).collect(), &terms, self.limits())?;
        cycle.iter().zip(solved).for_each(|(&cell, total)| inside[cell] = total);
        Ok(())
    }
}
