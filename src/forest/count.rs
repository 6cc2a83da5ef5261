//! The exact number of trees: one multiply-add for each back-pointer.

use std::f64::consts::LOG10_2;
use std::fmt;

use num_bigint::BigUint;
use pulp::Arch;

use super::arithmetic::{Floats, Magnitudes};
use super::dense::Plan;
use super::sparse::Estimate;
use super::{Forest, cached, modular};
use crate::error::Error;
use crate::limits::{Limit, Limits};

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

/// Refuses a count of about so many bits, if that is clearly past the limit.
pub(super) fn check_digits(limits: &Limits, bits: f64) -> Result<(), Error> {
    Ok(limits.check(Limit::Digits, (bits * LOG10_2 - 0.5) as usize)?)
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
        check_digits(self.limits(), bits)?;
        modular::count(Arch::new(), &plan, bits, self.limits())
    }

    fn count_sparse(&self) -> Result<BigUint, Error> {
        let estimate = Estimate::new(&self.chart, self.root)?;
        Ok(estimate.known(self.root.cell).take(&mut estimate.large_counts(false)?))
    }

    /// By slot: the number of trees of each cell.
    pub(super) fn counts(&self) -> Result<&Vec<BigUint>, Error> {
        cached(&self.counts, || {
            if self.is_infinite()? {
                return Err(Error::Infinite);
            }
            let estimate = Estimate::new(&self.chart, self.root)?;
            let mut large = estimate.large_counts(true)?;
            let cells = self.schedule()?.order.iter();
            Ok(cells.map(|&cell| estimate.known(cell).take(&mut large)).collect())
        })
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
            let forest = parser.parse("a".repeat(56)).unwrap();
            let exact = forest.count_sparse().unwrap();
            assert!(exact.bits() > 90);
            let plan = Plan::new(&forest.chart, forest.root).unwrap().unwrap();
            for arch in [Arch::Scalar, Arch::new()] {
                let count = modular::count(arch, &plan, 300.0, forest.limits()).unwrap();
                assert_eq!(count.as_ref(), Some(&exact), "{grammar}");
            }
            let tight = Limits::default().with(Limit::Memory, 1000);
            assert_eq!(modular::count(Arch::new(), &plan, 300.0, &tight), Ok(None));
        }
    }
}
