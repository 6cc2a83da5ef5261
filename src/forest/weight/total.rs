//! The sum of all trees' weights: the inside algorithm.

use std::f64::consts::LN_2;
use std::ops::Index;

use crate::chart::{CellId, Chart, stays_on_cycle};
use crate::forest::Forest;
use crate::forest::schedule::Values;
use crate::forest::sweep::{Magnitudes, Sweep};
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
        let inside = self.sweep::<Magnitudes<'_>>()?.inside()?;
        let total = inside[self.root.cell];
        if total.is_infinite() { Err(Error::Diverges) } else { Ok((inside, total)) }
    }
}

impl Chart {
    /// The total weight of the trees of every cell, whether or not a parse uses it.
    pub(crate) fn inside(&self) -> Result<impl Index<CellId, Output = Magnitude> + use<>> {
        self.sweep_all::<Magnitudes<'_>, _>(|sweep| sweep.inside())
    }
}

impl Sweep<'_> {
    fn inside(self) -> Result<Values<Magnitude>> {
        let mut inside = self.values::<Magnitudes<'_>>();
        let arithmetic = Magnitudes { weights: self.chart.is_weighted().then_some(self.chart) };
        let reporter = self.limits.begin(Stage::Weighing);
        let report = |share: f64| reporter.report(share);
        self.run(&arithmetic, &mut inside, &report, &mut |cycle, it| self.settle(cycle, it))?;
        Ok(inside)
    }

    /// Adds to the totals of a cycle's cells what they give to each other.
    fn settle(self, cycle: &[CellId], inside: &mut Values<Magnitude>) -> Result<()> {
        debug_assert!(cycle.is_sorted());
        let chart = self.chart;
        let place = |child: CellId| cycle.binary_search(&child).ok();
        let mut terms = Vec::new();
        for (row, &cell) in cycle.iter().enumerate() {
            for pointer in chart.store.unbundled(cell) {
                if stays_on_cycle(chart, cell, pointer) {
                    let (weight, children) =
                        (chart.weight(cell, pointer), [pointer.left, pointer.right]);
                    terms.push(Term::new(row, weight, children, place, |it| inside[it]));
                }
            }
        }
        let solved = solve(cycle.iter().map(|&cell| inside[cell]).collect(), &terms, self.limits)?;
        cycle.iter().zip(solved).for_each(|(&cell, total)| inside[cell] = total);
        Ok(())
    }
}
