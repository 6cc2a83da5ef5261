//! Removing empty rules.

use super::binary::binarize;
use super::plain::{Plain, PlainRule};
use super::weights::totals;
use crate::grammar::{Result, Sym};
use crate::util::Magnitude;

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
    if !plain.is_weighted {
        return Ok(vec![Magnitude::ZERO; plain.symbol_count()]);
    }
    totals(plain, |rule| rule.rhs.iter().all(|&symbol| nullable[symbol]), Magnitude::ZERO)
}
