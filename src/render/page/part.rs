//! The part of a large forest that a page shows.

use super::json::{object, or_null};
use crate::forest::listing::Listing;
use crate::{Error, Forest, Limit, Result};

/// A page with so many nodes and alternatives has about 3 MB, and answers a click at once.
const MOST_WEIGHTED_ITEMS: usize = 100_000;
const MOST_TREES: usize = 10_000;

/// What the best few trees use.
pub(super) struct Part {
    pub(super) forest: Forest,
    trees: usize,
    /// Of the whole forest's weight, if it has weights with a finite sum.
    share: Option<f64>,
}

impl Part {
    /// None if the whole forest is to be shown.
    pub(super) fn if_needed(whole: &Forest, most_items: Option<usize>) -> Result<Option<Part>> {
        let most = most_items.or(whole.is_weighted().then_some(MOST_WEIGHTED_ITEMS));
        let Some(most) = most.filter(|_| whole.is_ambiguous()) else { return Ok(None) };
        let most = most.min(whole.limits().get(Limit::Page) as usize);
        if has_at_most(whole, most)? {
            return Ok(None);
        }
        // The best trees share most of their nodes, so each adds less than one for a token.
        let trees = (most / whole.span().len().max(1)).clamp(1, MOST_TREES);
        let Some(forest) = whole.narrowed_to_best(trees)? else { return Ok(None) };
        let share = match whole.is_weighted().then(|| whole.log_total()) {
            None | Some(Err(Error::Diverges)) => None,
            Some(log_total) => Some((forest.log_total()? - log_total?).exp()),
        };
        Ok(Some(Part { forest, trees, share: share.filter(|share| share.is_finite()) }))
    }

    pub(super) fn json(&self) -> String {
        object(&[("trees", &self.trees), ("share", &or_null(self.share))])
    }
}

fn has_at_most(forest: &Forest, items: usize) -> Result<bool> {
    let bounded = forest.with_limits(forest.limits().clone().with(Limit::Page, items as u64));
    match Listing::new(&bounded, Some(Limit::Page)) {
        Err(Error::Limit(error)) if error.limit() == Limit::Page => Ok(false),
        listing => listing.map(|_| true),
    }
}
