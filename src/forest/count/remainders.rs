//! Putting a number together from its remainders, by Garner's method.
//!
//! Say that a number is known to be 2 modulo 5, and turns out to be 0 modulo 7. Adding fives keeps
//! the first remainder, and one of them gives the second, so it is 7 modulo 35.

use num_bigint::BigUint;

use super::primes::{GROUP, Primes, Residues, power};

/// So many primes are added at a time. Their product fits in 128 bits.
const AT_A_TIME: usize = 4;

/// What is the same for all numbers about one prime.
struct Prime {
    prime: u64,
    /// The place values of a number's 64-bit digits, modulo the prime.
    places: Vec<u64>,
    /// The modulus of its step, modulo the prime.
    modulus: u64,
    /// The product of the primes before it in its step.
    earlier: u128,
    /// The inverse of those two together.
    inverse: u64,
}

struct Step {
    /// The product of the primes of all earlier steps.
    modulus: BigUint,
    primes: Vec<Prime>,
}

pub(super) struct Remainders {
    /// The product of all primes so far.
    product: BigUint,
    /// Those of the present group.
    steps: Vec<Step>,
}

impl Remainders {
    pub(super) fn new() -> Remainders {
        Remainders { product: 1u32.into(), steps: Vec::new() }
    }

    /// Moves on to the next group of primes.
    pub(super) fn go_on_with(&mut self, group: &Primes) {
        self.steps.clear();
        for primes in group.primes.chunks(AT_A_TIME) {
            let (modulus, mut earlier) = (self.product.clone(), 1);
            let primes = Vec::from_iter(primes.iter().map(|&prime| {
                let made = Prime::new(prime, &modulus, earlier);
                earlier *= u128::from(prime);
                made
            }));
            self.product *= earlier;
            self.steps.push(Step { modulus, primes });
        }
    }

    /// Makes a number that is right modulo the earlier groups right modulo the present one too.
    pub(super) fn extend(&self, number: &mut BigUint, residues: Residues) {
        let residues: [u64; GROUP] = residues.apart();
        for (step, residues) in self.steps.iter().zip(residues.chunks(AT_A_TIME)) {
            let mut multiples = 0;
            for (it, &residue) in step.primes.iter().zip(residues) {
                let added = (multiples % u128::from(it.prime)) as u64 * it.modulus;
                let missing = residue + it.prime - (it.remainder(number) + added) % it.prime;
                multiples += it.earlier * u128::from(missing * it.inverse % it.prime);
            }
            if multiples > 0 {
                *number += &step.modulus * multiples;
            }
        }
    }
}

impl Prime {
    fn new(prime: u64, modulus: &BigUint, earlier: u128) -> Prime {
        let base = power(2, 64, prime);
        let places = std::iter::successors(Some(1), |place| Some(place * base % prime));
        let places = places.take(modulus.iter_u64_digits().len()).collect();
        let mut it = Prime { prime, places, modulus: 0, earlier, inverse: 0 };
        it.modulus = it.remainder(modulus);
        // By Fermat's little theorem.
        it.inverse = power((earlier % u128::from(prime)) as u64 * it.modulus, prime - 2, prime);
        it
    }

    fn remainder(&self, number: &BigUint) -> u64 {
        let digits = number.iter_u64_digits().zip(&self.places);
        let sum: u128 = digits.map(|(digit, &place)| u128::from(digit) * u128::from(place)).sum();
        (sum % u128::from(self.prime)) as u64
    }
}
