//! Removing empty rules.

use rustc_hash::FxHashMap;

use super::binary::binarize;
use super::plain::{Plain, PlainRule};
use super::weight::{Equation, solve, times};
use crate::grammar::budget::ExpansionBudget;
use crate::grammar::diagnostic::GrammarError;
use crate::grammar::symbol::Sym;
use crate::util::graph::components;

/// The most nullable symbols in a rule that is multiplied out as it stands.
const MOST_NULLABLES: usize = 6;

pub(super) fn remove(plain: &mut Plain<'_>) -> Result<(), GrammarError> {
    let nullable = plain.circuit().nullable();
    let is_long = |rhs: &[Sym]| rhs.iter().filter(|&&s| nullable[s]).count() > MOST_NULLABLES;
    if plain.rules.iter().any(|rule| is_long(&rule.rhs)) {
        binarize(plain, is_long)?;
    }
    let start = plain.start;
    if nullable[start] && plain.rules.iter().any(|rule| rule.rhs.contains(&start)) {
        plain.start = plain.named(&format!("{}0", plain.name(start)));
        plain.add(plain.start, vec![start], 1.0)?;
    }

    let circuit = plain.circuit();
    let (nullable, solid) = (circuit.nullable(), circuit.solid(&circuit.productive()));
    let empty = empty_weights(plain, &nullable)?;
    // Probabilities stay probabilities if each symbol is conditioned on not being empty. What its
    // rules gain by that, its uses lose, so no sentence's weight changes.
    let (is_normalized, start) = (plain.is_normalized, plain.start);
    let share = |symbol: Sym| {
        let is_conditioned = is_normalized && symbol != start && empty[symbol] < 1.0;
        if is_conditioned { 1.0 - empty[symbol] } else { 1.0 }
    };
    let can_stay = |symbol: Sym| solid[symbol] || !nullable[symbol];
    let mut rules = std::mem::take(&mut plain.rules);
    rules.retain(|rule| can_stay(rule.lhs));
    for PlainRule { lhs, rhs, weight } in rules {
        let nullables = rhs.iter().filter(|&&symbol| nullable[symbol]).count();
        for mut left_out in 0..1u32 << nullables {
            let (mut kept, mut weight) = (Vec::new(), weight / share(lhs));
            for &symbol in rhs.iter().rev() {
                if nullable[symbol] && left_out & 1 == 1 {
                    weight = times(weight, empty[symbol]);
                } else {
                    weight = times(weight, share(symbol));
                    kept.push(symbol);
                }
                left_out >>= u32::from(nullable[symbol]);
            }
            kept.reverse();
            if !kept.is_empty() && kept.iter().all(|&symbol| can_stay(symbol)) {
                plain.add(lhs, kept, weight)?;
            }
        }
    }
    if nullable[start] {
        plain.add(start, Vec::new(), empty[start])?;
    }
    Ok(())
}

/// By symbol: the total weight of its trees for the empty word.
fn empty_weights(plain: &mut Plain<'_>, nullable: &[bool]) -> Result<Vec<f64>, GrammarError> {
    let mut totals = vec![0.0; plain.symbol_count()];
    if !plain.is_weighted {
        return Ok(totals);
    }
    let vanishes = |rule: &PlainRule| rule.rhs.iter().all(|&symbol| nullable[symbol]);
    let found = components(&plain.graph(vanishes));
    let mut rules: Vec<&PlainRule> = plain.rules.iter().filter(|rule| vanishes(rule)).collect();
    rules.sort_by_key(|rule| found.of[rule.lhs]);
    for rules in rules.chunk_by(|a, b| found.of[a.lhs] == found.of[b.lhs]) {
        newton(rules, &mut totals, &mut plain.budget)?;
    }
    Ok(totals)
}

/// Finds the totals of symbols that depend on each other: the least solution of a system of
/// polynomials, which Newton's method approaches from below, by at least a bit a round.
fn newton(
    rules: &[&PlainRule],
    totals: &mut [f64],
    budget: &mut ExpansionBudget<'_>,
) -> Result<(), GrammarError> {
    const ROUNDING: f64 = 4.0 * f64::EPSILON;
    const MOST_ROUNDS: usize = 200;
    let mut members: Vec<Sym> = rules.iter().map(|rule| rule.lhs).collect();
    members.sort_unstable();
    members.dedup();
    let numbers: FxHashMap<Sym, usize> = members.iter().copied().zip(0..).collect();
    for _ in 0..MOST_ROUNDS {
        let mut values = vec![0.0; members.len()];
        let mut equations = vec![Equation::default(); members.len()];
        for rule in rules {
            let product_without = |skipped: Option<usize>| {
                let factors = rule.rhs.iter().enumerate().filter(|(at, _)| Some(*at) != skipped);
                factors.fold(rule.weight, |product, (_, &symbol)| times(product, totals[symbol]))
            };
            let row = numbers[&rule.lhs];
            values[row] += product_without(None);
            for (at, symbol) in rule.rhs.iter().enumerate() {
                if let Some(&column) = numbers.get(symbol) {
                    *equations[row].unknowns.entry(column).or_default() +=
                        product_without(Some(at));
                }
            }
        }
        for ((&member, value), equation) in members.iter().zip(values).zip(&mut equations) {
            let is_settled = value <= totals[member] * (1.0 + ROUNDING) || totals[member].is_nan();
            if !is_settled {
                equation.constants.insert(0, value - totals[member]);
            }
        }
        if equations.iter().all(|equation| equation.constants.is_empty()) {
            break;
        }
        for (&member, gain) in members.iter().zip(solve(equations, ROUNDING, budget)?) {
            totals[member] += gain.values().sum::<f64>();
        }
    }
    Ok(())
}
