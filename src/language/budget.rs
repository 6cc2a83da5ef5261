//! The memory and the time that a piece of work may take.

use std::time::Instant;

use crate::error::Error;
use crate::limits::{Limit, Limits};

#[derive(Debug)]
pub(super) struct Budget {
    pub(super) limits: Limits,
    pub(super) deadline: Option<Instant>,
    held: usize,
}

impl Budget {
    pub(super) fn new(limits: &Limits) -> Budget {
        Budget { limits: limits.clone(), deadline: None, held: 0 }
    }

    /// Accounts for bytes that stay taken.
    pub(super) fn hold(&mut self, bytes: usize) -> Result<(), Error> {
        self.held = self.held.saturating_add(bytes);
        self.check(0)
    }

    /// Fails if the work is to stop, or if there is no room for so many more bytes.
    pub(super) fn check(&self, bytes: usize) -> Result<(), Error> {
        self.limits.check(Limit::Memory, self.held.saturating_add(bytes))?;
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::TimedOut);
        }
        self.limits.check_cancel()
    }
}
