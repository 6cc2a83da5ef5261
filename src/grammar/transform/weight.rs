//! Arithmetic on weights, and sums round cycles.
//!
//! Failure travels as a value, so that it counts only if it reaches a rule of the result: infinity
//! is a sum that diverges, and NaN a product that `f64` cannot hold.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::grammar::budget::ExpansionBudget;
use crate::grammar::diagnostic::GrammarError;

pub(super) fn times(a: f64, b: f64) -> f64 {
    let product = a * b;
    match () {
        _ if a == 0.0 || b == 0.0 => 0.0,
        _ if product.is_normal() || product == a || product == b => product,
        _ => f64::NAN,
    }
}

/// A sum of numbered terms, each with its factor, in the order in which they came.
pub(super) type LinearSum = IndexMap<usize, f64, FxBuildHasher>;

pub(super) fn add_scaled(
    sum: &mut LinearSum,
    factor: f64,
    other: &LinearSum,
    budget: &mut ExpansionBudget<'_>,
) -> Result<(), GrammarError> {
    budget.spend(other.len())?;
    for (&term, &weight) in other {
        *sum.entry(term).or_insert(0.0) += times(factor, weight);
    }
    Ok(())
}

/// One of a system of linear equations: its unknown equals these two sums added.
#[derive(Clone, Default)]
pub(super) struct Equation {
    pub(super) unknowns: LinearSum,
    pub(super) constants: LinearSum,
}

/// The least solution, by sparse Gaussian elimination: each unknown as a sum of constants. A cycle
/// whose weight is within `margin` of 1, or above it, diverges.
pub(super) fn solve(
    mut equations: Vec<Equation>,
    margin: f64,
    budget: &mut ExpansionBudget<'_>,
) -> Result<Vec<LinearSum>, GrammarError> {
    let mut users = vec![Vec::new(); equations.len()];
    for (user, equation) in equations.iter().enumerate() {
        equation.unknowns.keys().for_each(|&unknown| users[unknown].push(user));
    }
    // An unknown with few neighbours goes first, since taking it out adds few terms.
    let mut order: Vec<usize> = (0..equations.len()).collect();
    order.sort_by_key(|&at| users[at].len().saturating_mul(equations[at].unknowns.len()));
    let mut is_out = vec![false; equations.len()];
    for &unknown in &order {
        is_out[unknown] = true;
        let mut pivot = std::mem::take(&mut equations[unknown]);
        let cycle = pivot.unknowns.swap_remove(&unknown).unwrap_or(0.0);
        let rounds = if cycle >= 1.0 - margin { f64::INFINITY } else { 1.0 / (1.0 - cycle) };
        let weights = pivot.unknowns.values_mut().chain(pivot.constants.values_mut());
        weights.for_each(|weight| *weight = times(rounds, *weight));
        for user in std::mem::take(&mut users[unknown]).into_iter().filter(|&user| !is_out[user]) {
            let Equation { unknowns, constants } = &mut equations[user];
            let factor = unknowns.swap_remove(&unknown).expect("a user is listed once");
            let known = unknowns.len();
            add_scaled(unknowns, factor, &pivot.unknowns, budget)?;
            add_scaled(constants, factor, &pivot.constants, budget)?;
            unknowns[known..].keys().for_each(|&new| users[new].push(user));
        }
        equations[unknown] = pivot;
    }
    let mut solution = vec![LinearSum::default(); equations.len()];
    for &unknown in order.iter().rev() {
        let Equation { unknowns, mut constants } = std::mem::take(&mut equations[unknown]);
        for (later, factor) in unknowns {
            add_scaled(&mut constants, factor, &solution[later], budget)?;
        }
        solution[unknown] = constants;
    }
    Ok(solution)
}
