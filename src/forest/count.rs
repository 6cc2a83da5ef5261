//! The exact number of trees: one multiply-add for each back-pointer.

use std::f64::consts::LOG10_2;
use std::fmt;

use num_bigint::BigUint;
use pulp::Arch;

use super::dense::{Arithmetic, Plan};
use super::magnitude::Magnitude;
use super::schedule::Schedule;
use super::{Forest, cached, modular};
use crate::error::Error;
use crate::index::narrow;
use crate::limits::Limit;

/// A number of trees. It displays as a decimal number, or as `infinite`.
///
/// ```
/// # use cyk_forest::{BigUint, Count};
/// let five = Count::from(BigUint::from(5u32));
/// assert!(five == 5u32 && five < Count::Infinite);
/// assert_eq!(Count::Infinite.to_string(), "infinite");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    /// Exactly this many.
    Finite(BigUint),
    /// No end of them.
    Infinite,
}

impl Count {
    /// The number, unless it is infinite.
    pub fn finite(&self) -> Option<&BigUint> {
        match self {
            Count::Finite(number) => Some(number),
            Count::Infinite => None,
        }
    }
}

impl From<BigUint> for Count {
    fn from(number: BigUint) -> Count {
        Count::Finite(number)
    }
}

impl PartialEq<u32> for Count {
    fn eq(&self, other: &u32) -> bool {
        *self == u64::from(*other)
    }
}

impl PartialEq<u64> for Count {
    fn eq(&self, other: &u64) -> bool {
        self.finite().is_some_and(|number| u64::try_from(number) == Ok(*other))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Count::Finite(number) => fmt::Display::fmt(number, f),
            Count::Infinite => f.pad("infinite"),
        }
    }
}

/// Floats count exactly below this.
const EXACT: f64 = (1u64 << 53) as f64;

struct Floats;

impl Arithmetic for Floats {
    type Value = f64;
    type Sum = f64;
    const ONE: f64 = 1.0;
    const ZERO: f64 = 0.0;

    #[inline(always)]
    fn add_product(sum: &mut f64, left: &f64, right: &f64) {
        *sum += left * right;
    }

    fn reduce(&self, _: &mut f64) {}

    fn value(sum: f64) -> f64 {
        sum
    }
}

/// Slower than floats, but without their bound.
struct Magnitudes;

impl Arithmetic for Magnitudes {
    type Value = Magnitude;
    type Sum = Magnitude;
    const ONE: Magnitude = Magnitude::ONE;
    const ZERO: Magnitude = Magnitude::ZERO;

    #[inline(always)]
    fn add_product(sum: &mut Magnitude, left: &Magnitude, right: &Magnitude) {
        *sum += *left * *right;
    }

    fn reduce(&self, sum: &mut Magnitude) {
        *sum = sum.normal();
    }

    fn value(sum: Magnitude) -> Magnitude {
        sum
    }
}

/// The counts that fit in a machine word, and a close estimate of the others.
struct Estimate {
    /// By slot. Past the range of a float it is infinite.
    counts: Vec<f64>,
    /// The slots whose counts are not exact, in order, each with its size.
    large: Vec<(u32, Magnitude)>,
    /// By slot: a large count's index in `large`.
    places: Vec<u32>,
}

impl Estimate {
    fn place(&self, slot: u32) -> Option<usize> {
        (self.counts[slot as usize] >= EXACT).then(|| self.places[slot as usize] as usize)
    }

    fn small(&self, slot: u32) -> u64 {
        self.counts[slot as usize] as u64
    }

    fn size(&self, slot: u32) -> Magnitude {
        self.place(slot)
            .map_or_else(|| Magnitude::new(self.counts[slot as usize]), |at| self.large[at].1)
    }
}

impl Forest {
    /// The exact number of different trees. It costs the forest's size times the length of the
    /// number. A large count runs on all threads of the current `rayon` pool.
    ///
    /// ```
    /// # use cyk_forest::{Count, Parser};
    /// let parser = Parser::new(&"S -> S S | 'a'".parse()?)?;
    /// assert_eq!(parser.parse("a".repeat(40))?.count()?.to_string(), "680425371729975800390");
    /// let cyclic = Parser::new(&"S -> S | 'a'".parse()?)?;
    /// assert_eq!(cyclic.parse("a")?.count()?, Count::Infinite);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on digits or on memory.
    pub fn count(&self) -> Result<Count, Error> {
        if !self.store().has_packs() {
            return Ok(BigUint::from(1u32).into());
        }
        if self.is_infinite()? {
            return Ok(Count::Infinite);
        }
        let count = match self.count_dense()? {
            Some(count) => count,
            None => self.count_sparse()?,
        };
        // The estimate cannot tell a number just below the limit from one just above.
        let most = self.limits().get(Limit::Digits);
        if count.bits() as f64 * LOG10_2 > most as f64 {
            self.limits().check(Limit::Digits, count.to_string().len())?;
        }
        Ok(count.into())
    }

    /// Floats give the count's size, and then enough primes give its digits.
    fn count_dense(&self) -> Result<Option<BigUint>, Error> {
        let Some(plan) = Plan::new(&self.chart, self.root)? else { return Ok(None) };
        let estimate = plan.run(&Floats, &mut Vec::new(), self.limits())?;
        if estimate < EXACT {
            return Ok(Some(BigUint::from(estimate as u64)));
        }
        let bits = match estimate.is_finite() {
            true => estimate.log2(),
            false => plan.run(&Magnitudes, &mut Vec::new(), self.limits())?.log2(),
        };
        self.check_digits(bits)?;
        modular::count(Arch::new(), &plan, bits, self.limits())
    }

    /// Floats count the cells that they can, and big integers the others.
    fn count_sparse(&self) -> Result<BigUint, Error> {
        let schedule = self.schedule()?;
        let estimate = self.estimate(schedule)?;
        let large = self.large_counts(schedule, &estimate, false)?.pop();
        Ok(large.unwrap_or_else(|| (estimate.counts[schedule.slot(self.root.cell)] as u64).into()))
    }

    fn check_digits(&self, bits: f64) -> Result<(), Error> {
        Ok(self.limits().check(Limit::Digits, (bits * LOG10_2 - 0.5) as usize)?)
    }

    /// By slot: the number of trees of each cell.
    pub(super) fn counts(&self) -> Result<&Vec<BigUint>, Error> {
        cached(&self.counts, || {
            if self.is_infinite()? {
                return Err(Error::Infinite);
            }
            let estimate = self.estimate(self.schedule()?)?;
            let bits: f64 = estimate.large.iter().map(|(_, size)| size.log2()).sum();
            self.limits().check(Limit::Memory, (bits / 8.0) as usize)?;
            let large = self.large_counts(self.schedule()?, &estimate, true)?;
            let mut counts: Vec<BigUint> =
                estimate.counts.iter().map(|&n| (n as u64).into()).collect();
            for (&(slot, _), count) in estimate.large.iter().zip(large) {
                counts[slot as usize] = count;
            }
            Ok(counts)
        })
    }

    fn estimate(&self, schedule: &Schedule) -> Result<Estimate, Error> {
        let (store, cells) = (self.store(), schedule.order.len());
        let mut estimate =
            Estimate { counts: vec![1.0; cells], large: Vec::new(), places: vec![0; cells] };
        let mut factors = Vec::new();
        for (slot, &cell) in schedule.order.iter().enumerate().skip(1) {
            let (counts, mut count) = (&estimate.counts, 0.0);
            store.for_each_pointer(
                cell,
                #[inline(always)]
                |p| count += counts[schedule.slot(p.left)] * counts[schedule.slot(p.right)],
            );
            estimate.counts[slot] = count;
            if count < EXACT {
                continue;
            }
            let mut size = Magnitude::new(count);
            if size.is_infinite() {
                schedule.factors(store, slot, &mut factors);
                let products = factors.iter().map(|&[l, r]| estimate.size(l) * estimate.size(r));
                size = products.fold(Magnitude::ZERO, |sum, product| sum + product).normal();
            }
            self.check_digits(size.log2())?;
            self.limits().check_cancel()?;
            estimate.places[slot] = narrow(estimate.large.len());
            estimate.large.push((narrow(slot), size));
        }
        Ok(estimate)
    }

    /// The counts of `estimate.large`. Unless all are to be kept, each but the last is freed after
    /// its last use, or a long list would hold a long number for each of its prefixes.
    fn large_counts(
        &self,
        schedule: &Schedule,
        estimate: &Estimate,
        keep_all: bool,
    ) -> Result<Vec<BigUint>, Error> {
        let mut factors = Vec::new();
        let mut last_use = vec![usize::MAX; estimate.large.len()];
        for (user, &(slot, _)) in estimate.large.iter().enumerate().filter(|_| !keep_all) {
            schedule.factors(self.store(), slot as usize, &mut factors);
            let used = factors.as_flattened().iter().filter_map(|&factor| estimate.place(factor));
            used.for_each(|used| last_use[used] = user);
        }

        let mut counts: Vec<BigUint> = Vec::with_capacity(estimate.large.len());
        let mut held_bits = 0;
        for (user, &(slot, size)) in estimate.large.iter().enumerate() {
            self.limits().check(Limit::Memory, (held_bits + size.log2() as u64) as usize / 8)?;
            self.limits().check_cancel()?;
            schedule.factors(self.store(), slot as usize, &mut factors);
            let product =
                |&[left, right]: &[u32; 2]| match [left, right].map(|slot| estimate.place(slot)) {
                    [None, None] => (u128::from(estimate.small(left))
                        * u128::from(estimate.small(right)))
                    .into(),
                    [Some(left), None] => &counts[left] * estimate.small(right),
                    [None, Some(right)] => &counts[right] * estimate.small(left),
                    [Some(left), Some(right)] => &counts[left] * &counts[right],
                };
            let sum =
                factors.iter().map(product).reduce(|sum, more| sum + more).unwrap_or_default();
            held_bits += sum.bits();
            counts.push(sum);
            let used = factors.as_flattened().iter().filter_map(|&factor| estimate.place(factor));
            for spent in used.filter(|&used| last_use[used] == user) {
                held_bits -= std::mem::take(&mut counts[spent]).bits();
            }
        }
        Ok(counts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Parser;

    #[test]
    fn vector_portable_and_big_integer_counts_agree() {
        let grammars = [
            "S -> S S | 'a'",
            "S -> S S S | S S | 'a'",
            "S -> S E S | 'a'\nE -> | F\nF ->",
            "S -> S S E | T | 'a'\nT -> S 'a' S 'a'\nE -> | 'a'",
            "S -> S S | 'a' | 'a' C 'b'\nC -> C | S",
        ];
        for grammar in grammars {
            let parser = Parser::new(&grammar.parse().unwrap()).unwrap();
            let forest = parser.parse("a".repeat(70)).unwrap();
            let exact = forest.count_sparse().unwrap();
            assert!(exact.bits() > 100);
            let plan = Plan::new(&forest.chart, forest.root).unwrap().unwrap();
            for arch in [Arch::Scalar, Arch::new()] {
                let count = modular::count(arch, &plan, 400.0, forest.limits()).unwrap();
                assert_eq!(count.as_ref(), Some(&exact), "{grammar}");
            }
        }
    }
}
