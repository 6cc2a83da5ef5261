//! A running total of what one job has taken of the expansion limit.

use std::time::Instant;

use super::diagnostic::{GrammarError, GrammarErrorKind};
use crate::limits::{Limit, Limits};

#[derive(Debug)]
pub(crate) struct ExpansionBudget<'l> {
    pub(crate) limits: &'l Limits,
    spent: usize,
    allowance: usize,
    deadline: Option<Instant>,
}

impl<'l> ExpansionBudget<'l> {
    pub(crate) fn new(limits: &'l Limits) -> Self {
        ExpansionBudget::within(limits, usize::MAX, None)
    }

    /// For a job that is only worth a try: it is cancelled past this allowance or this time.
    pub(crate) fn within(limits: &'l Limits, allowance: usize, deadline: Option<Instant>) -> Self {
        ExpansionBudget { limits, spent: 0, allowance, deadline }
    }

    /// Takes `amount` more, before it is used. All long work passes here, so it can be cancelled.
    pub(crate) fn spend(&mut self, amount: usize) -> Result<(), GrammarError> {
        self.spent = self.spent.saturating_add(amount);
        self.limits.check(Limit::Expansion, self.spent)?;
        if self.spent > self.allowance || self.deadline.is_some_and(|end| Instant::now() >= end) {
            return Err(cancelled());
        }
        check_cancel(self.limits)
    }

    /// Takes what so many steps cost that keep no memory.
    pub(crate) fn spend_time(&mut self, steps: usize) -> Result<(), GrammarError> {
        self.spend(steps.div_ceil(64))
    }
}

pub(super) fn check_cancel(limits: &Limits) -> Result<(), GrammarError> {
    if limits.is_cancelled() { Err(cancelled()) } else { Ok(()) }
}

fn cancelled() -> GrammarError {
    GrammarError::new(GrammarErrorKind::Cancelled, "the work was cancelled")
}
