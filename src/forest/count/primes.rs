//! Arithmetic modulo a few primes at once.
//!
//! A remainder is kept as a float with a whole value, about half its prime away from zero at most.
//! Sums of their products stay below 2^53, where floats are exact.

use std::array::from_fn;

use crate::chart::{CellId, Pointer, Production};
use crate::forest::schedule::STRIP;
use crate::forest::sweep::Arithmetic;
use crate::util::magnitude::Magnitude;

/// Primes that are worked on together. With more, the sums of a strip would not fit in registers.
pub(super) const GROUP: usize = 4;
/// The primes lie just below this, so a product of remainders is below 2^46 or little more.
const PRIME_BOUND: u32 = 1 << 24;
const BITS_PER_PRIME: f64 = 23.9;
/// With more bits than this, the primes would get smaller than `BITS_PER_PRIME` says.
pub(super) const MOST_BITS: f64 = 1_000_000.0;
/// Adding this pushes a quotient's fraction out of a float, which rounds it.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// One remainder for each prime of a group.
pub(super) type Residues = [f32; GROUP];

pub(super) struct Primes {
    pub(super) primes: [f64; GROUP],
    inverses: [f64; GROUP],
}

/// How many groups it takes for their product to be above a number close to `size`.
pub(super) fn groups_for(size: Magnitude) -> usize {
    ((size.most_bits() + 1.0) / BITS_PER_PRIME / GROUP as f64).ceil() as usize
}

/// So many groups.
pub(super) fn enough_for(size: Magnitude) -> Vec<Primes> {
    let is_prime =
        |n: &u32| (3..).step_by(2).take_while(|d| d * d <= *n).all(|d| !n.is_multiple_of(d));
    let primes = (1..PRIME_BOUND).rev().step_by(2).filter(is_prime).map(f64::from);
    let primes = Vec::from_iter(primes.take(groups_for(size) * GROUP));
    let group = |&primes: &[f64; GROUP]| Primes { primes, inverses: primes.map(f64::recip) };
    primes.as_chunks().0.iter().map(group).collect()
}

/// On cache lines of its own.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Lanes([[f64; GROUP]; STRIP]);

impl Arithmetic for Primes {
    type Value = Residues;
    type Sum = [f64; GROUP];
    type Lanes = Lanes;

    const ZERO: Residues = [0.0; GROUP];
    const ONE: Residues = [1.0; GROUP];
    const ZEROS: Lanes = Lanes([[0.0; GROUP]; STRIP]);
    const MOST_TERMS: usize = 120;

    #[inline(always)]
    fn lane(lanes: &Lanes, lane: usize) -> Self::Sum {
        lanes.0[lane]
    }

    #[inline(always)]
    fn set_lane(lanes: &mut Lanes, lane: usize, sum: Self::Sum) {
        lanes.0[lane] = sum;
    }

    #[inline(always)]
    fn as_sum(value: Residues) -> Self::Sum {
        from_fn(|at| f64::from(value[at]))
    }

    /// Takes away the nearest multiple of each prime.
    #[inline(always)]
    fn reduce(&self, sum: Self::Sum) -> Residues {
        from_fn(|at| {
            let quotient = sum[at] * self.inverses[at] + ROUNDER - ROUNDER;
            (sum[at] - quotient * self.primes[at]) as f32
        })
    }

    #[inline(always)]
    fn add_pointer(
        &self,
        sum: Self::Sum,
        [left, right]: [Residues; 2],
        _: CellId,
        _: Pointer,
    ) -> Self::Sum {
        from_fn(|at| sum[at] + f64::from(left[at]) * f64::from(right[at]))
    }

    #[inline(always)]
    fn add_bundle(&self, sums: &mut Lanes, lefts: &Lanes, right: Residues, _: Production) {
        let right = Primes::as_sum(right);
        for (sum, left) in sums.0.iter_mut().zip(&lefts.0) {
            *sum = from_fn(|at| sum[at] + left[at] * right[at]);
        }
    }
}
