//! Finding the cheapest ways through a text.
//!
//! A [`greedy`] repair comes first, and bounds the cost. Then the fill reads lattices of edits, in
//! [`levels`], with [`widening`] windows until nothing can be missed or the budget is spent. The
//! best [`lattice`] is parsed, and gives the likeliest repair or a [`listing`] of all.

pub(super) mod greedy;
mod lattice;
mod levels;
mod listing;
mod widening;

use super::task::{Step, Task};
use crate::{Error, Result};
use lattice::EditLattice;
use widening::{Widened, widen, widen_single};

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
    let first = greedy::mend(task)?;
    task.learn_from(&first);
    let cost = task.total_cost(&first);
    let Widened { lattice, sure_below } = widen(task, &first, wish.effort)?;
    let mut ways = match lattice.map(|lattice| ways_of(&lattice, task, wish)) {
        // One repair is better than none, but a part of the list must not pass for all.
        Some(Err(Error::Limit(_))) if !wish.lists_all => Vec::new(),
        ways => ways.transpose()?.unwrap_or_default(),
    };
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

/// The likeliest way with one edit, if a small budget finds any.
pub(super) fn single_edit(task: &mut Task<'_>) -> Result<Option<Vec<Step>>> {
    greedy::find_first_error(task)?;
    let Some(lattice) = widen_single(task)? else { return Ok(None) };
    let ways = ways_of(&lattice, task, Wish { effort: 0.0, lists_all: false })?;
    Ok(ways.into_iter().next())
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
