//! Arithmetic modulo eight primes at once.
//!
//! A remainder has 28 bits, so a product has 56, and a word holds the sum of 256 of them. Two
//! remainders share a word, because vector instructions multiply the low halves of words.

use std::array::from_fn;

use crate::chart::{CellId, Pointer, Production};
use crate::forest::schedule::STRIP;
use crate::forest::sweep::Arithmetic;
use crate::util::Magnitude;

/// Primes that are worked on together.
pub(super) const GROUP: usize = 8;
const WORDS: usize = GROUP / 2;
/// The primes lie just below this.
const PRIME_BOUND: u32 = 1 << 28;
const BITS_PER_PRIME: f64 = 27.99;
/// With more bits than this, the primes would get smaller than `BITS_PER_PRIME` says.
pub(super) const MOST_BITS: f64 = 1_000_000.0;

/// One remainder for each prime of a group: first the low halves, and then the high ones.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Residues([u64; WORDS]);

impl Residues {
    #[inline(always)]
    pub(super) fn apart(self) -> [u64; GROUP] {
        from_fn(|at| if at < WORDS { self.0[at] & 0xFFFF_FFFF } else { self.0[at - WORDS] >> 32 })
    }
}

/// Aligned, so that no vector lies across two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Sums([[u64; GROUP]; STRIP]);

pub(super) struct Primes {
    pub(super) primes: [u64; GROUP],
    /// 2^64 over each prime.
    reciprocals: [u64; GROUP],
}

/// How many groups it takes for their product to be above a number close to `size`.
pub(super) fn groups_for(size: Magnitude) -> usize {
    ((size.most_bits() + 1.0) / BITS_PER_PRIME / GROUP as f64).ceil() as usize
}

/// So many groups.
pub(super) fn enough_for(size: Magnitude) -> Vec<Primes> {
    let primes = (1..PRIME_BOUND).rev().step_by(2).map(u64::from).filter(|&n| is_prime(n));
    let primes = Vec::from_iter(primes.take(groups_for(size) * GROUP));
    let group =
        |&primes: &[u64; GROUP]| Primes { primes, reciprocals: primes.map(|it| u64::MAX / it) };
    primes.as_chunks().0.iter().map(group).collect()
}

/// Miller and Rabin's test of an odd number. With these bases it is exact below 3,215,031,751.
fn is_prime(n: u64) -> bool {
    let twos = (n - 1).trailing_zeros();
    [2, 3, 5, 7].into_iter().all(|base| {
        let squares =
            std::iter::successors(Some(power(base, (n - 1) >> twos, n)), |x| Some(x * x % n));
        squares.take(twos as usize).enumerate().any(|(at, x)| x == n - 1 || at == 0 && x == 1)
    })
}

/// `base^exponent` modulo a number below 2^32.
pub(super) fn power(base: u64, exponent: u64, modulus: u64) -> u64 {
    (0..32).rev().fold(1, |done, bit| {
        done * done % modulus * if exponent >> bit & 1 == 1 { base % modulus } else { 1 } % modulus
    })
}

#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "this form becomes vector instructions")]
fn add_product(mut sum: [u64; GROUP], left: Residues, right: Residues) -> [u64; GROUP] {
    for at in 0..WORDS {
        sum[at] += (left.0[at] & 0xFFFF_FFFF) * (right.0[at] & 0xFFFF_FFFF);
    }
    for at in 0..WORDS {
        sum[WORDS + at] += (left.0[at] >> 32) * (right.0[at] >> 32);
    }
    sum
}

impl Arithmetic for Primes {
    type Value = Residues;
    type Sum = [u64; GROUP];
    type Lefts = [Residues; STRIP];
    type Sums = Sums;

    const ZERO: Residues = Residues([0; WORDS]);
    const ONE: Residues = Residues([1 << 32 | 1; WORDS]);
    const NO_LEFTS: Self::Lefts = [Primes::ZERO; STRIP];
    const NO_SUMS: Self::Sums = Sums([[0; GROUP]; STRIP]);
    const MOST_TERMS: usize = 250;

    #[inline(always)]
    fn set_left(lefts: &mut Self::Lefts, lane: usize, value: Residues) {
        lefts[lane] = value;
    }

    #[inline(always)]
    fn sum(sums: &Self::Sums, lane: usize) -> Self::Sum {
        sums.0[lane]
    }

    #[inline(always)]
    fn as_sum(value: Residues) -> Self::Sum {
        value.apart()
    }

    /// Barrett's method, which multiplies in place of dividing.
    #[inline(always)]
    fn reduce(&self, sum: Self::Sum) -> Residues {
        let rest = |at: usize| {
            let quotient = (u128::from(sum[at]) * u128::from(self.reciprocals[at])) >> 64;
            let rest = sum[at] - quotient as u64 * self.primes[at];
            rest.min(rest.wrapping_sub(self.primes[at]))
        };
        Residues(from_fn(|at| rest(at) | rest(WORDS + at) << 32))
    }

    #[inline(never)]
    fn reduce_lanes(&self, sums: &mut Self::Sums) {
        sums.0.iter_mut().for_each(|sum| *sum = self.reduce(*sum).apart());
    }

    #[inline(always)]
    fn add_pointer(
        &self,
        sum: Self::Sum,
        [left, right]: [Residues; 2],
        _: CellId,
        _: Pointer,
    ) -> Self::Sum {
        add_product(sum, left, right)
    }

    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "this form becomes vector instructions")]
    fn add_bundle(
        &self,
        sums: &mut Self::Sums,
        lefts: &Self::Lefts,
        right: Residues,
        _: Production,
    ) {
        // Each half is short enough to be unrolled, which keeps most sums in registers.
        for lane in 0..STRIP / 2 {
            sums.0[lane] = add_product(sums.0[lane], lefts[lane], right);
        }
        for lane in STRIP / 2..STRIP {
            sums.0[lane] = add_product(sums.0[lane], lefts[lane], right);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_test_finds_the_same_primes_as_division() {
        for n in (PRIME_BOUND - 3001..PRIME_BOUND).step_by(2).map(u64::from) {
            assert_eq!(is_prime(n), (2..=n.isqrt()).all(|divisor| n % divisor != 0), "{n}");
        }
    }
}
