//! Running the recurrence over a sentence.
//!
//! Every parse goes [`stepwise`], a token at a time. The [`engine`] keeps its buffers for the next
//! one. The textbook's table and the search for matches fill their columns by [`every_cell`] and
//! [`longest`]. What may come next is told by the [`outlook`], and how to finish by the [`ending`].

pub(super) mod bookmark;
mod ending;
pub(super) mod engine;
mod every_cell;
mod goals;
mod longest;
mod open_leaves;
mod outlook;
mod sentence;
pub(super) mod stepwise;
