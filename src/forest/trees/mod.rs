//! Taking trees out of a forest: one after another, by index, or at random.

mod build;
mod cycles;
mod list;
mod nth;
mod prefer;

pub use list::Trees;
pub(super) use prefer::Preferred;
