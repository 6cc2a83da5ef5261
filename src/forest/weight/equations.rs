//! The least solution of the equations that a cycle of weights makes.

use std::collections::BTreeMap;

use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::util::magnitude::Magnitude;

/// A loop whose weight is this close to 1 is 1, but for rounding.
const ROUNDING: f64 = 1e-12;
/// Where the solution is a double root, rounding ends Newton's method once its steps are this small.
const AT_DOUBLE_ROOT: f64 = 1e-6;
/// Each of Newton's steps gains at least a bit near the solution.
const MOST_STEPS: usize = 300;

/// Adds to the unknown `row` a weight times up to two unknowns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub(super) row: usize,
    pub(super) weight: Magnitude,
    pub(super) unknowns: [Option<usize>; 2],
}

/// Solves `x = constants + terms(x)` by Newton's method, which takes one step unless a term has
/// two unknowns. An unknown whose sum diverges is infinite.
pub(super) fn solve(
    constants: Vec<Magnitude>,
    terms: &[Term],
    limits: &Limits,
) -> Result<Vec<Magnitude>, Error> {
    let size = constants.len();
    let mut solution = vec![Magnitude::ZERO; size];
    let (mut residual, mut last_change) = (constants, 1.0);
    for _ in 0..MOST_STEPS {
        let mut slopes = vec![Row::new(); size];
        for &Term { row, weight, unknowns: [a, b] } in terms {
            for (unknown, other) in [(a, b), (b, a)] {
                if let Some(unknown) = unknown {
                    add(&mut slopes[row], unknown, other.map_or(weight, |x| weight * solution[x]));
                }
            }
        }
        let step = solve_linear(slopes, residual, limits)?;
        let mut pairs = step.iter().zip(&solution);
        if last_change < AT_DOUBLE_ROOT && pairs.any(|(d, x)| d.is_infinite() && !x.is_infinite()) {
            break;
        }
        last_change = 0.0;
        for (x, &delta) in
            solution.iter_mut().zip(&step).filter(|(x, d)| !x.is_infinite() && !d.is_zero())
        {
            *x = (*x + delta).normal();
            last_change =
                f64::max(last_change, if delta.is_infinite() { 1.0 } else { delta.ratio(*x) });
        }
        // What the step left over is exactly its products, so nothing is subtracted.
        residual = vec![Magnitude::ZERO; size];
        for term in terms {
            if let [Some(a), Some(b)] = term.unknowns {
                residual[term.row] += term.weight * step[a] * step[b];
            }
        }
        if last_change < f64::EPSILON || residual.iter().all(|rest| rest.is_zero()) {
            break;
        }
    }
    Ok(solution)
}

/// The coefficients of one equation, by unknown.
type Row = BTreeMap<usize, Magnitude>;

fn add(row: &mut Row, unknown: usize, coefficient: Magnitude) {
    let entry = row.entry(unknown).or_insert(Magnitude::ZERO);
    *entry = (*entry + coefficient).normal();
}

/// Solves `x = constants + rows * x` by sparse elimination.
fn solve_linear(
    mut rows: Vec<Row>,
    mut constants: Vec<Magnitude>,
    limits: &Limits,
) -> Result<Vec<Magnitude>, Error> {
    let mut entries = 0;
    for current in 0..rows.len() {
        let mut row = std::mem::take(&mut rows[current]);
        while let Some(first) = row.first_entry().filter(|first| *first.key() < current) {
            let (earlier, factor) = first.remove_entry();
            constants[current] = (constants[current] + factor * constants[earlier]).normal();
            rows[earlier]
                .iter()
                .for_each(|(&unknown, &more)| add(&mut row, unknown, factor * more));
        }
        let rounds = row.remove(&current).map_or(Magnitude::ONE, geometric_sum);
        row.values_mut().for_each(|coefficient| *coefficient = *coefficient * rounds);
        constants[current] = constants[current] * rounds;
        entries += row.len();
        rows[current] = row;
        limits.check(Limit::Memory, entries * 2 * size_of::<(usize, Magnitude)>())?;
        limits.check_cancel()?;
    }
    for (current, row) in rows.iter().enumerate().rev() {
        let later = row.iter().map(|(&unknown, &coefficient)| coefficient * constants[unknown]);
        constants[current] = later.fold(constants[current], |sum, term| sum + term).normal();
    }
    Ok(constants)
}

/// The weight of going round a loop any number of times.
fn geometric_sum(once: Magnitude) -> Magnitude {
    let rest = 1.0 - once.ratio(Magnitude::ONE);
    if rest > ROUNDING { Magnitude::new(rest.recip()) } else { Magnitude::INFINITE }
}
