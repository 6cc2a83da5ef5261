//! The least solution of the equations that a cycle of weights makes.

use std::cmp::Ordering;

use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::util::index::{Lists, narrow};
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
        let mut slopes = Vec::with_capacity(terms.len());
        for &Term { row, weight, unknowns: [a, b] } in terms {
            for (unknown, other) in [(a, b), (b, a)] {
                let slope = other.map_or(weight, |other| weight * solution[other]);
                slopes.extend(unknown.map(|unknown| (narrow(row), (unknown, slope))));
            }
        }
        let step = solve_linear(&Lists::grouped(size, &slopes), residual, limits)?;
        if terms.iter().all(|term| term.unknowns.contains(&None)) {
            return Ok(step);
        }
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

/// Each equation's unknowns, with their coefficients.
type Rows = Lists<(usize, Magnitude)>;

/// The equation that is being worked on.
struct Row {
    /// By unknown.
    coefficients: Vec<Magnitude>,
    /// The unknowns that it has, as bits.
    present: Vec<u64>,
    /// No word before this one has a bit.
    first_word: usize,
}

impl Row {
    #[inline(always)]
    fn add(&mut self, unknown: usize, coefficient: Magnitude) {
        self.coefficients[unknown] += coefficient;
        self.present[unknown / 64] |= 1 << (unknown % 64);
        self.first_word = self.first_word.min(unknown / 64);
    }

    /// Takes out the lowest unknown.
    #[inline(always)]
    fn pop(&mut self) -> Option<(usize, Magnitude)> {
        self.first_word +=
            self.present[self.first_word..].iter().take_while(|&&it| it == 0).count();
        let word = self.present.get_mut(self.first_word)?;
        let unknown = self.first_word * 64 + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some((
            unknown,
            std::mem::replace(&mut self.coefficients[unknown], Magnitude::ZERO).normal(),
        ))
    }
}

/// Solves `x = constants + given * x` by sparse elimination.
fn solve_linear(
    given: &Rows,
    mut constants: Vec<Magnitude>,
    limits: &Limits,
) -> Result<Vec<Magnitude>, Error> {
    let (size, words) = (constants.len(), constants.len().div_ceil(64));
    let mut row = Row {
        coefficients: vec![Magnitude::ZERO; size],
        present: vec![0; words],
        first_word: words,
    };
    // Each of these has only unknowns after its own.
    let (mut reduced, mut later) = (Rows::with_capacity(size, given.values().len()), Vec::new());
    for (current, coefficients) in given.iter().enumerate() {
        coefficients.iter().for_each(|&(unknown, coefficient)| row.add(unknown, coefficient));
        let mut rounds = Magnitude::ONE;
        while let Some((unknown, factor)) = row.pop() {
            match unknown.cmp(&current) {
                Ordering::Less => {
                    constants[current] = constants[current] + factor * constants[unknown];
                    reduced.get(unknown).iter().for_each(|&(it, more)| row.add(it, factor * more));
                }
                Ordering::Equal => rounds = geometric_sum(factor),
                Ordering::Greater => later.push((unknown, factor * rounds)),
            }
        }
        constants[current] = (constants[current] * rounds).normal();
        reduced.push(later.drain(..));
        limits.check(Limit::Memory, 2 * size_of_val(reduced.values()))?;
        limits.check_cancel()?;
    }
    for current in (0..size).rev() {
        let later =
            reduced.get(current).iter().map(|&(unknown, factor)| factor * constants[unknown]);
        constants[current] = later.fold(constants[current], |sum, term| sum + term).normal();
    }
    Ok(constants)
}

/// The weight of going round a loop any number of times.
fn geometric_sum(once: Magnitude) -> Magnitude {
    let rest = 1.0 - once.ratio(Magnitude::ONE);
    if rest > ROUNDING { Magnitude::new(rest.recip()) } else { Magnitude::INFINITE }
}
