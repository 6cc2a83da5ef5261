//! Counting a dense forest modulo many small primes, in vector lanes and on several threads.
//!
//! Big integers are slow, but a number is known once its remainders are known for enough primes. A
//! number below 105 with the remainders 0, 2 and 0 for 3, 5 and 7 must be 42. This is the Chinese
//! remainder theorem. So the forest is swept once for each group of primes, and the count is put
//! together from the results.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::primes::{self, Primes, Residues};
use super::remainders::Remainders;
use crate::chart::CellId;
use crate::forest::schedule::Values;
use crate::forest::sweep::Sweep;
use crate::limits::Reporter;
use crate::util::Magnitude;
use crate::{Error, Result, Stage};

/// Sweeps over fewer bytes than this are done sooner than threads wake.
const FEWEST_BYTES_FOR_THREADS: usize = 50_000;

/// About how much of a count is the sweep that finds its size.
pub(super) const SHARE_OF_SIZES: f64 = 0.1;

/// Sweeps with each of some groups in turn, and hands `take` its index and its results.
fn sweep_with_each(
    sweep: Sweep<'_>,
    groups: &[Primes],
    reporter: &Reporter,
    mut take: impl FnMut(usize, &Values<Residues>),
) -> Result<()> {
    let mut values = sweep.values::<Primes>();
    for (done, primes) in groups.iter().enumerate() {
        let report = |share: f64| {
            let share = (done as f64 + share) / groups.len() as f64;
            reporter.report(SHARE_OF_SIZES + (1.0 - SHARE_OF_SIZES) * share)
        };
        sweep.run(primes, &mut values, &report, &mut |_, _| Err(Error::Infinite))?;
        take(done, &values);
    }
    Ok(())
}

/// The remainders of `root` for the first group, which every large count needs.
pub(super) fn first_residues(sweep: Sweep<'_>, root: CellId) -> Result<Residues> {
    let (primes, mut values) = (&primes::enough_for(Magnitude::ONE)[0], sweep.values::<Primes>());
    sweep.run(primes, &mut values, &|_| (), &mut |_, _| Err(Error::Infinite))?;
    Ok(values[root])
}

/// The count of `root`, which is close to `size`. The sweeps may take `room` bytes together.
pub(super) fn count(
    sweep: Sweep<'_>,
    root: CellId,
    size: Magnitude,
    first_residues: Option<Residues>,
    room: usize,
) -> Result<BigUint> {
    let (groups, bytes) = (primes::enough_for(size), sweep.bytes::<Primes>());
    let reporter = sweep.limits.begin(Stage::Counting);
    let sweeps = |groups: &[Primes]| {
        let mut of_root = Vec::new();
        sweep_with_each(sweep, groups, &reporter, |_, values| of_root.push(values[root]))?;
        Ok(of_root)
    };
    let left = &groups[usize::from(first_residues.is_some())..];
    let is_large = left.len() > 1 && bytes >= FEWEST_BYTES_FOR_THREADS;
    let threads = if is_large { sweep.limits.threads().min(room / bytes) } else { 1 };
    let residues = if threads > 1 {
        let shares = left.par_chunks(left.len().div_ceil(threads));
        shares.map(sweeps).collect::<Result<Vec<_>, Error>>()?.concat()
    } else {
        sweeps(left)?
    };
    let (mut count, mut remainders) = (BigUint::ZERO, Remainders::new());
    for (primes, residues) in groups.iter().zip(first_residues.into_iter().chain(residues)) {
        remainders.go_on_with(primes);
        remainders.extend(&mut count, residues);
    }
    Ok(count)
}

/// The count of each cell under `root`, which is close to its entry in `sizes`.
pub(super) fn counts(
    sweep: Sweep<'_>,
    root: CellId,
    sizes: &Values<Magnitude>,
) -> Result<Values<BigUint>> {
    let mut counts = Values::new(sweep.schedule.window, BigUint::ZERO);
    let (groups, mut remainders) = (primes::enough_for(sizes[root]), Remainders::new());
    let (mut unfinished, reporter) =
        (sweep.schedule.order.clone(), sweep.limits.begin(Stage::Counting));
    sweep_with_each(sweep, &groups, &reporter, |group, values| {
        remainders.go_on_with(&groups[group]);
        unfinished.retain(|&cell| {
            remainders.extend(&mut counts[cell], values[cell]);
            primes::groups_for(sizes[cell]) > group + 1
        });
    })?;
    Ok(counts)
}
