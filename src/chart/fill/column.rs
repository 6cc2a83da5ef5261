//! The column being filled: it keeps each cell once, and records what the fill derives.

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

/// What the open column has of one label. Most cells are told from all others by this alone.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
struct LabelIndex {
    /// The column that the rest is about.
    stamp: u32,
    cells: u32,
    lowest: u32,
    highest: u32,
    latest: u32,
    /// Its index among the crowds, if it is one.
    crowd: u32,
    /// Until then: where in `earlier` its cell before the latest is.
    link: u32,
}

/// The buffers of a column, which outlive a sentence.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    /// By label.
    indices: Vec<LabelIndex>,
    stamp: u32,
    /// Lists of the cells of one label, each with the link to the one before.
    earlier: Vec<(CellId, u32)>,
    /// New cells that can be combined further.
    pub(super) agenda: Vec<Entry>,
    /// The cells of states.
    pub(super) prefixes: Vec<Entry>,
    extras: Vec<(CellId, Pointer)>,
    crowds: Vec<Crowd>,
    open_crowds: usize,
    /// The crowds that the sentence has used.
    used_crowds: usize,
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
    /// In all columns so far: the cells of symbols that had many starts already.
    pub(super) repeats: usize,
    /// In all columns so far: the cells that unions reached.
    pub(super) united: usize,
    /// The bytes of the unions' sets of starts.
    union_bytes: usize,
}

impl<'a, const RECORD: bool> Column<'a, RECORD> {
    pub(super) fn new(tables: &'a Tables, mut store: Store, mut buffers: Buffers) -> Self {
        store.reset(&tables.empties.store);
        // A sentence has fewer than 2^31 columns, so the stamp cannot wrap within one.
        if buffers.indices.is_empty() || buffers.stamp >= 1 << 31 {
            let indices = vec![LabelIndex::default(); tables.labels as usize];
            buffers = Buffers { indices, ..Buffers::default() };
        }
        let used = std::mem::take(&mut buffers.used_crowds);
        buffers.crowds[..used].iter_mut().for_each(Crowd::forget);
        Column {
            tables,
            first_cell: store.next_id(),
            store,
            buffers,
            lookahead: Lookahead::new(&tables.sets),
            arch: Arch::new(),
            end: 0,
            crowded: false,
            repeats: 0,
            united: 0,
            union_bytes: 0,
        }
    }

    #[inline(always)]
    pub(super) fn open(&mut self, end: u32) {
        self.buffers.stamp += 1;
        self.buffers.prefixes.clear();
        self.buffers.earlier.clear();
        (self.first_cell, self.end, self.crowded) = (self.store.next_id(), end, false);
    }

    /// The prefix `left` and the symbol `right` reach the state `target`, from `start` to here.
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

    /// The same for every start of a wide set at once.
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
            return Some(Entry { cell: self.store.push::<RECORD>(start, pointer), label, start });
        };
        if RECORD {
            self.buffers.extras.push((cell, pointer));
        }
        None
    }

    /// The cell of a label and a start, made with `pointer` if it is new.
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
        let entry = Entry { cell: self.store.push::<RECORD>(start, pointer), label, start };
        if combines {
            self.buffers.agenda.push(entry);
        }
        if label.0 >= self.tables.symbols {
            self.buffers.prefixes.push(entry);
        }
        entry.cell
    }

    /// The cell of a label and a start. If there is none, the next one stored must be it.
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
            self.repeats += usize::from(cells >= MANY_STARTS);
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

    /// Makes a crowd of a label that has a cell here.
    #[inline(never)]
    fn open_crowd(&mut self, label: Label) -> usize {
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

    /// `starts(label) |= starts`, with one bundle as the back-pointer of them all.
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

    /// The same, where that adds a start to the union.
    #[inline(never)]
    fn unite_new(&mut self, label: Label, starts: &[u64], bundle: Bundle, combines: bool) {
        let (agenda, first_new) = (self.buffers.agenda.len(), self.store.next_id());
        let highest = bundle.left.highest;
        // This makes the label's known speak of the open column.
        self.ensure(label, highest, pointer_in::<RECORD>(&self.store, &bundle, highest), combines);
        let crowd = match self.buffers.indices[label].crowd {
            NONE => self.open_crowd(label),
            known => known as usize,
        };
        let Column { tables, store, buffers, end, first_cell, .. } = self;
        let (crowd, known) = (&mut buffers.crowds[crowd], &mut buffers.indices[label]);
        let first_word = bundle.left.lowest as usize / 64;
        let words = first_word..first_word + starts.len();
        self.union_bytes += crowd.touch(words.clone());
        // Latest start first, for the sake of the agenda below.
        for (word, &more) in words.zip(starts).rev() {
            let mut new = crowd.unite(word, more);
            self.united += new.count_ones() as usize;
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
        // Combined latest start first, each cell made from these lies below its label's lowest.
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
        self.store.bytes() + size_of_val(&self.buffers.extras[..]) + bundles + self.union_bytes
    }
}

/// A bundle's back-pointer for one of its starts. The recogniser knows no left cells.
#[inline(always)]
fn pointer_in<const RECORD: bool>(store: &Store, bundle: &Bundle, start: u32) -> Pointer {
    if RECORD { store.pointer_in(bundle, start) } else { Pointer::childless(bundle.production) }
}

/// The cells of one of the lists in `earlier`, from `link` on.
fn listed(earlier: &[(CellId, u32)], link: u32) -> impl Iterator<Item = CellId> {
    let entry = |link: u32| earlier.get(link as usize);
    std::iter::successors(entry(link), move |(_, link)| entry(*link)).map(|&(cell, _)| cell)
}
