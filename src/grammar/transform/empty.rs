//! Removing empty rules.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::binary::binarize;
use super::plain::{Plain, PlainRule};
use crate::Limits;
use crate::grammar::{Result, Sym};
use crate::util::{Magnitude, Term, components, solve};

/// The most nullable symbols in a rule that is multiplied out as it stands.
const MOST_NULLABLES: usize = 6;

pub(super) fn remove(plain: &mut Plain) -> Result<()> {
    let nullable = plain.circuit().nullable();
    let is_long = |rhs: &[Sym]| rhs.iter().filter(|&&s| nullable[s]).count() > MOST_NULLABLES;
    if plain.rules.iter().any(|rule| is_long(&rule.rhs)) {
        binarize(plain, is_long)?;
    }
    let start = plain.start;
    if nullable[start] && plain.rules.iter().any(|rule| rule.rhs.contains(&start)) {
        plain.start = plain.named(&format!("{}0", plain.name(start)));
        plain.add(plain.start, vec![start], Magnitude::ONE)?;
    }

    let circuit = plain.circuit();
    let (nullable, solid) = (circuit.nullable(), circuit.solid(&circuit.productive()));
    let empty = empty_weights(plain, &nullable)?;
    // Probabilities stay probabilities if each symbol is conditioned on not being empty. What its
    // rules gain by that, its uses lose, so no sentence's weight changes.
    let (is_normalized, start) = (plain.is_normalized, plain.start);
    let share = |symbol: Sym| {
        let rest = 1.0 - empty[symbol].nearest();
        let is_conditioned = is_normalized && symbol != start && rest > 0.0;
        if is_conditioned { Magnitude::new(rest) } else { Magnitude::ONE }
    };
    let can_stay = |symbol: Sym| solid[symbol] || !nullable[symbol];
    let mut rules = std::mem::take(&mut plain.rules);
    rules.retain(|rule| can_stay(rule.lhs));
    for PlainRule { lhs, rhs, weight } in rules {
        let nullables = rhs.iter().filter(|&&symbol| nullable[symbol]).count();
        for mut left_out in 0..1u32 << nullables {
            let mut kept = Vec::new();
            let mut weight = weight / share(lhs);
            for &symbol in rhs.iter().rev() {
                if nullable[symbol] && left_out & 1 == 1 {
                    weight = (weight * empty[symbol]).normal();
                } else {
                    weight = (weight * share(symbol)).normal();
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
fn empty_weights(plain: &Plain, nullable: &[bool]) -> Result<Vec<Magnitude>> {
    let mut totals = vec![Magnitude::ZERO; plain.symbol_count()];
    if !plain.is_weighted {
        return Ok(totals);
    }
    let vanishes = |rule: &PlainRule| rule.rhs.iter().all(|&symbol| nullable[symbol]);
    let found = components(&plain.graph(vanishes));
    let mut rules: Vec<&PlainRule> = plain.rules.iter().filter(|rule| vanishes(rule)).collect();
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
