//! [`Limits`] as the budget that all work draws on.
//!
//! A job that can tell its own size at any time only *checks* it. A job that cannot takes a copy of
//! the limits, and keeps its running totals there, with [`Limits::spend`] and [`Limits::take`].
//!
//! Memory has two bounds. One structure, such as a chart, may take the memory limit. All that is
//! held for a sentence may take twice as much, and a stage hands what it holds on to the next with
//! [`Limits::beside`].

use std::time::{Duration, Instant};

use super::{Cancel, Limit, LimitError, Limits, deadline_after};

/// A sentence and the answer to a question about it may take twice the memory limit, and this.
const SPARE_BYTES: u64 = 4 << 20;
const GRACE: Duration = Duration::from_millis(200);

/// Why work must end. Each public error can be made from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Limit(LimitError),
    Cancelled,
    TimedOut,
}

impl From<LimitError> for Stop {
    fn from(error: LimitError) -> Stop {
        Stop::Limit(error)
    }
}

impl Limits {
    /// Fails if `needed` is past what is left of the limit.
    #[inline]
    pub(crate) fn check(&self, limit: Limit, needed: usize) -> Result<(), LimitError> {
        let needed = needed.saturating_add(match limit {
            Limit::Memory => self.taken,
            Limit::Expansion => self.spent,
            _ => 0,
        });
        match limit {
            _ if needed as u64 > self.get(limit) => Err(self.exceeded(limit)),
            Limit::Memory => self.check_room(needed),
            // A text is put together from its lines.
            Limit::Output => self.check_room(needed.saturating_mul(2)),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn check_cancel(&self) -> Result<(), Stop> {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Err(Stop::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::TimedOut);
        }
        Ok(())
    }

    /// Fails if a structure of so many bytes is too large, or if the work is cancelled.
    #[inline]
    pub(crate) fn check_memory(&self, bytes: usize) -> Result<(), Stop> {
        self.check(Limit::Memory, bytes)?;
        self.check_cancel()
    }

    /// Takes bytes that the job keeps until it ends.
    pub(crate) fn take(&mut self, bytes: usize) -> Result<(), Stop> {
        self.taken = self.taken.saturating_add(bytes);
        self.check_memory(0)
    }

    /// Spends some of the expansion limit, before it is used.
    pub(crate) fn spend(&mut self, amount: usize) -> Result<(), Stop> {
        self.spent = self.spent.saturating_add(amount);
        self.check(Limit::Expansion, 0)?;
        self.check_cancel()
    }

    /// Spends what so many steps cost that keep no memory.
    pub(crate) fn spend_time(&mut self, steps: usize) -> Result<(), Stop> {
        self.spend(steps.div_ceil(64))
    }

    /// The same limits, for a job that has spent nothing yet.
    pub(crate) fn unspent(&self) -> Limits {
        Limits { spent: 0, ..self.clone() }
    }

    /// The same limits, under which work also ends at a deadline.
    pub(crate) fn until(&self, deadline: Option<Instant>) -> Limits {
        Limits { deadline, ..self.clone() }
    }

    /// The same limits, which nothing can cancel.
    pub(crate) fn without_cancel(&self) -> Limits {
        Limits { cancel: None, ..self.clone() }
    }

    /// The same limits, for the parts of a work that reports its progress as a whole.
    pub(crate) fn without_meter(&self) -> Limits {
        Limits { meter: None, ..self.clone() }
    }

    /// The same limits, under which work that is over in a moment is not cancelled.
    pub(crate) fn with_grace(&self) -> Limits {
        let lenient = |cancel: Cancel| {
            let end = deadline_after(GRACE);
            let is_over = move || end.is_none_or(|end| Instant::now() > end);
            Cancel::when(move || cancel.is_cancelled() && is_over())
        };
        Limits { cancel: self.cancel.clone().map(lenient), ..self.clone() }
    }

    /// The same limits, for work that is done while so many bytes are held for its sentence.
    pub(crate) fn beside(&self, held: usize) -> Limits {
        Limits { held, ..self.clone() }
    }

    /// The same, for so many more bytes.
    pub(crate) fn beside_more(&self, bytes: usize) -> Limits {
        self.beside(self.held + bytes)
    }

    /// The bytes that such work may take.
    #[inline]
    pub(crate) fn room(&self) -> usize {
        let all = usize::try_from(2 * self.get(Limit::Memory) + SPARE_BYTES).unwrap_or(usize::MAX);
        all.saturating_sub(self.held)
    }

    #[inline]
    pub(crate) fn check_room(&self, needed: usize) -> Result<(), LimitError> {
        if needed > self.room() { Err(self.exceeded(Limit::Memory)) } else { Ok(()) }
    }

    pub(crate) fn exceeded(&self, limit: Limit) -> LimitError {
        LimitError { limit, value: self.get(limit) }
    }
}
