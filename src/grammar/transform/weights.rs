//! The total weights of symbols, by which a step keeps the weights of sentences.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::plain::{Plain, PlainRule};
use crate::Limits;
use crate::grammar::{Result, Sym};
use crate::util::{Magnitude, Term, components, solve};

/// If the weights were probabilities, makes those of each symbol after the `old_symbols` sum to 1.
/// What its rules lose by that, its uses gain, so no sentence's weight changes.
pub(super) fn restore_probabilities(plain: &mut Plain, old_symbols: usize) -> Result<()> {
    if !plain.is_weighted || !plain.is_normalized {
        return Ok(());
    }
    let totals = totals(plain, |rule| rule.lhs.index() >= old_symbols, Magnitude::ONE)?;
    let scale = |symbol: Sym| match totals[symbol] {
        total if total.is_zero() || total.is_infinite() => Magnitude::ONE,
        total => total,
    };
    for PlainRule { lhs, rhs, weight } in &mut plain.rules {
        let gain = |weight: Magnitude, &symbol: &Sym| (weight * scale(symbol)).normal();
        *weight = rhs.iter().fold(*weight / scale(*lhs), gain);
    }
    Ok(())
}

/// By symbol: the total weight of its trees of `wanted` rules, or `otherwise` if it has no such rule.
pub(super) fn totals(
    plain: &Plain,
    wanted: impl Fn(&PlainRule) -> bool,
    otherwise: Magnitude,
) -> Result<Vec<Magnitude>> {
    let mut totals = vec![otherwise; plain.symbol_count()];
    let found = components(&plain.graph(&wanted));
    let mut rules: Vec<&PlainRule> = plain.rules.iter().filter(|rule| wanted(rule)).collect();
    rules.sort_by_key(|rule| found.of[rule.lhs]);
    for rules in rules.chunk_by(|a, b| found.of[a.lhs] == found.of[b.lhs]) {
        settle(rules, &mut totals, &plain.limits)?;
    }
    Ok(totals)
}

/// Finds the totals of the symbols that these rules define, which depend on each other.
fn settle(rules: &[&PlainRule], totals: &mut [Magnitude], limits: &Limits) -> Result<()> {
    let members = IndexSet::<Sym, FxBuildHasher>::from_iter(rules.iter().map(|rule| rule.lhs));
    let mut constants = vec![Magnitude::ZERO; members.len()];
    let mut terms = Vec::new();
    for rule in rules {
        let mut weight = rule.weight;
        let mut unknowns = [None, None];
        for symbol in &rule.rhs {
            let Some(unknown) = members.get_index_of(symbol) else {
                weight = (weight * totals[*symbol]).normal();
                continue;
            };
            // A term has two unknowns at most, so a new one stands for the product of the others.
            if unknowns[1].is_some() {
                terms.push(Term { row: constants.len(), weight: Magnitude::ONE, unknowns });
                unknowns[0] = Some(constants.len());
                constants.push(Magnitude::ZERO);
            }
            unknowns = [Some(unknown), unknowns[0]];
        }
        let row = members.get_index_of(&rule.lhs).expect("it is a member");
        match unknowns {
            [None, None] => constants[row] += weight,
            _ => terms.push(Term { row, weight, unknowns }),
        }
    }
    for (&member, total) in members.iter().zip(solve(constants, &terms, limits)?) {
        totals[member] = total;
    }
    Ok(())
}
