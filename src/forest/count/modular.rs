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
use crate::error::Error;
use crate::forest::sweep::Sweep;
use crate::forest::window::Values;
use crate::util::magnitude::Magnitude;

/// Sweeps over fewer bytes than this are done sooner than threads wake.
const FEWEST_BYTES_FOR_THREADS: usize = 50_000;

fn sweep_modulo(
    sweep: Sweep<'_>,
    primes: &Primes,
    values: &mut Values<Residues>,
) -> Result<(), Error> {
    sweep.run(primes, values, &mut |_, _| unreachable!("a forest that is counted has no cycle"))
}

/// The count of `root`, which is close to `size`. The sweeps may take `room` bytes together.
pub(super) fn count(
    sweep: Sweep<'_>,
    root: CellId,
    size: Magnitude,
    room: usize,
) -> Result<BigUint, Error> {
    let (groups, bytes) = (primes::enough_for(size), sweep.bytes::<Primes>());
    let sweeps = |groups: &[Primes]| {
        let mut values = sweep.values::<Primes>();
        let of_root = |primes| sweep_modulo(sweep, primes, &mut values).map(|()| values[root]);
        groups.iter().map(of_root).collect::<Result<Vec<_>, _>>()
    };
    let residues = if groups.len() > 1 && bytes >= FEWEST_BYTES_FOR_THREADS && room / bytes > 1 {
        let threads = rayon::current_num_threads().min(room / bytes);
        let shares = groups.par_chunks(groups.len().div_ceil(threads));
        shares.map(sweeps).collect::<Result<Vec<_>, Error>>()?.concat()
    } else {
        sweeps(&groups)?
    };
    let (mut count, mut remainders) = (BigUint::ZERO, Remainders::new());
    for (primes, residues) in groups.iter().zip(residues) {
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
) -> Result<Values<BigUint>, Error> {
    let mut counts = Values::new(sweep.schedule.window, BigUint::ZERO);
    let (mut values, mut remainders) = (sweep.values::<Primes>(), Remainders::new());
    let mut unfinished = sweep.schedule.order.clone();
    for (primes, done) in primes::enough_for(sizes[root]).iter().zip(1..) {
        sweep_modulo(sweep, primes, &mut values)?;
        remainders.go_on_with(primes);
        unfinished.retain(|&cell| {
            remainders.extend(&mut counts[cell], values[cell]);
            primes::groups_for(sizes[cell]) > done
        });
    }
    Ok(counts)
}
