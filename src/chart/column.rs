//! The column being filled: it keeps each cell once, and records what the fill derives.

use std::ops::Range;

use pulp::Arch;
use rustc_hash::FxHashMap;

use super::lookahead::Lookahead;
use super::store::{Bundle, CellId, Pointer, Production, Run, Store};
use super::tables::{Label, Tables};
use super::union::adds_any;
use super::waiting::WIDE;
use crate::grammar::automaton::State;
use crate::grammar::symbol::Sym;
use crate::index::narrow;

/// A symbol with this many starts in one column may be the work of a long chain.
const MANY_STARTS: u32 = 16;
const NO_UNION: u32 = u32::MAX;

/// A cell of the open column, with what the fill needs to know of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) cell: CellId,
    pub(super) label: Label,
    pub(super) start: u32,
}

impl Entry {
    #[inline(always)]
    pub(super) fn symbol(self, tables: &Tables) -> Option<Sym> {
        (self.label.0 < tables.symbols).then_some(Sym(self.label.0))
    }

    /// The state of a prefix.
    #[inline(always)]
    pub(super) fn state(self, tables: &Tables) -> State {
        State(self.label.0 - tables.symbols)
    }
}

/// What the open column has of one label. Most cells are told from all others by this alone.
#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    /// The column that the rest is about.
    stamp: u32,
    cells: u32,
    lowest: u32,
    highest: u32,
    latest: u32,
    union: u32,
}

/// The starts that wide sets have given one label in the open column.
#[derive(Clone, Debug, Default)]
struct Union {
    starts: Vec<u64>,
    /// The words that may not be zero.
    touched: Range<usize>,
    bundles: Vec<Bundle>,
    cells: Vec<CellId>,
}

/// The buffers of a column, which outlive a sentence.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    /// By label.
    slots: Vec<Slot>,
    stamp: u32,
    /// The column's first `indexed` cells by label and start, filled in only when needed.
    index: FxHashMap<(Label, u32), CellId>,
    indexed: u32,
    /// New cells that can be combined further.
    pub(super) agenda: Vec<Entry>,
    /// The cells of states.
    pub(super) prefixes: Vec<Entry>,
    extras: Vec<(CellId, Pointer)>,
    unions: Vec<Union>,
    open_unions: usize,
}

pub(super) struct Column<'a, const RECORD: bool> {
    tables: &'a Tables,
    pub(super) store: Store,
    pub(super) buffers: Buffers,
    pub(super) lookahead: Lookahead<'a>,
    arch: Arch,
    first_cell: u32,
    /// Whether some state has enough cells here for a wide set.
    pub(super) crowded: bool,
    /// In all columns so far: the cells of symbols that had many starts already.
    pub(super) repeats: usize,
    /// The bytes of the unions' sets of starts.
    union_bytes: usize,
}

impl<'a, const RECORD: bool> Column<'a, RECORD> {
    pub(super) fn new(tables: &'a Tables, mut store: Store, mut buffers: Buffers) -> Self {
        store.reset(&tables.empties.store);
        // A sentence has fewer than 2^31 columns, so the stamp cannot wrap within one.
        if buffers.slots.is_empty() || buffers.stamp >= 1 << 31 {
            let slots = vec![Slot::default(); tables.labels as usize];
            buffers = Buffers { slots, ..Buffers::default() };
        }
        let (lookahead, arch) = (Lookahead::new(&tables.sets), Arch::new());
        let (first_cell, crowded, repeats, union_bytes) = (0, false, 0, 0);
        Column {
            tables,
            store,
            buffers,
            lookahead,
            arch,
            first_cell,
            crowded,
            repeats,
            union_bytes,
        }
    }

    #[inline(always)]
    pub(super) fn open(&mut self) {
        self.buffers.stamp += 1;
        self.buffers.prefixes.clear();
        self.first_cell = self.store.next_id().0;
        self.crowded = false;
        if self.buffers.indexed > 0 {
            // Clearing costs the table's size, which one large column must not charge to all.
            self.buffers.index.clear();
            self.buffers.index.shrink_to(4096.max(4 * self.buffers.indexed as usize));
            self.buffers.indexed = 0;
        }
    }

    /// The prefix `left` and the symbol `right` reach the state `target`, from `start` to here.
    #[inline(always)]
    pub(super) fn derive(&mut self, target: State, start: u32, left: CellId, right: CellId) {
        let tables = self.tables;
        let arrival = &tables.arrivals[target];
        if self.lookahead.allows(arrival.completes) {
            let pointer = Pointer { production: tables.completion(target), left, right };
            if let Some(symbol) = self.add(Label(arrival.symbol.0), start, pointer) {
                self.buffers.agenda.push(symbol);
            }
        }
        if self.lookahead.allows(arrival.continues) {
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
        if self.lookahead.allows(arrival.completes) {
            let bundle = Bundle { production: self.tables.completion(target), left, right };
            self.unite(Label(arrival.symbol.0), starts, bundle, true);
        }
        if self.lookahead.allows(arrival.continues) {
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
        self.find(label, start).unwrap_or_else(|| {
            let entry = Entry { cell: self.store.push::<RECORD>(start, pointer), label, start };
            self.buffers.agenda.extend(combines.then_some(entry));
            self.buffers.prefixes.extend((label.0 >= self.tables.symbols).then_some(entry));
            entry.cell
        })
    }

    /// The cell of a label and a start. If there is none, the next one stored must be it.
    #[inline(always)]
    fn find(&mut self, label: Label, start: u32) -> Option<CellId> {
        let (stamp, latest) = (self.buffers.stamp, self.store.next_id().0);
        let slot = &mut self.buffers.slots[label];
        if slot.stamp == stamp {
            return self.find_among_others(label, start);
        }
        *slot = Slot { stamp, cells: 1, lowest: start, highest: start, latest, union: NO_UNION };
        None
    }

    #[inline(always)]
    fn find_among_others(&mut self, label: Label, start: u32) -> Option<CellId> {
        let Slot { lowest, highest, latest, cells, .. } = self.buffers.slots[label];
        if (lowest..=highest).contains(&start) {
            if self.store.start(CellId(latest)) == start {
                return Some(CellId(latest));
            }
            if let Some(cell) = self.search(label, start) {
                return Some(cell);
            }
        }
        let slot = &mut self.buffers.slots[label];
        (slot.lowest, slot.highest) = (lowest.min(start), highest.max(start));
        (slot.latest, slot.cells) = (self.store.next_id().0, cells + 1);
        if label.0 < self.tables.symbols {
            self.repeats += usize::from(cells >= MANY_STARTS);
        } else {
            self.crowded |= cells + 1 >= WIDE;
        }
        None
    }

    #[inline(never)]
    fn search(&mut self, label: Label, start: u32) -> Option<CellId> {
        let Buffers { index, indexed, .. } = &mut self.buffers;
        for cell in (self.first_cell + *indexed..self.store.next_id().0).map(CellId) {
            let label = self.tables.label(self.store.production(cell));
            index.insert((label, self.store.start(cell)), cell);
            *indexed += 1;
        }
        index.get(&(label, start)).copied()
    }

    /// `starts(label) |= starts`, with one bundle as the back-pointer of them all.
    #[inline(always)]
    fn unite(&mut self, label: Label, starts: &[u64], bundle: Bundle, combines: bool) {
        let slot = &self.buffers.slots[label];
        let union = match (slot.stamp == self.buffers.stamp, slot.union) {
            (true, known) if known != NO_UNION => known as usize,
            _ => self.open_union(label, bundle, combines),
        };
        let first_word = bundle.left.lowest as usize / 64;
        let words = first_word..first_word + starts.len();
        let Union { starts: known, touched, bundles, .. } = &mut self.buffers.unions[union];
        if RECORD {
            bundles.push(bundle);
        }
        if known.len() < words.end {
            self.union_bytes += (words.end - known.len()) * size_of::<u64>();
            known.resize(words.end, 0);
        }
        if !adds_any(self.arch, &known[words.clone()], starts) {
            return;
        }
        *touched = touched.start.min(words.start)..touched.end.max(words.end);
        // Latest start first, so that each new cell lies below the label's lowest.
        for (word, &more) in words.zip(starts).rev() {
            let known = &mut self.buffers.unions[union].starts[word];
            let mut new = more & !*known;
            *known |= more;
            while let Some(bit) = new.checked_ilog2() {
                new ^= 1 << bit;
                let cell = self.ensure_member(label, narrow(word * 64) + bit, bundle, combines);
                if RECORD {
                    self.buffers.unions[union].cells.push(cell);
                }
            }
        }
    }

    fn open_union(&mut self, label: Label, bundle: Bundle, combines: bool) -> usize {
        // This makes the label's slot speak of the open column.
        self.ensure_member(label, bundle.left.highest, bundle, combines);
        let union = self.buffers.open_unions;
        self.buffers.open_unions += 1;
        if union == self.buffers.unions.len() {
            self.buffers.unions.push(Union::default());
        }
        let word = bundle.left.lowest as usize / 64;
        self.buffers.unions[union].touched = word..word;
        self.buffers.slots[label].union = narrow(union);
        union
    }

    fn ensure_member(
        &mut self,
        label: Label,
        start: u32,
        bundle: Bundle,
        combines: bool,
    ) -> CellId {
        let left = if RECORD { self.store.member(bundle.left, start) } else { None };
        let left = left.unwrap_or(CellId::NOTHING);
        let pointer = Pointer { production: bundle.production, left, right: bundle.right };
        self.ensure(label, start, pointer, combines)
    }

    /// Whether a prefix's state has enough cells here for a wide set.
    pub(super) fn is_crowded(&self, prefix: &Entry) -> bool {
        self.buffers.slots[prefix.label].cells >= WIDE
    }

    /// Files the column's back-pointers under their cells.
    #[inline(always)]
    pub(super) fn close(&mut self) {
        self.store.columns.push(self.store.next_id().0);
        if RECORD && !self.buffers.extras.is_empty() {
            self.store.file_extras(&mut self.buffers.extras);
        }
        if self.buffers.open_unions > 0 {
            self.close_unions();
        }
    }

    fn close_unions(&mut self) {
        for union in &mut self.buffers.unions[..std::mem::take(&mut self.buffers.open_unions)] {
            union.starts[union.touched.clone()].fill(0);
            union.bundles.sort_by_key(|bundle| std::cmp::Reverse(bundle.left.highest));
            let first = narrow(self.store.bundles.len());
            self.store.bundles.append(&mut union.bundles);
            let bundles = first..narrow(self.store.bundles.len());
            for cell in union.cells.drain(..) {
                self.store.pack_mut(cell).bundles = bundles.clone();
            }
        }
    }

    /// The bytes in use.
    pub(super) fn bytes(&self) -> usize {
        let unions = &self.buffers.unions[..self.buffers.open_unions];
        let bundles: usize = unions.iter().map(|union| size_of_val(&union.bundles[..])).sum();
        self.store.bytes() + size_of_val(&self.buffers.extras[..]) + bundles + self.union_bytes
    }
}
