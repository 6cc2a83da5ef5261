//! The exact number of trees: one multiply-add for each back-pointer.

mod arithmetic;
mod dense;
mod modular;
mod number;
mod sparse;

use std::f64::consts::LOG10_2;

use num_bigint::BigUint;
use pulp::Arch;

pub use number::Count;

use super::{Forest, cached};
use crate::error::Error;
use crate::limits::Limit;
use arithmetic::{Floats, Magnitudes};
use dense::Plan;
use number::check_digits;
use sparse::Estimate;

/// Floats count exactly below this.
const EXACT: f64 = (1u64 << 53) as f64;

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
        let Some(plan) = Plan::new(&self.chart, self.root, self.limits())? else { return Ok(None) };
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
        let estimate = Estimate::new(&self.chart, self.root, self.limits())?;
        Ok(estimate.known(self.root.cell).take(&mut estimate.large_counts(false)?))
    }

    /// By slot: the number of trees of each cell.
    pub(super) fn counts(&self) -> Result<&Vec<BigUint>, Error> {
        cached(&self.counts, || {
            if self.is_infinite()? {
                return Err(Error::Infinite);
            }
            let estimate = Estimate::new(&self.chart, self.root, self.limits())?;
            let mut large = estimate.large_counts(true)?;
            let cells = self.schedule()?.order.iter();
            Ok(cells.map(|&cell| estimate.known(cell).take(&mut large)).collect())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Limits, Parser};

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
            let plan = Plan::new(&forest.chart, forest.root, forest.limits()).unwrap().unwrap();
            for arch in [Arch::Scalar, Arch::new()] {
                let count = modular::count(arch, &plan, 300.0, forest.limits()).unwrap();
                assert_eq!(count.as_ref(), Some(&exact), "{grammar}");
            }
            let tight = Limits::default().with(Limit::Memory, 1000);
            assert_eq!(modular::count(Arch::new(), &plan, 300.0, &tight), Ok(None));
        }
    }
}
