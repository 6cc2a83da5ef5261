//! The best tree of every cell.
//!
//! A sweep finds only the scores. Which back-pointer gives a cell its score is looked up when a tree
//! needs that cell, which few do.

use rustc_hash::FxHashMap;

use crate::chart::{CellId, Filled, Pointer, Production, stays_on_cycle};
use crate::forest::Forest;
use crate::forest::schedule::{STRIP, Values};
use crate::forest::sweep::{Arithmetic, Sweep};
use crate::util::greater;
use crate::{Error, Limits, Result, Stage};

/// A smaller relative gain on a cycle is rounding: `ln 2 + ln 0.5` need not be 0.
const ROUNDING: f64 = 1e-13;

#[derive(Debug)]
pub(super) struct Viterbi {
    /// The greatest log weight of each cell's trees.
    pub(super) scores: Values<f64>,
    /// The best back-pointers that have been looked up, and all that stay on a cycle.
    pointers: FxHashMap<CellId, Pointer>,
}

impl Viterbi {
    pub(super) fn new(forest: &Forest) -> Result<Viterbi> {
        match Viterbi::sweep(forest) {
            // If the whole chart was swept, that cycle may be one that no parse uses.
            Err(Error::GainingCycle { .. }) if forest.schedule.get().is_none() => {
                forest.schedule().and_then(|_| Viterbi::sweep(forest))
            }
            other => other,
        }
    }

    fn sweep(forest: &Forest) -> Result<Viterbi> {
        Viterbi::over(&forest.sweep::<Scores<'_>>()?)
    }

    pub(super) fn over(sweep: &Sweep<'_>) -> Result<Viterbi> {
        let Sweep { chart, limits, .. } = *sweep;
        limits.check_room(sweep.bytes::<Scores<'_>>())?;
        let mut scores = sweep.values::<Scores<'_>>();
        let mut pointers = FxHashMap::default();
        let arithmetic = Scores { chart, of_production: &chart.engine.tables.log_weights };
        let reporter = limits.begin(Stage::Weighing);
        let mut inner = Vec::new();
        sweep.run(
            &arithmetic,
            &mut scores,
            &|share| reporter.report(share),
            &mut |cycle, scores| settle(chart, cycle, scores, &mut pointers, &mut inner, limits),
        )?;
        Ok(Viterbi { scores, pointers })
    }

    /// The back-pointer of the first of a cell's best trees.
    pub(super) fn pointer(&mut self, chart: &Filled, cell: CellId) -> Pointer {
        if !chart.store.is_packed(cell) {
            return chart.store.first_pointer(cell);
        }
        *self.pointers.entry(cell).or_insert_with(|| {
            let (is_cyclic, mut best) = (chart.is_cyclic(cell), None);
            chart.store.for_each_pointer(cell, |pointer| {
                let score = score(chart, &self.scores, cell, pointer);
                if best.is_none_or(|(_, known)| score > known)
                    && !(is_cyclic && stays_on_cycle(chart, cell, pointer))
                {
                    best = Some((pointer, score));
                }
            });
            best.expect("a best back-pointer on the cycle would be known").0
        })
    }
}

/// The log weight of the best tree that begins with a back-pointer.
#[inline(always)]
fn score(chart: &Filled, scores: &Values<f64>, cell: CellId, pointer: Pointer) -> f64 {
    joined(scores[pointer.left], scores[pointer.right], chart.log_weight(cell, pointer))
}

/// Scores are always added in this order, so that they round alike. Only the last addition differs
/// between the lanes of a bundle.
#[inline(always)]
pub(super) fn joined(left: f64, right: f64, log_weight: f64) -> f64 {
    left + (right + log_weight)
}

/// Bellman and Ford's rounds. They begin with first back-pointers, which lead to earlier cells, and
/// take another only for a gain. So the chosen ones make no cycle, unless that gains. And then no
/// best tree has more levels in the cycle than that has cells.
fn settle(
    chart: &Filled,
    cycle: &[CellId],
    scores: &mut Values<f64>,
    pointers: &mut FxHashMap<CellId, Pointer>,
    inner: &mut Vec<(CellId, Pointer)>,
    limits: &Limits,
) -> Result<()> {
    inner.clear();
    for &cell in cycle {
        let first = chart.store.first_pointer(cell);
        if stays_on_cycle(chart, cell, first) && score(chart, scores, cell, first) >= scores[cell] {
            scores[cell] = score(chart, scores, cell, first);
            pointers.insert(cell, first);
        }
        let staying = chart.store.unbundled(cell).filter(|&it| stays_on_cycle(chart, cell, it));
        inner.extend(staying.map(|pointer| (cell, pointer)));
    }
    for _ in 0..=cycle.len() {
        limits.check_cancel()?;
        let mut has_gained = false;
        for &(cell, pointer) in &*inner {
            let (known, score) = (scores[cell], score(chart, scores, cell, pointer));
            let margin = if known.is_finite() { ROUNDING * (1.0 + known.abs()) } else { 0.0 };
            if score > known + margin {
                (scores[cell], has_gained) = (score, true);
                pointers.insert(cell, pointer);
            }
        }
        if !has_gained {
            return Ok(());
        }
    }
    Err(Error::GainingCycle { symbol: chart.owner_name(cycle[0]).to_owned() })
}

/// Logarithms, of which the sum is the greatest and the product is the sum.
pub(super) struct Scores<'c> {
    chart: &'c Filled,
    of_production: &'c [f64],
}

impl Arithmetic for Scores<'_> {
    type Value = f64;
    type Sum = f64;
    type Lefts = [f64; STRIP];
    type Sums = [f64; STRIP];

    const ZERO: f64 = f64::NEG_INFINITY;
    const ONE: f64 = 0.0;
    const WEIGHS: bool = true;
    const NO_LEFTS: Self::Lefts = [f64::NEG_INFINITY; STRIP];
    const NO_SUMS: Self::Sums = [f64::NEG_INFINITY; STRIP];

    #[inline(always)]
    fn sum(lanes: &Self::Sums, lane: usize) -> f64 {
        lanes[lane]
    }

    #[inline(always)]
    fn set_left(lanes: &mut Self::Lefts, lane: usize, value: f64) {
        lanes[lane] = value;
    }

    #[inline(always)]
    fn as_sum(value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn reduce(&self, sum: f64) -> f64 {
        sum
    }

    #[inline(always)]
    fn add_pointer(&self, sum: f64, [left, right]: [f64; 2], cell: CellId, it: Pointer) -> f64 {
        greater(joined(left, right, self.chart.log_weight(cell, it)), sum)
    }

    #[inline(always)]
    fn add_bundle(&self, sums: &mut Self::Sums, lefts: &Self::Lefts, right: f64, it: Production) {
        let weight = self.of_production[it];
        *sums = std::array::from_fn(|lane| greater(joined(lefts[lane], right, weight), sums[lane]));
    }
}
