//! Taking trees out of a forest: one after another, by index, or at random.

mod build;
mod cycles;
mod list;
mod nth;
mod prefer;
mod walk;

pub use list::Trees;
pub(super) use prefer::Preferred;
pub(crate) use walk::{Visit, Visitor};
