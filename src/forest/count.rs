//! The exact number of trees: one multiply-add for each back-pointer.

use std::f64::consts::LOG10_2;
use std::fmt;

use num_bigint::BigUint;
use pulp::Arch;

use super::magnitude::Magnitude;
use super::schedule::Schedule;
use super::{Forest, cached, modular};
use crate::error::Error;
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

/// In the pass with machine words: this many or more.
const LARGE: u64 = u64::MAX;

/// The counts that fit in a machine word, and a close estimate of the others.
struct Estimate {
    /// By slot.
    small: Vec<u64>,
    /// The slots whose counts do not fit, in order, each with its size in bits.
    large: Vec<(usize, f64)>,
    /// By slot: a large count's index in `large`.
    places: Vec<u32>,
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
        let schedule = self.schedule()?;
        let estimate = self.estimate(schedule)?;
        let count = match estimate.large.last() {
            None => BigUint::from(estimate.small[schedule.slot(self.root.cell)]),
            Some(&(_, bits)) if modular::pays(schedule, bits, self.limits()) => {
                modular::count(Arch::new(), &self.chart, schedule, bits)?
            }
            Some(_) => self.large_counts(schedule, &estimate, false)?.pop().unwrap_or_default(),
        };
        // The estimate cannot tell a number just below the limit from one just above.
        let most = self.limits().get(Limit::Digits);
        if count.bits() as f64 * LOG10_2 > most as f64 {
            self.limits().check(Limit::Digits, count.to_string().len())?;
        }
        Ok(count.into())
    }

    /// By slot: the number of trees of each cell.
    pub(super) fn counts(&self) -> Result<&Vec<BigUint>, Error> {
        cached(&self.counts, || {
            if self.is_infinite()? {
                return Err(Error::Infinite);
            }
            let estimate = self.estimate(self.schedule()?)?;
            let bits: f64 = estimate.large.iter().map(|&(_, bits)| bits).sum();
            self.limits().check(Limit::Memory, (bits / 8.0) as usize)?;
            let large = self.large_counts(self.schedule()?, &estimate, true)?;
            let mut counts: Vec<BigUint> = estimate.small.iter().map(|&n| n.into()).collect();
            estimate.large.iter().zip(large).for_each(|(&(slot, _), count)| counts[slot] = count);
            Ok(counts)
        })
    }

    fn estimate(&self, schedule: &Schedule) -> Result<Estimate, Error> {
        let mut small = vec![1u64; schedule.order.len()];
        let mut places = vec![0u32; schedule.order.len()];
        let (mut large, mut sizes) = (Vec::new(), Vec::<Magnitude>::new());
        for (slot, &cell) in schedule.order.iter().enumerate().skip(1) {
            let (mut sum, mut size) = (0u64, Magnitude::ZERO);
            self.store().for_each_pointer(cell, |pointer| {
                let (left, right) = (schedule.slot(pointer.left), schedule.slot(pointer.right));
                match small[left].saturating_mul(small[right]).saturating_add(sum) {
                    LARGE => {
                        let of = |slot: usize| match small[slot] {
                            LARGE => sizes[places[slot] as usize],
                            count => Magnitude::new(count as f64),
                        };
                        size += of(left) * of(right);
                    }
                    more => sum = more,
                }
            });
            small[slot] = if size.is_zero() { sum } else { LARGE };
            if !size.is_zero() {
                size = (size + Magnitude::new(sum as f64)).normal();
                self.limits().check(Limit::Digits, (size.log2() * LOG10_2 - 0.5) as usize)?;
                self.limits().check_cancel()?;
                places[slot] = crate::index::narrow(large.len());
                large.push((slot, size.log2()));
                sizes.push(size);
            }
        }
        Ok(Estimate { small, large, places })
    }

    /// The counts of `estimate.large`. Unless all are to be kept, each but the last is freed after
    /// its last use, or a long list would hold a long number for each of its prefixes.
    fn large_counts(
        &self,
        schedule: &Schedule,
        estimate: &Estimate,
        keep_all: bool,
    ) -> Result<Vec<BigUint>, Error> {
        let Estimate { small, large, places } = estimate;
        let place = |slot: usize| (small[slot] == LARGE).then(|| places[slot] as usize);
        let mut last_use = vec![usize::MAX; large.len()];
        for (user, &(slot, _)) in large.iter().enumerate().filter(|_| !keep_all) {
            self.store().for_each_pointer(schedule.order[slot], |pointer| {
                let used = [pointer.left, pointer.right].map(|child| place(schedule.slot(child)));
                used.into_iter().flatten().for_each(|used| last_use[used] = user);
            });
        }

        let mut counts: Vec<BigUint> = Vec::with_capacity(large.len());
        let (mut spent, mut held_bits) = (Vec::new(), 0);
        for (user, &(slot, bits)) in large.iter().enumerate() {
            self.limits().check(Limit::Memory, (held_bits + bits as u64) as usize / 8)?;
            self.limits().check_cancel()?;
            let mut sum = BigUint::ZERO;
            self.store().for_each_pointer(schedule.order[slot], |pointer| {
                let (left, right) = (schedule.slot(pointer.left), schedule.slot(pointer.right));
                let used = [place(left), place(right)];
                let product = match used {
                    [None, None] => (u128::from(small[left]) * u128::from(small[right])).into(),
                    [Some(left), None] => &counts[left] * small[right],
                    [None, Some(right)] => &counts[right] * small[left],
                    [Some(left), Some(right)] => &counts[left] * &counts[right],
                };
                sum = std::mem::take(&mut sum) + product;
                spent.extend(used.into_iter().flatten().filter(|&used| last_use[used] == user));
            });
            held_bits += sum.bits();
            counts.push(sum);
            spent.drain(..).for_each(|used| held_bits -= std::mem::take(&mut counts[used]).bits());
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
        let grammars =
            ["S -> S S | 'a'", "S -> S S S | S S | 'a'", "S -> S E S | 'a'\nE -> | F\nF ->"];
        for grammar in grammars {
            let parser = Parser::new(&grammar.parse().unwrap()).unwrap();
            let forest = parser.parse("a".repeat(110)).unwrap();
            let schedule = forest.schedule().unwrap();
            let exact = forest.counts().unwrap().last().unwrap();
            assert!(exact.bits() > 200);
            for arch in [Arch::Scalar, Arch::new()] {
                let count = modular::count(arch, &forest.chart, schedule, 700.0).unwrap();
                assert_eq!(&count, exact, "{grammar}");
            }
        }
    }
}
