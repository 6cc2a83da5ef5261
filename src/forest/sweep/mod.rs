//! Giving each cell of a forest a number, from the leaves up: its count, its total weight or its
//! best score. [`strips`] is the pass, and [`arithmetic`] is what it needs of the numbers.

mod arithmetic;
mod magnitudes;
mod strips;

pub(super) use arithmetic::Arithmetic;
pub(super) use magnitudes::Magnitudes;
pub(super) use strips::Sweep;
