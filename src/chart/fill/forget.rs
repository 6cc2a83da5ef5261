//! A recogniser forgets the columns that it has popped.
//!
//! Without back-pointers, nothing ever leads to such a column again. So now and then the columns of
//! the stack move to a new store, and are numbered 0, 1, 2 and so on. The fill goes on as if the
//! sentence had had just those positions, and its memory follows the nesting, not the length.

use rustc_hash::FxHashMap;

use super::recurrence::Fill;
use super::waiting::{Prefixes, Record};
use crate::chart::store::{CellId, Pointer, RunId, Store};
use crate::util::narrow;

/// Forgetting is put off until so many columns have been popped.
const FEWEST_FORGOTTEN: usize = 1 << 12;

impl<const RECORD: bool> Fill<'_, RECORD> {
    /// Whether there is enough to forget that moving the rest takes little time beside it.
    pub(super) fn should_forget(&self) -> bool {
        let kept = self.waiting.columns().len();
        !RECORD
            && self.waiting.trail.is_none()
            && self.column.store.columns.len() > 2 * kept + FEWEST_FORGOTTEN
    }

    /// Keeps only the columns of the stack. They have their records, and no leaf is open.
    pub(super) fn forget(&mut self) {
        let old = std::mem::take(&mut self.column.store);
        let store = &mut self.column.store;
        store.reset(&self.tables.empties.store, 0);
        let kept = Vec::from_iter(self.waiting.columns().iter().map(|column| column.position));
        // A cell that no record names may start at a popped column. Any number will do for that.
        let renumbered = |start: u32| narrow(kept.partition_point(|&position| position < start));
        let mut moved_runs = FxHashMap::default();
        for place in 1..kept.len() {
            let (column, records) = self.waiting.column_mut(place);
            // Shapes name cells by their order, so all cells of the column move.
            let cells = old.column(column.position);
            let shift = cells.start - store.next_id().0;
            for cell in cells.map(CellId) {
                let start = renumbered(old.start(cell));
                store.push::<false>(start, Pointer::childless(old.production(cell)));
            }
            store.columns.push(store.next_id().0);
            column.position = narrow(place);
            column.end_cell = store.next_id().0;
            for record in records {
                let Record { symbol, target, .. } = *record;
                *record = match record.prefixes() {
                    Prefixes::One(cell) => Record::of_one(symbol, target, CellId(cell.0 - shift)),
                    Prefixes::Run(run) => {
                        let moved =
                            || add_run(store, record.starts(&old).map(renumbered).collect());
                        Record::of_run(symbol, target, *moved_runs.entry(run).or_insert_with(moved))
                    }
                };
            }
        }
        self.forgotten += old.columns.len() - kept.len();
        self.column.forget_cells();
        self.chains.rewind(0);
    }
}

/// Gives the last column a run with these starts, which are in order.
fn add_run(store: &mut Store, starts: Vec<u32>) -> RunId {
    let run = store.push_run::<false>(starts[0], starts[starts.len() - 1]);
    store.add_members::<false>(run, starts.into_iter().map(|start| (CellId::NOTHING, start)));
    run
}
