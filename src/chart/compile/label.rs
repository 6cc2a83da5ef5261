//! What a cell of the chart holds.

use crate::util::index_type;

index_type!(
    /// A symbol or a state. The symbols are numbered first, and the states after them.
    Label
);
