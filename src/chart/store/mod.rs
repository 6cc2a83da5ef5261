//! The cells of a chart and their back-pointers.
//!
//! [`cells`] holds and reads them, and [`filing`] adds to them. Two things keep a chart small:
//! [`coding`] fits most back-pointers into one word, and a [`bundle`] stands for many at once.

mod bundle;
mod cells;
mod coding;
mod copying;
mod filing;
mod pointer;

pub(crate) use bundle::{Bundle, Run, RunId};
pub(crate) use cells::Store;
pub(super) use coding::Template;
pub(in crate::chart) use copying::Heir;
pub(in crate::chart) use filing::Sizes;
pub(crate) use pointer::{CellId, Pointer, Production};
