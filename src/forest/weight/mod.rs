//! Questions about weights: the best trees, the total weight, and each node's share of it.

mod best;
mod few;
mod outside;
mod sample;
mod shares;
mod table;
mod total;
mod viterbi;

pub use best::Best;
pub use shares::Shares;
pub use table::BestWeights;
