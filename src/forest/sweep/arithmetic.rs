//! What a sweep needs of a kind of number.

use crate::chart::{CellId, Pointer, Production};

/// Each start of a strip has its own *lane*. The methods are plain loops over the lanes. They must
/// be inlined, so that they become the vector instructions that are chosen at run time.
pub(in crate::forest) trait Arithmetic {
    type Value: Copy;
    /// A value while products are added to it.
    type Sum: Copy;
    /// One value for each lane.
    type Lefts: Copy;
    /// One sum for each lane.
    type Sums: Copy;

    const ZERO: Self::Value;
    const ONE: Self::Value;
    const NO_LEFTS: Self::Lefts;
    const NO_SUMS: Self::Sums;
    /// Whether weights count. The sums of such numbers need no reducing.
    const WEIGHS: bool = false;
    /// Sums must be reduced after so many products.
    const MOST_TERMS: usize = usize::MAX;

    fn set_left(lefts: &mut Self::Lefts, lane: usize, value: Self::Value);
    fn sum(sums: &Self::Sums, lane: usize) -> Self::Sum;
    fn as_sum(value: Self::Value) -> Self::Sum;
    /// The value of a sum, which makes room in it for more terms.
    fn reduce(&self, sum: Self::Sum) -> Self::Value;
    /// Makes such room in each lane, if `MOST_TERMS` is given.
    fn reduce_lanes(&self, _: &mut Self::Sums) {}

    /// `sum + left * right`, with the weight of a back-pointer of `cell`.
    fn add_pointer(
        &self,
        sum: Self::Sum,
        children: [Self::Value; 2],
        cell: CellId,
        pointer: Pointer,
    ) -> Self::Sum;

    /// The same in each lane, for a bundle.
    fn add_bundle(
        &self,
        sums: &mut Self::Sums,
        lefts: &Self::Lefts,
        right: Self::Value,
        production: Production,
    );
}
