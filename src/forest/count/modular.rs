//! Counting a dense forest modulo many small primes, in vector lanes and on several threads.
//!
//! Big integers are slow, but a number is known once its remainders are known for enough primes. A
//! number below 105 with the remainders 0, 2 and 0 for 3, 5 and 7 must be 42. This is the Chinese
//! remainder theorem. So the count is made once for each prime, and put together at the end.
//!
//! A remainder is kept as a float with a whole value, at most half its prime away from zero. Sums of
//! their products stay below 2^53, where floats are exact.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::arithmetic::Arithmetic;
use super::dense::{Plan, TERMS_PER_REDUCTION};
use crate::error::Error;
use crate::limits::{Limit, Limits};

/// Primes that are worked on together. Their residues for one cell fill a cache line.
const LANES: usize = 16;
/// The primes lie just below this, so a product of residues is below 2^43.
const PRIME_BOUND: u32 = 1 << 22;
const BITS_PER_PRIME: f64 = 21.9;
/// With more bits than this, the primes would get smaller than `BITS_PER_PRIME` says.
const MOST_BITS: f64 = 200_000.0;
// The terms between two reductions stay below 2^53 together.
const _: () = assert!(2 * TERMS_PER_REDUCTION < 1 << 10);
/// Adding this pushes a quotient's fraction out of a float, which rounds it.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// Passes over fewer bytes than this are done sooner than threads wake.
const FEWEST_BYTES_FOR_THREADS: usize = 200_000;

/// One number for each prime.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes<T>([T; LANES]);

/// Arithmetic modulo one group of primes, as plain loops over the lanes.
struct Primes {
    primes: [f64; LANES],
    inverses: [f64; LANES],
}

impl Arithmetic for Primes {
    type Value = Lanes<f32>;
    type Sum = Lanes<f64>;
    const ONE: Lanes<f32> = Lanes([1.0; LANES]);
    const ZERO: Lanes<f64> = Lanes([0.0; LANES]);

    #[inline(always)]
    fn add_product(sum: &mut Lanes<f64>, left: &Lanes<f32>, right: &Lanes<f32>) {
        let mut lanes = sum.0;
        for (lane, sum) in lanes.iter_mut().enumerate() {
            *sum += f64::from(left.0[lane]) * f64::from(right.0[lane]);
        }
        sum.0 = lanes;
    }

    /// Takes away the nearest multiple of each prime.
    #[inline(always)]
    fn reduce(&self, sum: &mut Lanes<f64>) {
        for lane in 0..LANES {
            let quotient = sum.0[lane] * self.inverses[lane] + ROUNDER - ROUNDER;
            sum.0[lane] -= quotient * self.primes[lane];
        }
    }

    #[inline(always)]
    fn value(sum: Lanes<f64>) -> Lanes<f32> {
        let mut residues = [0.0; LANES];
        for (lane, residue) in residues.iter_mut().enumerate() {
            *residue = sum.0[lane] as f32;
        }
        Lanes(residues)
    }
}

/// The count of a plan, which has about `bits` bits or fewer. None if there are not primes enough
/// for it, or memory enough.
pub(super) fn count(
    arch: Arch,
    plan: &Plan,
    bits: f64,
    limits: &Limits,
) -> Result<Option<BigUint>, Error> {
    // Each thread holds residues for every cell.
    let bytes = plan.bytes::<Primes>();
    let fitting = usize::try_from(limits.get(Limit::Memory)).unwrap_or(usize::MAX) / bytes;
    if bits > MOST_BITS || fitting == 0 {
        return Ok(None);
    }
    let groups = ((bits + 2.0) / BITS_PER_PRIME / LANES as f64).ceil() as usize;
    let is_prime =
        |n: &u32| (3..).step_by(2).take_while(|d| d * d <= *n).all(|d| !n.is_multiple_of(d));
    let primes: Vec<u32> =
        (1..PRIME_BOUND).rev().step_by(2).filter(is_prime).take(groups * LANES).collect();

    let is_worth_threads = groups > 1 && bytes >= FEWEST_BYTES_FOR_THREADS;
    let threads = if is_worth_threads { rayon::current_num_threads().min(fitting) } else { 1 };
    let passes = |primes: &[u32]| arch.dispatch(Passes { plan, primes, limits });
    let residues: Vec<Vec<f32>> = match threads {
        1 => vec![passes(&primes)?],
        _ => {
            let shares = primes.par_chunks(groups.div_ceil(threads) * LANES);
            shares.map(passes).collect::<Result<_, Error>>()?
        }
    };
    Ok(Some(combine(&primes, &residues.concat())))
}

/// One run of the plan for each group of some primes, compiled once for each instruction set.
struct Passes<'a> {
    plan: &'a Plan,
    primes: &'a [u32],
    limits: &'a Limits,
}

impl WithSimd for Passes<'_> {
    type Output = Result<Vec<f32>, Error>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let (mut values, mut residues) = (Vec::new(), Vec::new());
        for group in self.primes.as_chunks::<LANES>().0 {
            let primes = group.map(f64::from);
            let primes = Primes { primes, inverses: primes.map(f64::recip) };
            residues.extend(self.plan.run(&primes, &mut values, self.limits)?.0);
        }
        Ok(residues)
    }
}

/// The least number with these residues, by Garner's method.
fn combine(primes: &[u32], residues: &[f32]) -> BigUint {
    let (mut number, mut modulus) = (BigUint::ZERO, BigUint::from(1u32));
    for (&prime, &residue) in primes.iter().zip(residues) {
        let reduced = |big: &BigUint| (big % prime).to_u64().expect("it is below the prime");
        let missing = (residue as i64 - reduced(&number) as i64).rem_euclid(prime.into()) as u64;
        let inverse = BigUint::from(reduced(&modulus)).modinv(&prime.into());
        number += &modulus * reduced(&(inverse.expect("the primes differ") * missing));
        modulus *= prime;
    }
    number
}
