//! How many short sentences a grammar has. A change that only takes trees away has lost a short
//! sentence exactly if one of these numbers falls.

use super::alphabet::Alphabet;
use super::word_table::WordTable;
use crate::chart::Tables;
use crate::language::outline::Outline;
use crate::{Limits, Result};

const LONGEST: usize = 16;
const MOST_STEPS: usize = 300_000;

/// By length, as far as a fixed amount of work reaches: the number of sentences, modulo 2⁶⁴. Each
/// terminal counts as a token of its own.
pub(in crate::language) fn census(tables: &Tables, limits: &Limits) -> Result<Vec<u64>> {
    let (alphabet, limits) = (Alphabet::of_terminals(&tables.grammar), &mut limits.clone());
    let mut table = WordTable::over(Outline::new(tables), alphabet, limits)?;
    let mut counts = Vec::new();
    while counts.len() <= LONGEST && table.steps() < MOST_STEPS {
        match table.next_total() {
            Some(total) if total > counts.len() => counts.push(table.count(counts.len())),
            _ => table.advance(limits)?,
        }
    }
    Ok(counts)
}
