//! How many short sentences a grammar has. A change that only takes trees away has lost a short
//! sentence exactly if one of these numbers falls.

use super::word_table::WordTable;
use crate::chart::Tables;
use crate::language::outline::Outline;
use crate::language::table::Layout;
use crate::{Limits, Result};

const LONGEST: usize = 16;
const MOST_STEPS: usize = 300_000;

/// By length, as far as a fixed amount of work reaches: the number of sentences, modulo 2⁶⁴. Each
/// terminal counts as a token of its own.
pub(in crate::language) fn census(tables: &Tables, limits: &Limits) -> Result<Vec<u64>> {
    let (outline, limits) = (Outline::new(tables), &mut limits.clone());
    let mut table = WordTable::of_letters(Layout::new(outline, |_| Some(1..=1), limits)?.into());
    let mut counts = Vec::new();
    while counts.len() <= LONGEST && table.steps() < MOST_STEPS {
        match table.next_total() {
            Some(total) if total > counts.len() => counts.push(table.count(counts.len())),
            _ => table.advance(limits)?,
        }
    }
    Ok(counts)
}
