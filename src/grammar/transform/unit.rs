//! Removing unit rules.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::plain::{Plain, PlainRule};
use crate::Limits;
use crate::grammar::{Result, Sym};
use crate::limits::Stop;
use crate::util::{Magnitude, Slope, components, solve_linear};

/// Numbered right-hand sides, each with its weight, in the order in which they came.
type Bodies = IndexMap<usize, Magnitude, FxBuildHasher>;

fn add_scaled(
    sum: &mut Bodies,
    factor: Magnitude,
    other: &Bodies,
    limits: &mut Limits,
) -> Result<(), Stop> {
    limits.spend(other.len())?;
    for (&body, &weight) in other {
        *sum.entry(body).or_default() += (factor * weight).normal();
    }
    Ok(())
}

/// Gives each nonterminal the other rules of all that it reaches by unit rules. Without
/// `keep_all`, one whose only use is a single unit rule is dropped, so a chain stays linear.
pub(super) fn remove(plain: &mut Plain, keep_all: bool) -> Result<()> {
    let is_terminal = plain.terminals();
    let is_unit = |rule: &PlainRule| matches!(rule.rhs[..], [only] if !is_terminal[only]);
    let found = components(&plain.graph(is_unit));
    let mut kept: Vec<bool> = found.cyclic.iter().map(|&cyclic| cyclic || keep_all).collect();
    kept[plain.start] = true;
    let mut used = vec![false; kept.len()];
    for rule in &plain.rules {
        for &symbol in &rule.rhs {
            kept[symbol] |= std::mem::replace(&mut used[symbol], true) || !is_unit(rule);
        }
    }

    let rules = plain.take_by_lhs();
    let mut bodies: IndexSet<&[Sym], FxBuildHasher> = IndexSet::default();
    // By symbol: its new rules, as a sum of bodies.
    let mut closed = vec![Bodies::default(); kept.len()];
    for members in found.members() {
        let members: Vec<Sym> = members.iter().copied().map(Sym).collect();
        if !kept[members[0]] || is_terminal[members[0]] {
            continue;
        }
        let numbers: FxHashMap<Sym, usize> = members.iter().copied().zip(0..).collect();
        // By member: the rules that it has without going round.
        let mut direct = vec![Bodies::default(); members.len()];
        let mut slopes = Vec::new();
        for (row, &member) in members.iter().enumerate() {
            let mut todo: Vec<_> = rules[member].iter().rev().map(|r| (r, r.weight)).collect();
            while let Some((rule, weight)) = todo.pop() {
                if !is_unit(rule) {
                    *direct[row].entry(bodies.insert_full(&rule.rhs).0).or_default() += weight;
                } else if let Some(&unknown) = numbers.get(&rule.rhs[0]) {
                    slopes.push(Slope { row, unknown, slope: weight });
                } else if kept[rule.rhs[0]] {
                    add_scaled(&mut direct[row], weight, &closed[rule.rhs[0]], &mut plain.limits)?;
                } else {
                    let below = rules[rule.rhs[0]].iter().rev();
                    todo.extend(below.map(|rule| (rule, (weight * rule.weight).normal())));
                }
            }
        }
        let sums = if slopes.is_empty() {
            direct
        } else if plain.is_weighted {
            solve_linear(&slopes, direct, &plain.limits.clone(), |sum, factor, other| {
                add_scaled(sum, factor, other, &mut plain.limits)
            })?
        } else {
            let all: Bodies = direct.into_iter().flatten().collect();
            plain.limits.spend(all.len().saturating_mul(members.len() - 1))?;
            vec![all; members.len()]
        };
        for (&member, sum) in members.iter().zip(sums) {
            for (&body, &weight) in &sum {
                plain.add(member, bodies[body].to_vec(), weight)?;
            }
            closed[member] = sum;
        }
    }
    Ok(())
}
