//! Spending a budget on lattices of edits, the narrowest first.

use super::lattice::EditLattice;
use super::levels::{Pass, Scope, pass};
use crate::repair::task::{Step, Task};
use crate::{Error, Result};

/// The budget, in steps of the fill: for any text, for each error and for each token.
const BASE: u64 = 1_800_000;
const PER_ERROR: u64 = 16_000;
const PER_TOKEN: u64 = 256;
/// A text of up to so many tokens gets more, so that its repair can be shown to be the least.
const SHORT: u64 = 48;
const FOR_SHORT: u64 = 4_000_000;
/// Up to so many tokens, the budget grows so that one edit can be sought anywhere in the text.
const MOST_WITHIN_REACH: u64 = 50_000;
/// The budget where only one edit is wanted.
const FOR_SINGLE: u64 = 1_000_000;
const NARROWEST: usize = 3;
/// A narrower window often misses the cause of an error, and then takes far more work than a wider
/// one. So such a pass leaves some of the budget, and is always followed by another.
const ROOMY: usize = 27;
/// From this window on, a pass tells how much work one over the whole text would be.
const TELLING: usize = 100;

pub(super) struct Widened {
    /// That of the cheapest repairs that have been found, unless the budget has found none.
    pub(super) lattice: Option<EditLattice>,
    /// No repair that costs less than this has been missed.
    pub(super) sure_below: u64,
}

struct Widening<'t, 'a> {
    task: &'t mut Task<'a>,
    best: Widened,
    /// That of the cheapest repair that is known.
    cost: u64,
    budget: u64,
}

/// Looks for repairs that cost no more than one that is `known`.
pub(super) fn widen(task: &mut Task<'_>, known: &[Step], effort: f64) -> Result<Widened> {
    let tokens = known.iter().filter_map(|step| step.old()).count();
    let mut search = Widening {
        best: Widened { lattice: None, sure_below: 1 },
        cost: task.total_cost(known),
        budget: (effort * budget(known, tokens as u64) as f64) as u64,
        task,
    };
    let mut window = NARROWEST;
    let mut has_tried_single = false;
    while let Some(Pass { work, is_widest, .. }) = search.try_window(window, search.cost)? {
        if is_widest {
            search.try_to_prove()?;
            break;
        }
        // One edit far away, such as a missing brace, can do for many near ones.
        let for_single = (work / search.cost.max(1) / window as u64).saturating_mul(tokens as u64);
        if !has_tried_single
            && !search.is_proved()
            && window >= TELLING
            && for_single < search.budget
        {
            has_tried_single = true;
            if search.try_window(usize::MAX, 1)?.is_some() && search.cost == 1 {
                break;
            }
        }
        // The next pass takes several times as long, and is worth less if it cannot be cheaper.
        let worth = if search.is_proved() { search.budget / 3 } else { search.budget };
        if worth < 4 * work && window >= ROOMY {
            break;
        }
        window *= if worth > 32 * work { 6 } else { 3 };
    }
    Ok(search.best)
}

/// Looks for repairs of one edit: just before the error, in the lines before it, and anywhere.
pub(super) fn widen_single(task: &mut Task<'_>) -> Result<Option<EditLattice>> {
    let best = Widened { lattice: None, sure_below: 1 };
    let mut search = Widening { task, best, cost: 1, budget: FOR_SINGLE };
    for window in [NARROWEST, TELLING, usize::MAX] {
        if search.try_window(window, 1)?.is_none_or(|pass| pass.is_widest) {
            break;
        }
    }
    Ok(search.best.lattice)
}

fn budget(way: &[Step], tokens: u64) -> u64 {
    let errors = way.chunk_by(|a, b| a.is_edit() == b.is_edit()).filter(|run| run[0].is_edit());
    let for_errors = (errors.count() as u64 * PER_ERROR).min(tokens * PER_TOKEN);
    let for_reach = tokens.min(MOST_WITHIN_REACH) * PER_TOKEN;
    let for_proof = if tokens <= SHORT { FOR_SHORT } else { 0 };
    BASE + for_proof + for_reach + for_errors + tokens * PER_TOKEN / 8
}

impl Widening<'_, '_> {
    fn is_proved(&self) -> bool {
        self.best.sure_below >= self.cost
    }

    fn try_window(&mut self, window: usize, highest_level: u64) -> Result<Option<Pass>> {
        let reserved = if window < ROOMY { self.budget.min(BASE) * 2 / 3 } else { 0 };
        let budget = self.budget - reserved;
        let scope = Scope { window, highest_level, budget, is_lenient: false };
        let Some(mut pass) = self.run(scope)? else { return Ok(None) };
        self.best.sure_below = self.best.sure_below.max(pass.sure_below);
        if let Some((lattice, cost)) = pass.found.take() {
            self.best.lattice = Some(lattice);
            self.cost = cost;
        }
        Ok(Some(pass))
    }

    /// Where the lexer's choices may have hidden a repair, a lenient pass can show that none is cheaper.
    fn try_to_prove(&mut self) -> Result<()> {
        if self.is_proved() {
            return Ok(());
        }
        let highest_level = self.cost - 1;
        let scope =
            Scope { window: usize::MAX, highest_level, budget: self.budget, is_lenient: true };
        if let Some(Pass { found, sure_below, .. }) = self.run(scope)? {
            let sure_below = found.map_or(sure_below, |found| sure_below.min(found.1));
            self.best.sure_below = self.best.sure_below.max(sure_below);
        }
        Ok(())
    }

    /// A pass, unless the budget is spent or it needs too much memory.
    fn run(&mut self, scope: Scope) -> Result<Option<Pass>> {
        if self.budget == 0 {
            return Ok(None);
        }
        let pass = match pass(self.task, scope) {
            Err(Error::Limit(_)) => return Ok(None),
            pass => pass?,
        };
        self.budget = self.budget.saturating_sub(pass.work);
        Ok(Some(pass))
    }
}
