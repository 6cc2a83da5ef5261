//! Removing unit rules.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::plain::{Plain, PlainRule};
use super::weight::{Equation, LinearSum, add_scaled, solve, times};
use crate::grammar::diagnostic::GrammarError;
use crate::grammar::symbol::Sym;
use crate::util::graph::components;

/// A cycle this close to 1 is taken to diverge. The weight of the empty word, which may be a factor
/// of it, is known only to the square root of the rounding error where it is a double root.
const MARGIN: f64 = 1e-7;

/// Gives each nonterminal the other rules of all that it reaches by unit rules. Without
/// `keep_all`, one whose only use is a single unit rule is dropped, so a chain stays linear.
pub(super) fn remove(plain: &mut Plain<'_>, keep_all: bool) -> Result<(), GrammarError> {
    let is_terminal: Vec<bool> =
        (0..plain.symbol_count()).map(|at| plain.is_terminal(Sym::new(at))).collect();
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
    let mut closed = vec![LinearSum::default(); kept.len()];
    for members in found.members() {
        let members: Vec<Sym> = members.iter().copied().map(Sym).collect();
        if !kept[members[0]] || is_terminal[members[0]] {
            continue;
        }
        let numbers: FxHashMap<Sym, usize> = members.iter().copied().zip(0..).collect();
        let mut equations = vec![Equation::default(); members.len()];
        for (&member, Equation { unknowns, constants }) in members.iter().zip(&mut equations) {
            let mut todo: Vec<_> = rules[member].iter().rev().map(|r| (r, r.weight)).collect();
            while let Some((rule, weight)) = todo.pop() {
                if !is_unit(rule) {
                    *constants.entry(bodies.insert_full(&rule.rhs).0).or_default() += weight;
                } else if let Some(&number) = numbers.get(&rule.rhs[0]) {
                    *unknowns.entry(number).or_default() += weight;
                } else if kept[rule.rhs[0]] {
                    add_scaled(constants, weight, &closed[rule.rhs[0]], &mut plain.budget)?;
                } else {
                    let below = rules[rule.rhs[0]].iter().rev();
                    todo.extend(below.map(|rule| (rule, times(weight, rule.weight))));
                }
            }
        }
        let sums = if plain.is_weighted {
            solve(equations, MARGIN, &mut plain.budget)?
        } else {
            let all: LinearSum =
                equations.into_iter().flat_map(|equation| equation.constants).collect();
            plain.budget.spend(all.len().saturating_mul(members.len() - 1))?;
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
