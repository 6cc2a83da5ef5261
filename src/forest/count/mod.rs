//! The exact number of trees: one multiply-add for each back-pointer.

mod counts;
mod modular;
mod number;
mod primes;
mod remainders;
mod sparse;

use std::f64::consts::LOG10_2;

use num_bigint::BigUint;

pub(super) use counts::Counts;
pub use number::Count;

use super::schedule::Values;
use super::sweep::{Magnitudes, Sweep};
use super::{Forest, cached};
use crate::util::Magnitude;
use crate::{Error, Limit, Result, Stage};
use number::check_digits;
use primes::Primes;
use sparse::Estimate;

/// Primes give every cell as many digits as the root. Big integers are quicker if the root has more
/// than so many times the digits of the average cell.
const MOST_WASTE: f64 = 32.0;
/// A sweep over so many back-pointers takes some milliseconds.
const LONG_SWEEP: usize = 1 << 23;
/// About what a big integer takes besides its digits.
const BYTES_PER_NUMBER: usize = 48;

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
        let size = || self.sizes_if_dense().map(|sizes| Some(sizes?[self.root.cell]));
        let (size, first) = match self.sweep_beside_sizes() {
            Some(sweep) => {
                rayon::join(size, || modular::first_residues(sweep, self.root.cell).ok())
            }
            None => (size(), None),
        };
        let count = match size? {
            Some(size) if let Some(count) = size.exact() => count.into(),
            Some(size) => {
                let sweep = self.sweep::<Primes>()?;
                modular::count(sweep, self.root.cell, size, first, self.limits_left().room())?
            }
            None => self.count_sparse()?,
        };
        // The estimate cannot tell a number just below the limit from one just above.
        let most = self.limits().get(Limit::Digits);
        if count.bits() as f64 * LOG10_2 > most as f64 {
            self.limits().check(Limit::Digits, count.to_string().len())?;
        }
        Ok(count.into())
    }

    /// A sweep with primes for a thread that would wait long for the sizes, if there is room for it.
    fn sweep_beside_sizes(&self) -> Option<Sweep<'_>> {
        let is_long = self.store().is_dense() && self.store().further_pointers() >= LONG_SWEEP;
        let sweep = (is_long && self.limits().threads() > 1).then(|| self.sweep::<Primes>());
        sweep?.ok().filter(|sweep| self.check_room(2 * sweep.bytes::<Primes>()).is_ok())
    }

    /// Roughly the count of each cell, if the forest is one that primes count best.
    fn sizes_if_dense(&self) -> Result<Option<Values<Magnitude>>> {
        if !self.store().is_dense() {
            return Ok(None);
        }
        let sweep = self.sweep::<Magnitudes<'_>>()?;
        let mut sizes = sweep.values::<Magnitudes<'_>>();
        let reporter = self.limits().begin(Stage::Counting);
        let report = |share: f64| reporter.report(modular::SHARE_OF_SIZES * share);
        sweep.run(&Magnitudes { weights: None }, &mut sizes, &report, &mut |_, _| {
            Err(Error::Infinite)
        })?;
        let (cells, bits) = (&sweep.schedule.order, sizes[self.root.cell].log2());
        check_digits(self.limits(), bits)?;
        let average =
            || cells.iter().map(|&cell| sizes[cell].most_bits()).sum::<f64>() / cells.len() as f64;
        let is_small = sizes[self.root.cell].exact().is_some();
        Ok((is_small || bits <= primes::MOST_BITS.min(MOST_WASTE * average())).then_some(sizes))
    }

    fn count_sparse(&self) -> Result<BigUint> {
        let limits = self.limits_left();
        let estimate = Estimate::new(&self.chart, self.root, &limits)?;
        Ok(estimate.known(self.root.cell).take(&mut estimate.large_counts(false)?))
    }

    pub(super) fn counts(&self) -> Result<&Counts> {
        cached(&self.counts, || {
            if self.is_infinite()? {
                return Err(Error::Infinite);
            }
            let schedule = self.schedule()?;
            let numbers = BYTES_PER_NUMBER * schedule.window.len;
            self.check_room(numbers)?;
            if let Some(sizes) = self.sizes_if_dense()? {
                let bits: f64 = schedule.order.iter().map(|&cell| sizes[cell].most_bits()).sum();
                let sweep = self.sweep::<Primes>()?;
                let bytes = numbers + bits as usize / 8;
                self.check_room(
                    bytes + sizes.bytes() + sweep.bytes::<Primes>() + schedule.bytes(),
                )?;
                let of_cell = modular::counts(sweep, self.root.cell, &sizes)?;
                return Ok(Counts { of_cell, bytes });
            }
            let limits = self.limits_left().beside_more(numbers);
            let estimate = Estimate::new(&self.chart, self.root, &limits)?;
            let mut large = estimate.large_counts(true)?;
            let bytes =
                numbers + large.iter().map(|count| count.bits() as usize / 8).sum::<usize>();
            let mut of_cell = Values::new(schedule.window, BigUint::ZERO);
            schedule.order.iter().for_each(|&it| of_cell[it] = estimate.known(it).take(&mut large));
            Ok(Counts { of_cell, bytes })
        })
    }
}

#[cfg(test)]
mod tests {
    use pulp::Arch;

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
            let (root, sizes) = (forest.root.cell, forest.sizes_if_dense().unwrap().unwrap());
            for arch in [Arch::Scalar, Arch::new()] {
                let sweep = Sweep { arch, ..forest.sweep::<Primes>().unwrap() };
                for first in [None, Some(modular::first_residues(sweep, root).unwrap())] {
                    let count = modular::count(sweep, root, sizes[root], first, usize::MAX);
                    assert_eq!(count.unwrap(), exact, "{grammar}");
                }
                assert_eq!(modular::counts(sweep, root, &sizes).unwrap()[root], exact);
            }
        }
    }
}
