//! Sums to the precision of a float, of any size.

use super::arithmetic::Arithmetic;
use crate::chart::{CellId, Filled, Pointer, Production};
use crate::forest::schedule::STRIP;
use crate::util::{Magnitude, MagnitudeLanes};

/// The total weight of a cell's trees, or without weights their number. That is exact below 2^53.
pub(in crate::forest) struct Magnitudes<'c> {
    /// The chart whose weights apply, if any do.
    pub(in crate::forest) weights: Option<&'c Filled>,
}

impl Arithmetic for Magnitudes<'_> {
    type Value = Magnitude;
    type Sum = Magnitude;
    type Lefts = MagnitudeLanes<STRIP>;
    type Sums = MagnitudeLanes<STRIP>;

    const ZERO: Magnitude = Magnitude::ZERO;
    const ONE: Magnitude = Magnitude::ONE;
    const WEIGHS: bool = true;
    const NO_LEFTS: Self::Lefts = MagnitudeLanes::ZERO;
    const NO_SUMS: Self::Sums = MagnitudeLanes::ZERO;

    #[inline(always)]
    fn sum(lanes: &Self::Sums, lane: usize) -> Magnitude {
        lanes.get(lane)
    }

    #[inline(always)]
    fn set_left(lanes: &mut Self::Lefts, lane: usize, value: Magnitude) {
        lanes.set(lane, value);
    }

    #[inline(always)]
    fn as_sum(value: Magnitude) -> Magnitude {
        value
    }

    #[inline(always)]
    fn reduce(&self, sum: Magnitude) -> Magnitude {
        sum.normal()
    }

    #[inline(always)]
    fn add_pointer(
        &self,
        sum: Magnitude,
        [left, right]: [Magnitude; 2],
        cell: CellId,
        pointer: Pointer,
    ) -> Magnitude {
        sum + left * self.weights.map_or(right, |chart| right * chart.weight(cell, pointer))
    }

    #[inline(always)]
    fn add_bundle(
        &self,
        sums: &mut Self::Sums,
        lefts: &Self::Lefts,
        right: Magnitude,
        production: Production,
    ) {
        let right = self.weights.map_or(right, |it| right * it.engine.tables.magnitude(production));
        for lane in 0..STRIP {
            sums.set(lane, sums.get(lane) + lefts.get(lane) * right);
        }
    }
}
