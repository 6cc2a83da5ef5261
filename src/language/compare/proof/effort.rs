//! The steps that an attempt at a proof may take.

use crate::limits::Stop;
use crate::{Error, Limits};

/// The limits are looked at once in so many steps.
const CHECK_EVERY: usize = 1 << 12;
/// About what one step can keep.
const BYTES_PER_STEP: usize = 4;

/// Why an attempt has ended without an answer.
#[derive(Debug)]
pub(super) enum Halt {
    /// It has taken all its steps, or all the memory that it may.
    Spent,
    Stopped(Error),
}

/// Counts steps and not time, so that the answer is the same on every machine.
pub(super) struct Effort<'l> {
    pub(super) limits: &'l Limits,
    most: usize,
    spent: usize,
    next_check: usize,
}

impl<'l> Effort<'l> {
    pub(super) fn new(most: usize, limits: &'l Limits) -> Self {
        Effort { limits, most, spent: 0, next_check: 0 }
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent < self.next_check {
            return Ok(());
        }
        self.next_check = self.spent.saturating_add(CHECK_EVERY);
        match self.limits.check_memory(self.spent.saturating_mul(BYTES_PER_STEP)) {
            Ok(()) if self.spent <= self.most => Ok(()),
            Ok(()) | Err(Stop::Limit(_)) => Err(Halt::Spent),
            Err(stop) => Err(Halt::Stopped(stop.into())),
        }
    }
}
