//! Removing left recursion.
//!
//! The textbook's method, which is Paull's, puts the nonterminals in order. In the rules of each,
//! it substitutes for the earlier ones where they come first. Then `A -> A x | y` becomes
//! `A -> y A'` and `A' -> x A' |`. Only nonterminals that can begin with each other take part.
//!
//! That can be exponential. So it is tried on a budget, past which the [`corners`] are used.

use super::substitute::substituted;
use super::{corners, greibach};
use crate::grammar::analysis::cycles;
use crate::grammar::transform::empty;
use crate::grammar::transform::plain::{Plain, PlainRule};
use crate::grammar::transform::weights::restore_probabilities;
use crate::grammar::{GrammarErrorKind, Result, Sym};
use crate::util::{Magnitude, components};
use crate::{Limit, Limits};

/// The budget of the textbook's method: so many symbols, which is more than anyone checks by hand,
/// and so many for each symbol of the grammar.
const SPARE_SYMBOLS: u64 = 2_000;
const MOST_GROWTH: u64 = 4;

/// Whether some nonterminal derives itself alone.
pub(in crate::grammar::transform) fn has_cycle(plain: &Plain) -> bool {
    let circuit = plain.circuit();
    cycles::cyclic(&circuit, &circuit.nullable()).contains(&true)
}

/// Whether some left recursion stands behind a nullable symbol.
pub(in crate::grammar::transform) fn is_hidden(plain: &Plain) -> bool {
    let circuit = plain.circuit();
    let nullable = circuit.nullable();
    let group = components(&cycles::left_corners(&circuit, &nullable)).of;
    plain.rules.iter().any(|rule| {
        let mut exposed = rule.rhs.array_windows().take_while(|&&[before, _]| nullable[before]);
        exposed.any(|&[_, symbol]| group[symbol] == group[rule.lhs])
    })
}

/// There must be no cycle, and no hidden left recursion. On the way to Greibach normal form, the
/// budget is also for the steps that follow.
pub(in crate::grammar::transform) fn remove(
    plain: &mut Plain,
    is_for_greibach: bool,
) -> Result<()> {
    debug_assert!(!has_cycle(plain) && !is_hidden(plain));
    let old_symbols = plain.symbol_count();
    let found = components(&plain.first_symbols());
    let symbols = (0..old_symbols).map(Sym::new);
    let recursive = Vec::from_iter(symbols.map(|it| found.cyclic[it].then_some(found.of[it])));
    if fits_budget(plain, &recursive, is_for_greibach)? {
        by_textbook(plain, &recursive)?;
    } else if is_for_greibach {
        // With all in one group, a single round of substitution is left to do.
        let all = plain.terminals().into_iter().map(|is_terminal| (!is_terminal).then_some(0));
        corners::transform(plain, &Vec::from_iter(all))?;
    } else {
        corners::transform(plain, &recursive)?;
    }
    restore_probabilities(plain, old_symbols)
}

fn fits_budget(plain: &Plain, groups: &[Option<u32>], is_for_greibach: bool) -> Result<bool> {
    let mut trial = plain.clone();
    trial.limits = budget(plain);
    trial.is_weighted = false;
    let mut outcome = by_textbook(&mut trial, groups);
    if is_for_greibach {
        for step in [empty::remove, greibach::substitute] {
            trial.tidy();
            outcome = outcome.and_then(|()| step(&mut trial));
        }
    }
    match outcome {
        Err(error) if matches!(error.kind(), GrammarErrorKind::Limit(_)) => Ok(false),
        other => other.map(|()| true),
    }
}

fn budget(plain: &Plain) -> Limits {
    let size: u64 = plain.rules.iter().map(|rule| 1 + rule.rhs.len() as u64).sum();
    let most = (SPARE_SYMBOLS + MOST_GROWTH * size).min(plain.limits.get(Limit::Expansion));
    plain.limits.clone().with(Limit::Expansion, most)
}

/// `groups` is by symbol. A left-recursive one shares its group with all that it recurses through.
fn by_textbook(plain: &mut Plain, groups: &[Option<u32>]) -> Result<()> {
    let mut by_lhs = plain.take_by_lhs();
    let mut order = Vec::from_iter((0..groups.len()).map(Sym::new));
    order.retain(|&symbol| groups[symbol].is_some());
    order.sort_by_key(|&symbol| plain.rank(symbol));
    let mut is_done = vec![false; groups.len()];
    for lhs in order {
        let rules = std::mem::take(&mut by_lhs[lhs]);
        let is_earlier = |it: Sym| is_done.get(it.index()) == Some(&true);
        let rules_of = |it| (is_earlier(it) && groups[it] == groups[lhs]).then(|| &by_lhs[it]);
        let rules = substituted(rules, rules_of, &mut plain.limits)?;
        by_lhs[lhs] = without_direct_recursion(plain, lhs, rules)?;
        is_done[lhs] = true;
    }
    plain.rules.extend(by_lhs.into_iter().flatten());
    Ok(())
}

/// Returns the new rules of `lhs`, and adds those of its tail.
fn without_direct_recursion(
    plain: &mut Plain,
    lhs: Sym,
    rules: Vec<PlainRule>,
) -> Result<Vec<PlainRule>> {
    let (recursive, mut others): (Vec<_>, Vec<_>) =
        rules.into_iter().partition(|rule| rule.rhs.first() == Some(&lhs));
    if recursive.is_empty() || others.is_empty() {
        return Ok(others);
    }
    let tail = plain.primed(lhs);
    for rule in recursive {
        plain.add(tail, [&rule.rhs[1..], &[tail]].concat(), rule.weight)?;
    }
    plain.add(tail, Vec::new(), Magnitude::ONE)?;
    plain.limits.spend(others.len())?;
    others.iter_mut().for_each(|rule| rule.rhs.push(tail));
    Ok(others)
}
