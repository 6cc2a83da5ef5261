//! Comparing all sentences of each length, as the decision diagrams of the search for ambiguity.

use super::joint::Joint;
use crate::language::search::WordTable;
use crate::{Limits, Result};

/// So many sentences of one length are shown to the parsers.
const MOST_SUSPECTS: usize = 64;

pub(super) struct Listing {
    table: WordTable,
    limits: Limits,
    /// The next length to compare.
    pub(super) length: usize,
}

impl Listing {
    pub(super) fn new(joint: &Joint, limits: &Limits) -> Listing {
        Listing {
            table: WordTable::of_letters(joint.layout.clone()),
            limits: limits.clone(),
            length: 0,
        }
    }

    /// For each grammar: some sentences of the next length that only it has. `None` if that takes
    /// more than so many steps in all.
    pub(super) fn next(
        &mut self,
        joint: &Joint,
        steps: usize,
    ) -> Result<Option<[Vec<Vec<u32>>; 2]>> {
        while self.table.next_total().is_none_or(|total| total <= self.length) {
            if self.table.steps() > steps {
                return Ok(None);
            }
            self.table.advance(&mut self.limits)?;
        }
        let [first, second] = joint.starts;
        let mut only =
            |starts| self.table.only_of(starts, self.length, MOST_SUSPECTS, &self.limits);
        let suspects = [only([first, second])?, only([second, first])?];
        self.length += 1;
        Ok(Some(suspects))
    }
}
