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

use pulp::Arch;

use super::crowd::Crowd;
use super::entry::Entry;
use super::waiting::WIDE;
use crate::chart::compile::{Label, Lookahead, Tables};
use crate::chart::store::{Bundle, CellId, Pointer, Production, Run, Store};
use crate::grammar::automaton::State;
use crate::util::index::narrow;

/// A symbol with this many starts in one column may be the work of a long chain.
const MANY_STARTS: u32 = 16;
/// Up to this many cells of a label are searched one by one.
const FEW_CELLS: u32 = 4;
const NONE: u32 = u32::MAX;

/// A summary of the cells that one label has in the open column.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
struct LabelIndex {
    /// The stamp of the column that the other fields describe.
    stamp: u32,
    /// How many cells the label has.
    cells: u32,
    /// The lowest of their starts.
    lowest: u32,
    /// The highest of their starts.
    highest: u32,
    /// The id of the one that was made last.
    latest: u32,
    /// The index of the label's crowd, or `NONE`.
    crowd: u32,
    /// While it has no crowd, where its list of earlier cells begins in `earlier`.
    link: u32,
}

/// The buffers of a column, which outlive a sentence.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    /// By label.
    indices: Vec<LabelIndex>,
    stamp: u32,
    /// A linked list of cells for each label. Each entry has the index of the one before it.
    earlier: Vec<(CellId, u32)>,
    /// New cells that the recurrence has yet to combine with others.
    pub(super) agenda: Vec<Entry>,
    /// The column's prefixes, which will wait for their next symbols when it is finished.
    pub(super) prefixes: Vec<Entry>,
    /// Back-pointers of cells that already had one. They are filed when the column closes.
    extras: Vec<(CellId, Pointer)>,
    crowds: Vec<Crowd>,
    open_crowds: usize,
    /// How many crowds this sentence has used, and so has left its cells in.
    used_crowds: usize,
    /// How many cells were made for a symbol that already had many starts in its column. A high
    /// number is the sign of long chains.
    pub(super) repeats: usize,
    /// How many cells unions have reached. Many starts are normal in such a dense chart.
    pub(super) united: usize,
    /// The bytes of the unions' sets of starts.
    union_bytes: usize,
}

pub(super) struct Column<'a, const RECORD: bool> {
    tables: &'a Tables,
    pub(super) store: Store,
    pub(super) buffers: Buffers,
    pub(super) lookahead: Lookahead<'a>,
    arch: Arch,
    first_cell: CellId,
    pub(super) end: u32,
    /// Whether some state has enough cells here for a wide set.
    pub(super) crowded: bool,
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
        }
    }

    /// Makes ready for a sentence of about so many columns.
    pub(super) fn reset(&mut self, columns: usize) {
        self.store.reset(&self.tables.empties.store);
        self.store.reserve::<RECORD>(columns);
        self.forget_cells();
        (self.buffers.repeats, self.buffers.united, self.buffers.union_bytes) = (0, 0, 0);
    }

    /// Drops the columns from `end` on, and the open one if an error has left it unfinished.
    pub(super) fn rewind(&mut self, end: u32) {
        debug_assert!(!RECORD && end > 0, "only cells are dropped, and column 0 is shared");
        self.buffers.agenda.clear();
        if self.buffers.open_crowds > 0 {
            self.close_crowds();
        }
        self.store.columns.truncate(end as usize);
        self.store.cells.truncate(self.store.columns[end as usize - 1] as usize);
        self.forget_cells();
    }

    /// Clears what the buffers know of dropped cells, whose ids will be given out again.
    fn forget_cells(&mut self) {
        let buffers = &mut self.buffers;
        // A sentence has fewer than 2^31 columns, so the stamp cannot wrap before the next call.
        if buffers.indices.is_empty() || buffers.stamp >= 1 << 31 {
            buffers.indices = vec![LabelIndex::default(); self.tables.labels as usize];
            buffers.stamp = 0;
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
            let pointer = Pointer { production: Production(label.0), left, right };
            if let Some(prefix) = self.add(label, start, pointer) {
                self.buffers.prefixes.push(prefix);
                if arrival.skips {
                    self.buffers.agenda.push(prefix);
                }
            }
        }
    }

    /// Does what [`derive`](Self::derive) does, for all the prefixes of a wide set at once.
    #[inline(never)]
    pub(super) fn derive_wide(&mut self, target: State, left: Run, starts: &[u64], right: CellId) {
        let arrival = &self.tables.arrivals[target];
        if self.lookahead.allows(&arrival.completes) {
            let bundle = Bundle { production: self.tables.completion(target), left, right };
            self.unite(Label(arrival.symbol.0), starts, bundle, true);
        }
        if self.lookahead.allows(&arrival.continues) {
            let label = self.tables.label_of(target);
            let bundle = Bundle { production: Production(label.0), left, right };
            self.unite(label, starts, bundle, arrival.skips);
        }
    }

    /// Records a back-pointer, and returns its cell if that is new.
    #[inline(always)]
    fn add(&mut self, label: Label, start: u32, pointer: Pointer) -> Option<Entry> {
        let Some(cell) = self.find(label, start) else {
            return Some(self.store_announced(label, start, pointer));
        };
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
            self.buffers.prefixes.push(entry);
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

    /// Gives a crowd to a label that has a cell in this column, and returns the crowd's index.
    #[inline(never)]
    fn open_crowd(&mut self, label: Label) -> usize {
        debug_assert_eq!(self.buffers.indices[label].stamp, self.buffers.stamp);
        debug_assert_eq!(self.buffers.indices[label].crowd, NONE);
        let Buffers { indices, earlier, crowds, open_crowds, used_crowds, .. } = &mut self.buffers;
        let (known, index) = (&mut indices[label], *open_crowds);
        *open_crowds += 1;
        *used_crowds = (*used_crowds).max(*open_crowds);
        crowds.resize_with(crowds.len().max(*open_crowds), Crowd::default);
        for cell in listed(earlier, known.link).chain([CellId(known.latest)]) {
            crowds[index].insert(self.end - self.store.start(cell), cell);
        }
        known.crowd = narrow(index);
        index
    }

    /// Gives a label a cell for each of `starts`, with one bundle as the back-pointer of them all.
    /// In a dense chart they nearly always exist already, and only the bundle is recorded.
    #[inline(always)]
    fn unite(&mut self, label: Label, starts: &[u64], bundle: Bundle, combines: bool) {
        let known = &self.buffers.indices[label];
        if known.stamp == self.buffers.stamp
            && let Some(crowd) = self.buffers.crowds.get_mut(known.crowd as usize)
            && !crowd.lacks_any(self.arch, bundle.left.lowest as usize / 64, starts)
        {
            if RECORD {
                crowd.bundles.push(bundle);
            }
        } else {
            self.unite_new(label, starts, bundle, combines);
        }
    }

    /// The slow case of [`unite`](Self::unite), in which some of the starts are new.
    #[inline(never)]
    fn unite_new(&mut self, label: Label, starts: &[u64], bundle: Bundle, combines: bool) {
        let (agenda, first_new) = (self.buffers.agenda.len(), self.store.next_id());
        let highest = bundle.left.highest;
        // Making one cell in the ordinary way brings the label's index up to date.
        self.ensure(label, highest, pointer_in::<RECORD>(&self.store, &bundle, highest), combines);
        let crowd = match self.buffers.indices[label].crowd {
            NONE => self.open_crowd(label),
            known => known as usize,
        };
        let Column { tables, store, buffers, end, first_cell, .. } = self;
        let (crowd, known) = (&mut buffers.crowds[crowd], &mut buffers.indices[label]);
        let first_word = bundle.left.lowest as usize / 64;
        let words = first_word..first_word + starts.len();
        buffers.union_bytes += crowd.touch(words.clone());
        // The cells are made from the highest start down, for the sake of the agenda below.
        for (word, &more) in words.zip(starts).rev() {
            let mut new = crowd.unite(word, more);
            buffers.united += new.count_ones() as usize;
            while let Some(bit) = new.checked_ilog2() {
                new ^= 1 << bit;
                let start = word as u32 * 64 + bit;
                if let Some(cell) = crowd.get(*end - start, *first_cell) {
                    crowd.joined.extend((RECORD && cell < first_new).then_some(cell));
                    continue;
                }
                let cell = store.push::<RECORD>(start, pointer_in::<RECORD>(store, &bundle, start));
                crowd.insert(*end - start, cell);
                (known.lowest, known.latest, known.cells) =
                    (known.lowest.min(start), cell.0, known.cells + 1);
                if combines {
                    buffers.agenda.push(Entry { cell, label, start });
                }
                if label.0 >= tables.symbols {
                    buffers.prefixes.push(Entry { cell, label, start });
                }
            }
        }
        self.crowded |= label.0 >= tables.symbols;
        if RECORD {
            crowd.bundles.push(bundle);
            let made = first_new.index()..store.len();
            crowd.made.extend((!made.is_empty()).then_some((made, bundle.left)));
        }
        // The agenda is a stack, so now the highest start is combined first. Each cell that comes of
        // these then starts below its label's lowest, which is the quickest lookup.
        buffers.agenda[agenda..].reverse();
    }

    /// Whether a prefix's state has enough cells here for a wide set.
    pub(super) fn is_crowded(&self, prefix: &Entry) -> bool {
        self.buffers.indices[prefix.label].cells >= WIDE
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
        let Buffers { crowds, open_crowds, extras, .. } = &mut self.buffers;
        let crowds = &mut crowds[..std::mem::take(open_crowds)];
        crowds.iter_mut().for_each(|crowd| crowd.undo_lone_bundle(&self.store, extras));
        self.store.file_extras(extras);
        crowds.iter_mut().for_each(|crowd| crowd.close(&mut self.store));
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

/// A bundle's back-pointer for one of its starts. The recogniser keeps no children.
#[inline(always)]
fn pointer_in<const RECORD: bool>(store: &Store, bundle: &Bundle, start: u32) -> Pointer {
    if RECORD { store.pointer_in(bundle, start) } else { Pointer::childless(bundle.production) }
}

/// The cells of one of the lists in `earlier`, from `link` on.
fn listed(earlier: &[(CellId, u32)], link: u32) -> impl Iterator<Item = CellId> {
    let entry = |link: u32| earlier.get(link as usize);
    std::iter::successors(entry(link), move |(_, link)| entry(*link)).map(|&(cell, _)| cell)
}
