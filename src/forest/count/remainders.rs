//! Putting a number together from its remainders, by Garner's method.
//!
//! Say that a number is known to be 2 modulo 5, and turns out to be 0 modulo 7. Adding fives keeps
//! the first remainder, and one of them gives the second, so it is 7 modulo 35.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::primes::{GROUP, Primes, Residues};

/// What is the same for all numbers about one prime of the present group.
#[derive(Default)]
struct Prime {
    prime: u64,
    /// The place values of a number's 64-bit digits, modulo the prime.
    places: Vec<u64>,
    /// The modulus of the earlier groups, modulo the prime.
    modulus: u64,
    /// The product of the primes before it in its group.
    earlier: u128,
    /// The inverse of those two together.
    inverse: u64,
}

pub(super) struct Remainders {
    /// The product of the groups before the present one.
    modulus: BigUint,
    group: [Prime; GROUP],
    product: u128,
}

impl Remainders {
    pub(super) fn new() -> Remainders {
        Remainders { modulus: 1u32.into(), group: Default::default(), product: 1 }
    }

    /// Moves on to the next group of primes.
    pub(super) fn go_on_with(&mut self, primes: &Primes) {
        self.modulus *= std::mem::replace(&mut self.product, 1);
        self.group = primes.primes.map(|prime| {
            let (prime, earlier) = (prime as u64, self.product);
            self.product *= u128::from(prime);
            let base = ((1u128 << 64) % u128::from(prime)) as u64;
            let places = std::iter::successors(Some(1), |place| Some(place * base % prime));
            let places = places.take(self.modulus.iter_u64_digits().len()).collect();
            let mut it = Prime { prime, places, earlier, ..Prime::default() };
            it.modulus = it.remainder(&self.modulus);
            let inverse = (BigUint::from(earlier) * it.modulus).modinv(&prime.into());
            it.inverse = inverse.and_then(|it| it.to_u64()).expect("the primes differ");
            it
        });
    }

    /// Makes a number that is right modulo the earlier groups right modulo the present one too.
    pub(super) fn extend(&self, number: &mut BigUint, residues: Residues) {
        let mut multiples = 0;
        for (it, residue) in self.group.iter().zip(residues) {
            let added = (multiples % u128::from(it.prime)) as u64 * it.modulus;
            let missing = residue as i64 - (it.remainder(number) + added) as i64;
            let digit = missing.rem_euclid(it.prime as i64) as u64 * it.inverse % it.prime;
            multiples += it.earlier * u128::from(digit);
        }
        *number += &self.modulus * multiples;
    }
}

impl Prime {
    fn remainder(&self, number: &BigUint) -> u64 {
        let digits = number.iter_u64_digits().zip(&self.places);
        let sum: u128 = digits.map(|(digit, &place)| u128::from(digit) * u128::from(place)).sum();
        (sum % u128::from(self.prime)) as u64
    }
}
