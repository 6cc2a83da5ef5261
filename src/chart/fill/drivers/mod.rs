//! Running the recurrence: [`engine`] on a whole sentence, with buffers kept from earlier ones, and
//! [`stepwise`] on one that is still being read.

pub(super) mod engine;
mod longest;
mod sentence;
pub(super) mod stepwise;
