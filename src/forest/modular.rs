//! Counting a dense forest modulo many small primes, in vector lanes and on several threads.
//! The Chinese remainder theorem then gives the number back.
//!
//! Residues are whole floats of at most half a prime's size, so all arithmetic on them is exact.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::schedule::Schedule;
use crate::chart::Filled;
use crate::error::Error;
use crate::limits::{Limit, Limits};

/// Primes that are worked on together. Their residues for one cell fill a cache line.
const LANES: usize = 16;
/// The primes lie just below this, so a product of residues is below 2^43.
const PRIME_BOUND: u32 = 1 << 22;
const BITS_PER_PRIME: f64 = 21.9;
/// With more bits than this, the primes would get smaller than `BITS_PER_PRIME` says.
const MOST_BITS: f64 = 200_000.0;
/// So many products can be added without passing 2^53.
const TERMS_PER_REDUCTION: usize = 1000;
/// Adding this pushes a quotient's fraction out of a float, which rounds it.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// More groups in a pass share the work of finding the back-pointers, but take more memory.
const MOST_GROUPS_PER_PASS: usize = 4;
/// Fewer multiply-adds than this are done sooner than threads wake.
const FEWEST_FOR_THREADS: usize = 200_000;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Residues([f32; LANES]);

/// Whether a count of `bits` is found sooner so than with big integers. A pass visits every
/// back-pointer, which pays only where cells have many.
pub(super) fn pays(schedule: &Schedule, bits: f64, limits: &Limits) -> bool {
    let cells = schedule.order.len();
    schedule.is_dense()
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
    let groups = ((bits + 2.0) / BITS_PER_PRIME / LANES as f64).ceil() as usize;
    let is_prime =
        |n: &u32| (3..).step_by(2).take_while(|d| d * d <= *n).all(|d| !n.is_multiple_of(d));
    let primes: Vec<u32> =
        (1..PRIME_BOUND).rev().step_by(2).filter(is_prime).take(groups * LANES).collect();

    // Each group of primes at work holds residues for every cell.
    let bytes = (schedule.order.len() * size_of::<Residues>()) as u64;
    let fitting = (chart.engine.limits.get(Limit::Memory) / bytes).clamp(1, groups as u64) as usize;
    let is_worth_threads = schedule.further_pointers * groups >= FEWEST_FOR_THREADS;
    let threads = if is_worth_threads { rayon::current_num_threads().min(fitting) } else { 1 };
    let per_pass = (fitting / threads).min(groups.div_ceil(threads)).min(MOST_GROUPS_PER_PASS);

    let pass = |primes: &[u32]| arch.dispatch(Pass { chart, schedule, primes });
    let mut residues: Vec<f32> = Vec::new();
    for primes in primes.chunks(threads * per_pass * LANES) {
        let found: Result<Vec<Vec<Residues>>, Error> = match threads {
            1 => pass(primes).map(|only| vec![only]),
            _ => primes.par_chunks(per_pass * LANES).map(pass).collect(),
        };
        residues.extend(found?.iter().flatten().flat_map(|lanes| lanes.0));
    }
    Ok(combine(&primes, &residues))
}

/// One pass over the forest, for some groups of primes.
struct Pass<'a> {
    chart: &'a Filled,
    schedule: &'a Schedule,
    primes: &'a [u32],
}

impl WithSimd for Pass<'_> {
    type Output = Result<Vec<Residues>, Error>;

    /// Plain loops over the lanes, which are compiled once for each instruction set.
    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let Pass { chart, schedule, primes } = self;
        let groups: Vec<[f64; LANES]> =
            primes.as_chunks().0.iter().map(|group| group.map(f64::from)).collect();
        let inverses: Vec<[f64; LANES]> =
            groups.iter().map(|group| group.map(f64::recip)).collect();
        // By slot, then by group.
        let mut values = Vec::with_capacity(schedule.order.len() * groups.len());
        values.resize(groups.len(), Residues([1.0; LANES]));
        let mut factors = Vec::new();
        for slot in 1..schedule.order.len() {
            schedule.factors(&chart.store, slot, &mut factors);
            for (group, (primes, inverses)) in groups.iter().zip(&inverses).enumerate() {
                let mut sum = [0.0; LANES];
                for terms in factors.chunks(TERMS_PER_REDUCTION) {
                    for &[left, right] in terms {
                        let left = &values[left as usize * groups.len() + group].0;
                        let right = &values[right as usize * groups.len() + group].0;
                        for lane in 0..LANES {
                            sum[lane] += f64::from(left[lane]) * f64::from(right[lane]);
                        }
                    }
                    // The nearest multiple of each prime is taken away.
                    for lane in 0..LANES {
                        sum[lane] -=
                            (sum[lane] * inverses[lane] + ROUNDER - ROUNDER) * primes[lane];
                    }
                }
                let mut residues = [0.0; LANES];
                for lane in 0..LANES {
                    residues[lane] = sum[lane] as f32;
                }
                values.push(Residues(residues));
            }
            chart.engine.limits.check_cancel()?;
        }
        Ok(values.split_off(values.len() - groups.len()))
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
