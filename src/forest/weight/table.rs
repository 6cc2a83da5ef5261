//! The best weight of every entry of a chart, as in the table of weighted CYK.

use std::fmt;

use super::viterbi::{Scores, Viterbi};
use crate::Error;
use crate::chart::{Cell, Chart};
use crate::forest::schedule::Values;
use crate::grammar::Symbol;

/// For each symbol of each cell of a [`Chart`], the greatest weight of its trees over that span.
///
/// ```
/// # use cyk_forest::Parser;
/// let table = Parser::new(&"S -> A A [0.5] | 'a' [0.5]\nA -> 'a' [0.25]".parse()?)?.table("a a")?;
/// let weights = table.best_weights()?;
/// let (symbol, log_weight) = weights.of(&table.cell(0..2)).next().unwrap();
/// assert!(symbol.name() == "S" && (log_weight.exp() - 0.03125).abs() < 1e-12);
/// assert!(weights.triangle().drawing(80)?.contains("A 0.25, S 0.5"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct BestWeights<'c> {
    pub(crate) chart: &'c Chart,
    scores: Values<f64>,
}

impl Chart {
    /// The best weight of each of its entries. It costs the chart's size.
    ///
    /// # Errors
    /// If some cycle gains weight, or at the memory limit.
    pub fn best_weights(&self) -> Result<BestWeights<'_>, Error> {
        let scores = self.sweep_all::<Scores<'_>, _>(|sweep| Ok(Viterbi::over(&sweep)?.scores))?;
        Ok(BestWeights { chart: self, scores })
    }
}

impl<'c> BestWeights<'c> {
    /// The symbols of a cell, sorted by name, each with the natural logarithm of its best weight.
    ///
    /// # Panics
    /// If the cell is of another chart.
    pub fn of(&self, cell: &Cell<'c>) -> impl Iterator<Item = (Symbol<'c>, f64)> {
        assert!(std::ptr::eq(cell.chart, &*self.chart.filled), "the cell is of another chart");
        cell.by_symbol().map(|(symbol, copies)| {
            (
                symbol,
                copies.into_iter().map(|copy| self.scores[copy]).fold(f64::NEG_INFINITY, f64::max),
            )
        })
    }
}

impl fmt::Debug for BestWeights<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BestWeights").finish_non_exhaustive()
    }
}
