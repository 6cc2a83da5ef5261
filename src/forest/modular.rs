//! Counting a dense forest modulo many small primes, in vector lanes and on several threads.
//! The Chinese remainder theorem then gives the number back.
//!
//! Residues are whole floats of at most half a prime's size, so all arithmetic on them is exact.

use std::array::from_fn;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::schedule::Schedule;
use crate::chart::Filled;
use crate::error::Error;
use crate::limits::{Limit, Limits};

/// Primes in one pass over the forest. Their residues for one cell fill a cache line.
const LANES: usize = 16;
/// The primes lie just below this, so a product of residues is below 2^43.
const PRIME_BOUND: u64 = 1 << 22;
const BITS_PER_PRIME: f64 = 21.9;
/// With more bits than this, the primes would get smaller than `BITS_PER_PRIME` says.
const MOST_BITS: f64 = 200_000.0;
/// So many products can be added without passing 2^53.
const TERMS_PER_REDUCTION: u32 = 1000;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Residues([f32; LANES]);

/// Whether a count of `bits` is found sooner so than with big integers. A pass visits every
/// back-pointer, which pays only where cells have many.
pub(super) fn pays(schedule: &Schedule, bits: f64, limits: &Limits) -> bool {
    let cells = schedule.order.len();
    schedule.pointers >= 4 * cells
        && bits <= MOST_BITS
        && limits.check(Limit::Memory, cells * size_of::<Residues>()).is_ok()
}

/// The count of the schedule's last cell, which has about `bits` bits or fewer.
pub(super) fn count(
    arch: Arch,
    chart: &Filled,
    schedule: &Schedule,
    bits: f64,
) -> Result<BigUint, Error> {
    let passes = ((bits + 2.0) / BITS_PER_PRIME / LANES as f64).ceil() as usize;
    let is_prime =
        |n: &u64| (3..).step_by(2).take_while(|d| d * d <= *n).all(|d| !n.is_multiple_of(d));
    let primes: Vec<u64> =
        (1..PRIME_BOUND).rev().step_by(2).filter(is_prime).take(passes * LANES).collect();

    let pass = |primes: &[u64]| {
        arch.dispatch(Pass { chart, schedule, primes: from_fn(|i| primes[i] as f64) })
    };
    // Each pass at work holds residues for every cell.
    let bytes = (schedule.order.len() * size_of::<Residues>()) as u64;
    let at_once = (chart.engine.limits.get(Limit::Memory) / bytes).clamp(1, passes as u64) as usize;
    let mut residues: Vec<f32> = Vec::new();
    for primes in primes.chunks(at_once * LANES) {
        let found: Result<Vec<Residues>, Error> = match primes.len() {
            LANES => pass(primes).map(|only| vec![only]),
            _ => primes.par_chunks(LANES).map(pass).collect(),
        };
        residues.extend(found?.iter().flat_map(|lanes| lanes.0));
    }
    Ok(combine(&primes, &residues))
}

struct Pass<'a> {
    chart: &'a Filled,
    schedule: &'a Schedule,
    primes: [f64; LANES],
}

impl WithSimd for Pass<'_> {
    type Output = Result<Residues, Error>;

    /// Plain loops over the lanes, which are compiled once for each instruction set.
    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let Pass { chart, schedule, primes } = self;
        let inverses = primes.map(f64::recip);
        let mut values = Vec::with_capacity(schedule.order.len());
        values.push(Residues([1.0; LANES]));
        for &cell in &schedule.order[1..] {
            let (mut sum, mut terms) = ([0.0; LANES], 0);
            chart.store.for_each_pointer(
                cell,
                #[inline(always)]
                |pointer| {
                    let left = &values[schedule.slot(pointer.left)].0;
                    let right = &values[schedule.slot(pointer.right)].0;
                    for lane in 0..LANES {
                        sum[lane] += f64::from(left[lane]) * f64::from(right[lane]);
                    }
                    terms += 1;
                    if terms == TERMS_PER_REDUCTION {
                        reduce(&mut sum, &primes, &inverses);
                        terms = 0;
                    }
                },
            );
            reduce(&mut sum, &primes, &inverses);
            values.push(Residues(from_fn(|lane| sum[lane] as f32)));
            chart.engine.limits.check_cancel()?;
        }
        Ok(values[values.len() - 1])
    }
}

/// Subtracts from each sum the nearest multiple of its prime.
#[inline(always)]
fn reduce(sum: &mut [f64; LANES], primes: &[f64; LANES], inverses: &[f64; LANES]) {
    // Adding this pushes a quotient's fraction out of the float, which rounds it.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    for lane in 0..LANES {
        sum[lane] -= (sum[lane] * inverses[lane] + ROUNDER - ROUNDER) * primes[lane];
    }
}

/// The least number with these residues, by Garner's method.
fn combine(primes: &[u64], residues: &[f32]) -> BigUint {
    let (mut number, mut modulus) = (BigUint::ZERO, BigUint::from(1u32));
    for (&prime, &residue) in primes.iter().zip(residues) {
        let reduced = |big: &BigUint| (big % prime).to_u64().expect("it is below the prime");
        let missing = (residue as i64 - reduced(&number) as i64).rem_euclid(prime as i64) as u64;
        let inverse = BigUint::from(reduced(&modulus)).modinv(&prime.into());
        number += &modulus * reduced(&(inverse.expect("the primes differ") * missing));
        modulus *= prime;
    }
    number
}
