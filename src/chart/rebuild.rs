//! Making a new chart from some of the back-pointers of another.
//!
//! The caller goes through the old forest from the leaves up. For one cell, or for the cells of one
//! cycle, it [opens](Rebuilder::open) new cells, [offers](Rebuilder::offer) them back-pointers, and
//! has them [settled](Rebuilder::settle). A cell that is then without a tree is dead, and later
//! offers that lead to it are dropped. At the end, the living cells are laid out as a fill would
//! have stored them, so that every question about a forest works on them. A cell can
//! [keep its bundles](Rebuilder::offer_bundled), so a dense chart stays quadratic.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::branches::Site;
use super::fill::Outcome;
use super::filled::{Filled, Rebuilt};
use super::scores::Scores;
use super::store::{CellId, Heir, Pointer, Production, Store};
use crate::util::{Agenda, Lists, components, narrow};
use crate::{Limit, Limits, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Open,
    Dead,
    Alive { is_cyclic: bool },
}

/// A cell of the new chart, before it has its place.
#[derive(Clone, Debug)]
struct NewCell {
    start: u32,
    /// Where it ends, or 0 if it is empty.
    column: u32,
    rank: u32,
    first: Pointer,
    extras: Range<u32>,
    score: f64,
    /// The old cell.
    origin: CellId,
}

#[derive(Clone, Copy, Debug)]
struct Offer {
    cell: CellId,
    pointer: Pointer,
    score: f64,
    /// Whether it stands for bundles that the cell keeps.
    is_bundled: bool,
}

#[derive(Debug)]
pub(crate) struct Rebuilder<'c> {
    old: &'c Filled,
    limits: Limits,
    /// Their ids follow those of the shared leaves, which stay as they are.
    cells: Vec<NewCell>,
    /// By id, leaves included. Each offer looks its children up in these two, so they are kept small.
    statuses: Vec<Status>,
    /// The number of cells in the tree of the first back-pointer, or 0 while that is unknown.
    sizes: Vec<u64>,
    /// The living cells, each after the children of its first back-pointer.
    order: Vec<CellId>,
    extras: Vec<Pointer>,
    /// The extras whose score is not that of their cell.
    exceptions: Vec<Offer>,
    /// The cells that keep their bundles, and the productions of those whose score is not the cell's.
    heirs: Vec<Heir>,
    of_production: FxHashMap<(CellId, Production), f64>,
    offers: Vec<Offer>,
    /// The index of the first cell that was opened since the last settling.
    first_open: usize,
    /// The prefixes with just one back-pointer, by that and their end.
    prefixes: FxHashMap<(Pointer, u32), CellId>,
    /// Work that is charged to the memory limit, so that it ends too.
    charged: usize,
}

impl<'c> Rebuilder<'c> {
    pub(crate) fn new(old: &'c Filled, limits: Limits) -> Self {
        let leaves = old.store.first_empty as usize;
        Rebuilder {
            old,
            limits,
            cells: Vec::new(),
            statuses: vec![Status::Alive { is_cyclic: false }; leaves],
            sizes: vec![0; leaves],
            order: Vec::new(),
            extras: Vec::new(),
            exceptions: Vec::new(),
            heirs: Vec::new(),
            of_production: FxHashMap::default(),
            offers: Vec::new(),
            first_open: 0,
            prefixes: FxHashMap::default(),
            charged: 0,
        }
    }

    #[inline(always)]
    fn index(&self, cell: CellId) -> usize {
        cell.index() - self.old.store.first_empty as usize
    }

    fn id(&self, index: usize) -> CellId {
        CellId::new(index + self.old.store.first_empty as usize)
    }

    #[inline(always)]
    fn is(&self, cell: CellId, status: Status) -> bool {
        self.statuses[cell] == status
    }

    #[inline(always)]
    pub(crate) fn is_dead(&self, cell: CellId) -> bool {
        self.is(cell, Status::Dead)
    }

    /// A new cell over the span of an old one.
    pub(crate) fn open(&mut self, site: Site) -> CellId {
        let start = self.old.store.start_before(site.cell, site.end);
        let (start, column) =
            if start == site.end { (Store::ANYWHERE, 0) } else { (start, site.end) };
        let first = Pointer::childless(self.old.store.production(site.cell));
        self.cells.push(NewCell {
            start,
            column,
            rank: 0,
            first,
            extras: 0..0,
            score: 0.0,
            origin: site.cell,
        });
        self.statuses.push(Status::Open);
        self.sizes.push(0);
        self.id(self.cells.len() - 1)
    }

    /// Gives an open cell a back-pointer whose children are new cells.
    #[inline]
    pub(crate) fn offer(&mut self, cell: CellId, pointer: Pointer, score: f64) {
        if !self.is_dead(pointer.left) && !self.is_dead(pointer.right) {
            self.offers.push(Offer { cell, pointer, score, is_bundled: false });
        }
    }

    /// Lets a cell keep the old one's bundles, as far as their children live. This is one of those
    /// back-pointers, and all of its production have its score. At least one of each production must
    /// be offered so, and with cycles all of them, since one may lead to the smallest tree.
    #[inline]
    pub(crate) fn offer_bundled(&mut self, cell: CellId, pointer: Pointer, score: f64) {
        self.offers.push(Offer { cell, pointer, score, is_bundled: true });
    }

    /// An old leaf with this score. It can stay shared only if that is 0.
    pub(crate) fn leaf(&mut self, site: Site, score: f64) -> CellId {
        if score == 0.0 && self.old.store.is_atom(site.cell) {
            return site.cell;
        }
        let cell = self.open(site);
        self.offer(cell, self.old.store.first_pointer(site.cell), score);
        cell
    }

    /// A prefix over the span of an old one, with just this back-pointer.
    pub(crate) fn prefix(&mut self, site: Site, pointer: Pointer) -> CellId {
        if let Some(&known) = self.prefixes.get(&(pointer, site.end)) {
            return known;
        }
        let cell = self.open(site);
        self.prefixes.insert((pointer, site.end), cell);
        if self.is(pointer.left, Status::Open) || self.is(pointer.right, Status::Open) {
            self.offer(cell, pointer, 0.0);
        } else {
            self.make(
                &[Offer { cell, pointer, score: 0.0, is_bundled: false }],
                0,
                narrow(self.order.len()),
                false,
            );
        }
        cell
    }

    /// Counts so many steps as if each took the memory of a back-pointer, and checks the limits.
    pub(crate) fn charge(&mut self, steps: usize) -> Result<()> {
        self.charged += steps * size_of::<Pointer>();
        let bytes = size_of_val(&self.cells[..])
            + size_of_val(&self.sizes[..])
            + size_of_val(&self.extras[..])
            + size_of_val(&self.offers[..])
            + 2 * size_of_val(&self.exceptions[..])
            + size_of_val(&self.heirs[..])
            + 2 * self.of_production.len() * size_of::<Offer>()
            + self.prefixes.len() * size_of::<(Pointer, u32, CellId)>();
        // At the end, the new chart is made beside all this.
        let bundles = if self.heirs.is_empty() { 0 } else { size_of_val(self.old.store.bundles()) };
        self.limits.check_room(3 * bytes + 2 * bundles)?;
        let fits =
            self.cells.len().max(self.extras.len() + self.offers.len()) <= Store::MOST_ENTRIES;
        self.limits
            .check(Limit::Memory, if fits { bytes.max(self.charged) } else { usize::MAX })?;
        Ok(self.limits.check_cancel()?)
    }

    /// Decides which of the open cells live.
    pub(crate) fn settle(&mut self) -> Result<()> {
        let mut offers = std::mem::take(&mut self.offers);
        offers.sort_by_key(|offer| offer.cell);
        if offers.iter().any(|offer| self.open_children(offer).next().is_some()) {
            self.settle_cycle(&offers);
        } else {
            for group in offers.chunk_by(|a, b| a.cell == b.cell) {
                let tried = if self.old.engine.tables.has_cycles { group.len() } else { 1 };
                let first = (0..tried).min_by_key(|&at| self.size(group[at].pointer)).unwrap_or(0);
                self.make(group, first, narrow(self.order.len()), false);
            }
        }
        let opened = std::mem::replace(&mut self.first_open, self.cells.len());
        let opened = self.id(opened).index();
        for status in self.statuses[opened..].iter_mut().filter(|status| **status == Status::Open) {
            *status = Status::Dead;
        }
        offers.clear();
        self.offers = offers;
        self.charge(0)
    }

    /// The open children of an offer, numbered from the first open cell.
    #[inline(always)]
    fn open_children(&self, offer: &Offer) -> impl Iterator<Item = u32> {
        let open = [offer.pointer.left, offer.pointer.right].into_iter();
        open.filter(|&child| self.is(child, Status::Open)).map(|child| self.local(child))
    }

    fn local(&self, cell: CellId) -> u32 {
        narrow(self.index(cell) - self.first_open)
    }

    fn size(&self, pointer: Pointer) -> u64 {
        self.sizes[pointer.left].saturating_add(self.sizes[pointer.right]).saturating_add(1)
    }

    /// Settles cells that lead to each other. What is left of their cycle may be several smaller
    /// ones, or none.
    fn settle_cycle(&mut self, offers: &[Offer]) {
        let count = self.cells.len() - self.first_open;
        let (smallest, usable) = self.smallest_offers(offers);
        let edges = Vec::from_iter(usable.iter().flat_map(|offer| {
            self.open_children(offer).map(|child| (self.local(offer.cell), child))
        }));
        let parts = components(&Lists::grouped(count, &edges));
        let by_cell = Vec::from_iter(usable.iter().map(|&offer| (self.local(offer.cell), offer)));
        let by_cell = Lists::grouped(count, &by_cell);
        // Dead cells have components too. They get no rank, so that later ranks stay above these.
        let mut living =
            Vec::from_iter(smallest.iter().map(|offer| parts.of[self.local(offer.cell) as usize]));
        living.sort_unstable();
        let lowest = self.order.len();
        for first in smallest {
            let local = self.local(first.cell) as usize;
            let group = by_cell.get(local);
            let at = group.iter().position(|offer| offer.pointer == first.pointer).unwrap_or(0);
            let rank = lowest + living.partition_point(|&part| part < parts.of[local]);
            self.make(group, at, narrow(rank), parts.cyclic[local]);
        }
    }

    /// The offer that gives each open cell its smallest tree, the smallest first. Also gives the
    /// offers whose children all have a tree.
    fn smallest_offers(&mut self, offers: &[Offer]) -> (Vec<Offer>, Vec<Offer>) {
        let count = self.cells.len() - self.first_open;
        let mut agenda = Agenda::new(count, offers.iter().map(|offer| self.open_children(offer)));
        // By open cell: its best offer so far. One that is worse cannot win, and need not wait.
        let mut best = vec![(u64::MAX, usize::MAX); count];
        let mut smallest = Vec::new();
        while let Some((size, at)) = agenda.cheapest(|at| {
            let size = self.size(offers[at].pointer);
            let best = &mut best[self.local(offers[at].cell) as usize];
            *best = (size, at).min(*best);
            (best.1 == at).then_some(size)
        }) {
            let cell = offers[at].cell;
            if self.sizes[cell] == 0 {
                self.sizes[cell] = size;
                smallest.push(offers[at]);
                agenda.found(self.local(cell) as usize);
            }
        }
        let usable = (0..offers.len()).filter(|&at| agenda.is_possible(at));
        (smallest, usable.map(|at| offers[at]).collect())
    }

    /// Brings a cell to life with all its back-pointers, of which the one at `first` comes first.
    fn make(&mut self, group: &[Offer], first: usize, rank: u32, is_cyclic: bool) {
        let Offer { cell, pointer, score, is_bundled: is_first_bundled } = group[first];
        let bundled = || group.iter().filter(|offer| offer.is_bundled);
        if bundled().next().is_some() {
            let NewCell { origin, column: end, .. } = self.cells[self.index(cell)];
            let bundles = self.old.store.parts(origin).2;
            self.heirs.push(Heir { cell, end, bundles, is_first_bundled });
            let uneven = bundled().filter(|offer| offer.score != score);
            self.of_production.extend(uneven.map(|it| ((cell, it.pointer.production), it.score)));
        }
        let others =
            || group[..first].iter().chain(&group[first + 1..]).filter(|it| !it.is_bundled);
        let begin = narrow(self.extras.len());
        self.extras.extend(others().map(|offer| offer.pointer));
        self.exceptions.extend(others().filter(|offer| offer.score != score));
        let (index, extras) = (self.index(cell), begin..narrow(self.extras.len()));
        self.cells[index] = NewCell { rank, first: pointer, extras, score, ..self.cells[index] };
        (self.statuses[cell], self.sizes[cell]) = (Status::Alive { is_cyclic }, self.size(pointer));
        self.order.push(cell);
    }

    /// The new chart and its root. `copy_of` gives the new cell for an old site in a bundle.
    pub(crate) fn finish(
        mut self,
        root: Site,
        has_copies: bool,
        copy_of: impl Fn(Site) -> Option<CellId>,
    ) -> (Filled, Site) {
        let Site { cell: root, end } = root;
        let (old, shared) = (self.old, self.old.store.first_empty as usize);
        let mut order = std::mem::take(&mut self.order);
        order.sort_by_key(|&cell| self.cells[self.index(cell)].column);
        let mut ids = Vec::from_iter((0..shared + self.cells.len()).map(CellId::new));
        order.iter().zip(shared..).for_each(|(&cell, place)| ids[cell] = CellId::new(place));
        let renamed = |p: Pointer| Pointer { left: ids[p.left], right: ids[p.right], ..p };

        let cells = || order.iter().map(|&cell| &self.cells[cell.index() - shared]);
        let mut store = Store::with_leaves(shared - 1, old.engine.tables.labels as usize);
        for cell in cells() {
            store.columns.resize(cell.column as usize, store.next_id().0);
            let id = store.push::<true>(cell.start, renamed(cell.first));
            if !cell.extras.is_empty() {
                store.pack_mut(id).extras = cell.extras.clone();
            }
        }
        store.columns.resize(end as usize + 1, store.next_id().0);
        store.extras = self.extras.into_iter().map(renamed).collect();
        self.heirs.iter_mut().for_each(|heir| heir.cell = ids[heir.cell]);
        store.copy_bundles(&old.store, &self.heirs, |cell, end| {
            let copy = copy_of(Site { cell, end })?;
            (self.statuses[copy] != Status::Dead).then_some(ids[copy])
        });

        fn by_cell<T: Clone + Default>(shared: usize, others: impl Iterator<Item = T>) -> Vec<T> {
            std::iter::repeat_n(T::default(), shared).chain(others).collect()
        }
        let mut scores = Scores::default();
        let has_exceptions = !self.exceptions.is_empty() || !self.of_production.is_empty();
        if has_exceptions || cells().any(|cell| cell.score != 0.0) {
            scores.of_cell = by_cell(shared, cells().map(|cell| cell.score));
            let exceptions = self.exceptions.iter();
            scores.exceptions =
                exceptions.map(|o| ((ids[o.cell], renamed(o.pointer)), o.score)).collect();
            for ((cell, production), score) in self.of_production {
                scores.of_production.insert((ids[cell], production), score);
                scores.uneven.insert(ids[cell]);
            }
        }
        let ranks = by_cell(shared, cells().map(|cell| cell.rank));
        let is_cyclic = |&cell: &CellId| self.statuses[cell] == Status::Alive { is_cyclic: true };
        let cyclic = by_cell(shared, order.iter().map(is_cyclic));
        let infinite = leading_to_cycles(&store, &ranks, &cyclic);
        let has_copies = has_copies || old.rebuilt.as_ref().is_some_and(|old| old.has_copies);
        let rebuilt = Some(Arc::new(Rebuilt { ranks, cyclic, infinite, has_copies }));
        let outcome = Outcome { root: Some(ids[root]), bytes: store.bytes() };
        let (engine, tokens, goal) = (Arc::clone(&old.engine), old.tokens.clone(), old.goal);
        let branching = OnceLock::new();
        let store = Arc::new(store);
        let chart = Filled { engine, tokens, goal, store, outcome, scores, rebuilt, branching };
        (chart, Site { cell: ids[root], end })
    }
}

/// By cell: whether it is on a cycle or above one. Every other child has a lower rank.
fn leading_to_cycles(store: &Store, ranks: &[u32], cyclic: &[bool]) -> Vec<bool> {
    let mut infinite = cyclic.to_vec();
    if cyclic.contains(&true) {
        let mut cells = Vec::from_iter((0..store.len()).map(CellId::new));
        cells.sort_unstable_by_key(|&cell| ranks[cell]);
        for cell in cells {
            let mut pointers = store.pointers(cell, 0);
            infinite[cell] |= pointers.any(|(_, it)| infinite[it.left] || infinite[it.right]);
        }
    }
    infinite
}
