//! The column that is being filled. It makes sure that each cell exists only once, and it records
//! the back-pointers that the recurrence finds.
//!
//! All cells of a column have the same end, so a label and a start identify one. The recurrence asks
//! "is there already an `NP` from 3?" for every back-pointer, and there are three kinds of lookup.
//! Say that the column has `NP` from the starts 7, 5 and 2, made in that order.
//!
//! 1. **By the label's index.** Each label knows its lowest start, its highest start and its latest
//!    cell. That is enough to tell that `NP` from 1 is new, because it is below 2, and that `NP`
//!    from 2 is the latest cell. In a deterministic parse nearly every lookup ends here.
//! 2. **By a short list.** `NP` from 5 lies between the lowest and the highest, so the label's
//!    earlier cells are searched one by one.
//! 3. **By a crowd.** Once such a search would pass more than a few cells, the label gets a
//!    [`Crowd`], which is an array of its cells by start.
//!
//! Nothing is cleared between columns. An index carries the stamp of the column that last used it,
//! and one with an old stamp counts as empty.

pub(super) mod bundling;
pub(super) mod crowd;
pub(super) mod entry;
pub(super) mod runs;
mod union;

pub(crate) use entry::Entry;
pub(crate) use runs::Runs;

use std::ops::Range;

use pulp::Arch;

use crate::chart::compile::{Label, Lookahead, Tables};
use crate::chart::store::{CellId, Pointer, Store};
use crate::grammar::State;
use crate::util::narrow;
use crowd::{Crowd, Route};

/// A symbol with this many starts in one column may be the work of a long chain.
const MANY_STARTS: u32 = 16;
/// Up to this many cells of a label are searched one by one.
const FEW_CELLS: u32 = 4;
/// This many prefixes of one state wait as a run, not one by one.
pub(super) const WIDE: u32 = 16;
/// A column is dense if it has so many [meetings](Column::meetings), and one for every other prefix.
pub(super) const MANY_MEETINGS: u32 = 36;
pub(super) const NONE: u32 = u32::MAX;

/// A summary of the cells that one label has in the open column.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(super) struct LabelIndex {
    /// The stamp of the column that the other fields describe.
    pub(super) stamp: u32,
    /// How many cells the label has.
    pub(super) cells: u32,
    /// The lowest of their starts.
    pub(super) lowest: u32,
    /// The highest of their starts.
    pub(super) highest: u32,
    /// The id of the one that was made last.
    pub(super) latest: u32,
    /// The index of the label's crowd, or `NONE`.
    pub(super) crowd: u32,
    /// While it has no crowd, where its list of earlier cells begins in `earlier`.
    link: u32,
}

/// The buffers of a column, which outlive a sentence.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    /// By label.
    pub(super) indices: Vec<LabelIndex>,
    /// By state. Empty until a chart has a run.
    pub(super) routes: Vec<Route>,
    pub(super) stamp: u32,
    /// A linked list of cells for each label. Each entry has the index of the one before it.
    earlier: Vec<(CellId, u32)>,
    /// New cells that the recurrence has yet to combine with others.
    pub(super) agenda: Vec<Entry>,
    /// The column's prefixes, which will wait for their next symbols when it is finished.
    pub(super) prefixes: Vec<Entry>,
    /// Back-pointers of cells that already had one. They are filed when the column closes.
    extras: Vec<(CellId, Pointer)>,
    /// Cells that a bundle reached but did not make, on their way to being filed.
    joined: Vec<(CellId, Range<u32>)>,
    pub(super) crowds: Vec<Crowd>,
    open_crowds: usize,
    /// How many crowds this sentence has used, and so has left its cells in.
    used_crowds: usize,
    /// How many cells were made for a symbol that already had many starts in its column. A high
    /// number is the sign of long chains.
    pub(super) repeats: usize,
    /// How many cells unions have reached. Many starts are normal in such a dense chart.
    pub(super) united: usize,
    /// The bytes of the unions' sets of starts.
    pub(super) union_bytes: usize,
}

pub(super) struct Column<'a, const RECORD: bool> {
    pub(super) tables: &'a Tables,
    pub(super) store: Store,
    pub(super) buffers: Buffers,
    pub(super) lookahead: Lookahead<'a>,
    pub(super) arch: Arch,
    pub(super) first_cell: CellId,
    pub(super) end: u32,
    /// Whether some state has enough cells here for a run.
    pub(super) crowded: bool,
    /// How many times a back-pointer or a bundle has reached cells that were there already.
    pub(super) meetings: u32,
    /// Whether it has added to `repeats`.
    has_repeats: bool,
    /// The highest start of a prefix.
    pub(super) highest_start: u32,
    /// Whether the agenda has cells that a bundle made, and has not been sorted since.
    pub(super) is_agenda_mixed: bool,
    /// The split point of the last bundles, and whether none has been after that of earlier ones.
    pub(super) last_split: u32,
    pub(super) is_descending: bool,
}

impl<'a, const RECORD: bool> Column<'a, RECORD> {
    pub(super) fn new(tables: &'a Tables, store: Store, buffers: Buffers) -> Self {
        Column {
            tables,
            first_cell: store.next_id(),
            store,
            buffers,
            lookahead: Lookahead::new(&tables.sets),
            arch: Arch::new(),
            end: 0,
            crowded: false,
            meetings: 0,
            has_repeats: false,
            highest_start: 0,
            is_agenda_mixed: false,
            last_split: 0,
            is_descending: true,
        }
    }

    /// Makes ready for a sentence of about so many columns.
    pub(super) fn reset(&mut self, columns: usize) {
        self.store.reset(&self.tables.empties.store, columns);
        self.forget_cells();
        (self.buffers.repeats, self.buffers.united, self.buffers.union_bytes) = (0, 0, 0);
    }

    /// Drops the columns from `end` on, and the open one if an error has left it unfinished.
    pub(super) fn rewind(&mut self, end: u32) {
        debug_assert!(end > 0, "column 0 is shared");
        self.buffers.agenda.clear();
        if self.buffers.open_crowds > 0 {
            self.close_crowds();
        }
        self.buffers.extras.clear();
        self.store.rewind(end);
        self.forget_cells();
    }

    /// Clears what the buffers know of dropped cells, whose ids will be given out again.
    pub(super) fn forget_cells(&mut self) {
        let buffers = &mut self.buffers;
        // A sentence has fewer than 2^31 columns, so the stamp cannot wrap before the next call.
        if buffers.indices.is_empty() || buffers.stamp >= 1 << 31 {
            buffers.indices = vec![LabelIndex::default(); self.tables.labels as usize];
            (buffers.stamp, buffers.routes) = (0, Vec::new());
        }
        let used = std::mem::take(&mut buffers.used_crowds);
        buffers.crowds[..used].iter_mut().for_each(Crowd::forget);
    }

    #[inline(always)]
    pub(super) fn open(&mut self, end: u32) {
        debug_assert!(self.buffers.agenda.is_empty(), "the last column is finished");
        debug_assert!(self.buffers.open_crowds == 0, "the last column is closed");
        self.buffers.stamp += 1;
        self.buffers.prefixes.clear();
        self.buffers.earlier.clear();
        (self.first_cell, self.end, self.crowded) = (self.store.next_id(), end, false);
        (self.meetings, self.highest_start, self.has_repeats) = (0, 0, false);
        (self.last_split, self.is_descending) = (end, true);
    }

    /// The next cell to combine with others. Of those that bundles made, the highest start comes
    /// first. So each label gets its bundles in the order in which they are stored, and the first
    /// of them makes most of its cells.
    #[inline(always)]
    pub(super) fn next_on_agenda(&mut self) -> Option<Entry> {
        if self.is_agenda_mixed {
            self.sort_agenda();
        }
        self.buffers.agenda.pop()
    }

    #[inline(never)]
    fn sort_agenda(&mut self) {
        self.buffers.agenda.sort_by_key(|entry| entry.start);
        self.is_agenda_mixed = false;
    }

    #[inline(always)]
    fn add_prefix(&mut self, prefix: Entry) {
        self.highest_start = self.highest_start.max(prefix.start);
        self.buffers.prefixes.push(prefix);
    }

    /// Records that the prefix `left` and the symbol `right` together reach the state `target`,
    /// from `start` to here. That makes a nonterminal if a rule ends there, and a longer prefix if
    /// a rule goes on. Each is made only if the next token can follow it.
    #[inline(always)]
    pub(super) fn derive(&mut self, target: State, start: u32, left: CellId, right: CellId) {
        let tables = self.tables;
        let arrival = &tables.arrivals[target];
        if self.lookahead.allows(&arrival.completes) {
            let pointer = Pointer { production: tables.completion(target), left, right };
            if let Some(symbol) = self.add(Label(arrival.symbol.0), start, pointer) {
                self.buffers.agenda.push(symbol);
            }
        }
        if self.lookahead.allows(&arrival.continues) {
            let label = tables.label_of(target);
            let pointer = Pointer { production: tables.extension(target), left, right };
            if let Some(prefix) = self.add(label, start, pointer) {
                self.add_prefix(prefix);
                if arrival.skips {
                    self.buffers.agenda.push(prefix);
                }
            }
        }
    }

    /// Records a back-pointer, and returns its cell if that is new.
    #[inline(always)]
    fn add(&mut self, label: Label, start: u32, pointer: Pointer) -> Option<Entry> {
        let Some(cell) = self.find(label, start) else {
            return Some(self.store_announced(label, start, pointer));
        };
        self.meetings += 1;
        if RECORD {
            self.buffers.extras.push((cell, pointer));
        }
        None
    }

    /// The cell of a label and a start. If it is new, it gets `pointer` as its back-pointer, and
    /// `combines` says whether it goes on the agenda.
    pub(super) fn ensure(
        &mut self,
        label: Label,
        start: u32,
        pointer: Pointer,
        combines: bool,
    ) -> CellId {
        if let Some(cell) = self.find(label, start) {
            return cell;
        }
        let entry = self.store_announced(label, start, pointer);
        if combines {
            self.buffers.agenda.push(entry);
        }
        if label.0 >= self.tables.symbols {
            self.add_prefix(entry);
        }
        entry.cell
    }

    /// Stores the cell that [`find`](Self::find) has just announced.
    #[inline(always)]
    fn store_announced(&mut self, label: Label, start: u32, pointer: Pointer) -> Entry {
        let cell = self.store.push::<RECORD>(start, pointer);
        debug_assert_eq!(self.buffers.indices[label].latest, cell.0, "no cell came in between");
        debug_assert!(start < self.end, "empty cells are shared, and never made here");
        Entry { cell, label, start }
    }

    /// Looks up the cell of a label and a start. If there is none, it announces one: the label's
    /// index now holds the id of the next cell to be stored, so the caller must store it at once.
    #[inline(always)]
    fn find(&mut self, label: Label, start: u32) -> Option<CellId> {
        let (stamp, latest) = (self.buffers.stamp, self.store.next_id().0);
        let known = &mut self.buffers.indices[label];
        if known.stamp == stamp {
            return self.find_among_others(label, start);
        }
        let (lowest, highest) = (start, start);
        *known = LabelIndex { stamp, cells: 1, lowest, highest, latest, crowd: NONE, link: NONE };
        None
    }

    #[inline(always)]
    fn find_among_others(&mut self, label: Label, start: u32) -> Option<CellId> {
        let LabelIndex { lowest, highest, latest, cells, .. } = self.buffers.indices[label];
        if (lowest..=highest).contains(&start) {
            if self.store.start(CellId(latest)) == start {
                return Some(CellId(latest));
            }
            if let Some(cell) = self.search(label, start) {
                return Some(cell);
            }
        }
        let (known, new) = (&mut self.buffers.indices[label], self.store.next_id());
        (known.lowest, known.highest) = (lowest.min(start), highest.max(start));
        (known.latest, known.cells) = (new.0, cells + 1);
        if let Some(crowd) = self.buffers.crowds.get_mut(known.crowd as usize) {
            crowd.insert(self.end - start, new);
        } else {
            let link = std::mem::replace(&mut known.link, self.buffers.earlier.len() as u32);
            self.buffers.earlier.push((CellId(latest), link));
        }
        if label.0 < self.tables.symbols {
            self.buffers.repeats += usize::from(cells >= MANY_STARTS);
            self.has_repeats |= cells >= MANY_STARTS;
        } else {
            self.crowded |= cells + 1 >= WIDE;
        }
        None
    }

    #[inline(never)]
    fn search(&mut self, label: Label, start: u32) -> Option<CellId> {
        let known = self.buffers.indices[label];
        let crowd = match known.crowd {
            NONE if known.cells <= FEW_CELLS => {
                let mut cells = listed(&self.buffers.earlier, known.link);
                return cells.find(|&cell| self.store.start(cell) == start);
            }
            NONE => self.open_crowd(label),
            known => known as usize,
        };
        self.buffers.crowds[crowd].get(self.end - start, self.first_cell)
    }

    /// Gives a label a crowd, and returns the crowd's index.
    #[inline(never)]
    pub(super) fn open_crowd(&mut self, label: Label) -> usize {
        let Buffers { indices, earlier, crowds, open_crowds, used_crowds, stamp, .. } =
            &mut self.buffers;
        let (known, index) = (&mut indices[label], *open_crowds);
        *open_crowds += 1;
        *used_crowds = (*used_crowds).max(*open_crowds);
        crowds.resize_with(crowds.len().max(*open_crowds), Crowd::default);
        crowds[index].lacks_early = u64::MAX;
        if known.stamp == *stamp {
            debug_assert_eq!(known.crowd, NONE);
            for cell in listed(earlier, known.link).chain([CellId(known.latest)]) {
                crowds[index].insert(self.end - self.store.start(cell), cell);
            }
        } else {
            *known = LabelIndex { stamp: *stamp, lowest: u32::MAX, ..LabelIndex::default() };
        }
        known.crowd = narrow(index);
        index
    }

    #[inline(always)]
    pub(super) fn may_have_runs(&self) -> bool {
        self.crowded || self.meetings >= MANY_MEETINGS
    }

    /// Whether its cells and records are all that it adds to a fill.
    pub(super) fn is_plain(&self) -> bool {
        !self.may_have_runs() && !self.has_repeats
    }

    pub(super) fn is_symbol(&self, cell: CellId) -> bool {
        self.tables.label(self.store.production(cell)).0 < self.tables.symbols
    }

    /// The store and the list of extras, for making a whole column in another way.
    #[inline(always)]
    pub(super) fn filing(&mut self) -> (&mut Store, &mut Vec<(CellId, Pointer)>) {
        (&mut self.store, &mut self.buffers.extras)
    }

    /// How many cells a label of this column has, and the lowest and highest of their starts.
    #[inline(always)]
    pub(super) fn extent(&self, label: Label) -> (u32, u32, u32) {
        let known = &self.buffers.indices[label];
        (known.cells, known.lowest, known.highest)
    }

    /// Files the column's back-pointers under their cells.
    #[inline(always)]
    pub(super) fn close(&mut self) {
        self.store.columns.push(self.store.next_id().0);
        if self.buffers.open_crowds > 0 {
            self.close_crowds();
        } else if RECORD && !self.buffers.extras.is_empty() {
            self.store.file_extras(&mut self.buffers.extras);
        }
    }

    #[inline(never)]
    fn close_crowds(&mut self) {
        let Buffers { crowds, open_crowds, extras, joined, .. } = &mut self.buffers;
        let crowds = &mut crowds[..std::mem::take(open_crowds)];
        crowds
            .iter_mut()
            .for_each(|crowd| crowd.close(&mut self.store, self.is_descending, joined));
        self.store.file_extras(extras);
        joined.drain(..).for_each(|(cell, bundles)| self.store.pack_mut(cell).bundles = bundles);
    }

    /// The bytes in use.
    pub(super) fn bytes(&self) -> usize {
        let crowds = &self.buffers.crowds[..self.buffers.open_crowds];
        let bundles: usize = crowds.iter().map(|crowd| size_of_val(&crowd.bundles[..])).sum();
        self.store.bytes()
            + size_of_val(&self.buffers.extras[..])
            + bundles
            + self.buffers.union_bytes
    }
}

/// The cells of one of the lists in `earlier`, from `link` on.
fn listed(earlier: &[(CellId, u32)], link: u32) -> impl Iterator<Item = CellId> {
    let entry = |link: u32| earlier.get(link as usize);
    std::iter::successors(entry(link), move |(_, link)| entry(*link)).map(|&(cell, _)| cell)
}
