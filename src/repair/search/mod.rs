//! Finding the cheapest ways through a text.
//!
//! A [`greedy`] repair comes first, and bounds the cost. Then the fill reads lattices of edits, in
//! [`levels`], with wider and wider windows until nothing can be missed or the budget is spent. The
//! best [`lattice`] is parsed, and gives the likeliest repair or a [`listing`] of all.

pub(super) mod greedy;
mod lattice;
mod levels;
mod listing;

use super::task::{Step, Task};
use super::tune;
use crate::{Error, Result};
use lattice::EditLattice;
use levels::{Pass, Scope};

/// The budget, in steps of the fill: for any text, for each error and for each token.
const PER_ERROR: u64 = 16_000;
const PER_TOKEN: u64 = 256;
/// Up to so many tokens, the budget grows so that an edit can be sought anywhere in the text.
const MOST_WITHIN_REACH: u64 = 50_000;

/// What a search is asked for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wish {
    /// A factor on the budget.
    pub(super) effort: f64,
    pub(super) lists_all: bool,
}

pub(super) struct Found {
    /// Of equal cost, the likeliest first.
    pub(super) ways: Vec<Vec<Step>>,
    /// No repair that costs less than this has been missed.
    pub(super) sure_below: u64,
}

pub(super) fn search(task: &mut Task<'_>, wish: Wish) -> Result<Found> {
    let began = std::time::Instant::now();
    let first = greedy::mend(task)?;
    task.learn_from(&first);
    let cost = task.total_cost(&first);
    if tune("DEBUG", 0.0) > 0.0 {
        eprintln!("greedy cost {cost} {:?}", began.elapsed());
    }
    let budget = budget(&first) as f64;
    let (lattice, sure_below) = widen(task, cost, (wish.effort * budget) as u64)?;
    let mut ways = match lattice.map(|lattice| ways_of(&lattice, task, wish)) {
        // One repair is better than none, but a part of the list must not pass for all.
        Some(Err(Error::Limit(_))) if !wish.lists_all => Vec::new(),
        ways => ways.transpose()?.unwrap_or_default(),
    };
    if tune("DEBUG", 0.0) > 0.0 {
        eprintln!("chosen {:?}", began.elapsed());
    }
    // A narrow window misses a long run of deletions, which may be likelier at the same cost.
    let is_rival = |best: &Vec<Step>| {
        task.total_cost(best) == cost
            && cost >= sure_below
            && !task.alphabet.parser.grammar().is_weighted()
            && task.score(&first) > task.score(best)
    };
    if ways.first().is_none_or(is_rival) {
        ways.insert(0, first);
    }
    Ok(Found { ways, sure_below })
}

/// The steps of the fill that the lattices for a text may take, given one way through it.
fn budget(way: &[Step]) -> u64 {
    let tokens = way.iter().filter_map(|step| step.old()).count() as u64;
    let errors = way.chunk_by(|a, b| a.is_edit() == b.is_edit()).filter(|run| run[0].is_edit());
    let for_errors = (errors.count() as u64 * PER_ERROR).min(tokens * PER_TOKEN);
    let for_reach = tokens.min(MOST_WITHIN_REACH) * PER_TOKEN;
    tune("BASE", 5e6) as u64 + for_reach + for_errors + tokens * PER_TOKEN / 8
}

/// The lattice of the cheapest repairs that cost no more than one that is known, if the budget
/// finds any. Also gives a cost below which none is missed.
fn widen(task: &mut Task<'_>, cost: u64, budget: u64) -> Result<(Option<EditLattice>, u64)> {
    let mut scope = Scope {
        window: tune("FIRST", 3.0) as usize,
        highest_level: cost,
        budget,
        is_lenient: false,
    };
    let mut best = None;
    let mut sure_below = 1;
    while let Some(pass) = within_limits(task, scope)? {
        sure_below = sure_below.max(pass.sure_below);
        scope.budget = scope.budget.saturating_sub(pass.work);
        if let Some((lattice, cost)) = pass.found {
            best = Some(lattice);
            scope.highest_level = cost;
        }
        if pass.is_widest && scope.budget > 0 && sure_below < scope.highest_level {
            let highest_level = scope.highest_level - 1;
            let lenient = Scope { window: usize::MAX, highest_level, is_lenient: true, ..scope };
            if let Some(Pass { found, sure_below: sure, .. }) = within_limits(task, lenient)? {
                sure_below = sure_below.max(found.map_or(sure, |found| sure.min(found.1)));
            }
        }
        // The next pass takes several times as long. If it cannot be cheaper, it is worth less.
        let worth = if sure_below < scope.highest_level {
            scope.budget
        } else {
            scope.budget / tune("WORTH", 3.0) as u64
        };
        if pass.is_widest || worth < 3 * pass.work {
            break;
        }
        scope.window *= if worth > 32 * pass.work { 6 } else { 3 };
    }
    Ok((best, sure_below))
}

/// A pass, unless it needs too much memory.
fn within_limits(task: &mut Task<'_>, scope: Scope) -> Result<Option<Pass>> {
    let began = std::time::Instant::now();
    let pass = levels::pass(task, scope);
    if tune("DEBUG", 0.0) > 0.0
        && let Ok(p) = &pass
    {
        eprintln!(
            "{scope:?} cost {:?} sure {} work {} {:?}",
            p.found.as_ref().map(|it| it.1),
            p.sure_below,
            p.work,
            began.elapsed()
        );
    }
    match pass {
        Err(Error::Limit(_)) => Ok(None),
        pass => pass.map(Some),
    }
}

fn ways_of(lattice: &EditLattice, task: &Task<'_>, wish: Wish) -> Result<Vec<Vec<Step>>> {
    let parsed = lattice.parse(task)?;
    let mut ways = Vec::from_iter(lattice.way_to_nothing());
    if let Some(parsed) = parsed.as_ref().filter(|_| wish.lists_all) {
        ways.extend(listing::every_way(parsed, task)?);
    }
    let mut scored = Vec::from_iter(ways.into_iter().map(|way| (task.score(&way), way)));
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut ways = Vec::from_iter(scored.into_iter().map(|(_, way)| way));
    // Deleting all of a text is the last thing that its author wants.
    if let Some(parsed) = parsed {
        ways.insert(0, parsed.best_way(task)?);
    }
    Ok(ways)
}
