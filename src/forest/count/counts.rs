//! What `nth` and `sample` keep of a count.

use num_bigint::BigUint;

use crate::forest::schedule::Values;

/// The number of trees of each cell.
#[derive(Debug)]
pub(in crate::forest) struct Counts {
    pub(in crate::forest) of_cell: Values<BigUint>,
    /// About what they take.
    pub(in crate::forest) bytes: usize,
}
