//! Gathering the prefixes of a finished column into runs, so that they wait together.

use super::{Column, Entry, MANY_MEETINGS, WIDE};
use crate::chart::compile::{Label, Tables};
use crate::chart::fill::waiting::{Next, Waiting};
use crate::chart::store::RunId;
use crate::input::Lexeme;

/// A run is at most so many times as wide as it has cells, or has no gap that is wider than this.
const WIDEST_GAP: u32 = 32;

/// Room to work in, which outlives a sentence.
#[derive(Debug, Default)]
pub(crate) struct Runs {
    /// By state: the run that it was last given, which may be from any column or sentence.
    latest: Vec<RunId>,
    /// The label of each run of this column.
    labels: Vec<Label>,
    /// The prefixes whose starts lie too far apart for one run.
    scattered: Vec<Entry>,
}

impl Runs {
    /// Lets all prefixes of a column wait. In a dense column even a lone one makes a run, because
    /// it is likely to meet others, and a bundle is quicker to file than an extra.
    #[inline(never)]
    pub(crate) fn wait<const RECORD: bool>(
        &mut self,
        tables: &Tables,
        column: &mut Column<'_, RECORD>,
        waiting: &mut Waiting,
        lexemes: &[Lexeme],
    ) {
        let prefixes = std::mem::take(&mut column.buffers.prefixes);
        let is_dense = column.meetings as usize >= (prefixes.len() / 2).max(MANY_MEETINGS as usize);
        let (fewest, first_run) = (if is_dense { 1 } else { WIDE }, column.store.runs().len());
        let next = Next { tables, lookahead: &column.lookahead, lexemes };
        self.latest.resize(tables.arrivals.len(), RunId(0));
        self.labels.clear();
        for stretch in prefixes.chunk_by(|a, b| a.label == b.label) {
            let (label, state) = (stretch[0].label, stretch[0].state(tables));
            let (cells, lowest, highest) = column.extent(label);
            if cells < fewest {
                stretch.iter().for_each(|&prefix| waiting.add(prefix, next));
                continue;
            } else if (highest - lowest) / WIDEST_GAP > cells {
                self.scattered.extend(stretch);
                continue;
            }
            let run = &mut self.latest[state];
            if self.labels.get(run.index().wrapping_sub(first_run)) != Some(&label) {
                *run = column.store.push_run::<RECORD>(lowest, highest);
                self.labels.push(label);
                waiting.add_run(state, *run, next);
            }
            column.store.add_members::<RECORD>(*run, stretch.iter().map(|it| (it.cell, it.start)));
        }
        self.scattered.sort_by_key(|prefix| (prefix.label, prefix.start));
        let is_close = |a: &Entry, b: &Entry| a.label == b.label && b.start - a.start <= WIDEST_GAP;
        for close in self.scattered.chunk_by(is_close) {
            if close.len() < fewest as usize {
                close.iter().for_each(|&prefix| waiting.add(prefix, next));
                continue;
            }
            let run = column.store.push_run::<RECORD>(close[0].start, close[close.len() - 1].start);
            column.store.add_members::<RECORD>(run, close.iter().map(|it| (it.cell, it.start)));
            waiting.add_run(close[0].state(tables), run, next);
        }
        self.scattered.clear();
        column.buffers.prefixes = prefixes;
    }
}
