//! A running total of what one job has taken of the expansion limit.

use crate::limits::{Limit, LimitError, Limits};

#[derive(Debug)]
pub(crate) struct Budget<'l> {
    pub(crate) limits: &'l Limits,
    spent: usize,
}

impl<'l> Budget<'l> {
    pub(crate) fn new(limits: &'l Limits) -> Self {
        Budget { limits, spent: 0 }
    }

    /// Takes `amount` more, before it is used.
    pub(crate) fn spend(&mut self, amount: usize) -> Result<(), LimitError> {
        self.spent = self.spent.saturating_add(amount);
        self.limits.check(Limit::Expansion, self.spent)
    }

    /// Takes what a table of so many bits costs.
    pub(crate) fn spend_bits(&mut self, rows: usize, columns: usize) -> Result<(), LimitError> {
        self.spend(rows.saturating_mul(columns).div_ceil(64))
    }
}
