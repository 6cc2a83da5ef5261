//! The forest's vertices on a slot map: its nodes, and the prefixes between a node and its children.
//!
//! The chart shares its leaves and empty cells between all positions. Here each has a vertex for
//! every position at which a parse uses it. Back-pointers are not copied.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use slotmap::{SlotMap, new_key_type};

use super::schedule::{Schedule, Values};
use crate::chart::{CellId, Filled, Pointer, Site};
use crate::{Limits, Result};

new_key_type! {
    pub(super) struct Key;
}

/// What a vertex takes in the slot map and in the order, and while those are made.
const BYTES_PER_VERTEX: usize = 28;
/// What a vertex of a shared cell takes besides, in two hash tables.
const BYTES_PER_SHARED: usize = 56;

#[derive(Debug)]
pub(super) struct Graph {
    pub(super) sites: SlotMap<Key, Site>,
    pub(super) root: Key,
    /// Children before parents.
    pub(super) order: Vec<Key>,
    /// The runs of `order` whose vertices are each other's descendants.
    pub(super) cycles: Vec<Range<usize>>,
    /// The vertex of each cell that is not shared.
    by_cell: Values<Key>,
    shared: FxHashMap<Site, Key>,
    /// About what it takes.
    pub(super) bytes: usize,
}

impl Graph {
    pub(super) fn new(
        chart: &Filled,
        root: Site,
        schedule: &Schedule,
        limits: &Limits,
    ) -> Result<Graph> {
        let store = &chart.store;
        let bytes =
            BYTES_PER_VERTEX * schedule.order.len() + size_of::<Key>() * schedule.window.len;
        limits.check_room(bytes)?;
        let (empties, filled) =
            schedule.order.split_at(schedule.order.partition_point(|&cell| store.is_shared(cell)));
        let filled = filled.iter().map(|&cell| Site { cell, end: store.end(cell) });
        let mut sites = Vec::from_iter(filled);
        let mut shared = shared_sites(chart, root, &sites, &limits.beside_more(bytes))?;
        let bytes = bytes + (BYTES_PER_VERTEX + BYTES_PER_SHARED) * shared.len();
        let slots = FxHashMap::<CellId, usize>::from_iter(empties.iter().copied().zip(0..));
        shared.sort_unstable_by_key(|site| (site.end, slots.get(&site.cell).copied(), site.cell));
        let later = schedule.cycles.iter().filter(|cycle| cycle.start >= empties.len());
        let moved = |slot: usize| slot - empties.len() + shared.len();
        let mut cycles = empty_cycles(chart, &shared);
        cycles.extend(later.map(|cycle| moved(cycle.start)..moved(cycle.end)));
        sites.splice(..0, shared);

        let mut graph = Graph {
            sites: SlotMap::with_capacity_and_key(sites.len()),
            root: Key::default(),
            order: Vec::with_capacity(sites.len()),
            cycles,
            by_cell: Values::new(schedule.window, Key::default()),
            shared: FxHashMap::default(),
            bytes,
        };
        for site in sites {
            let key = graph.sites.insert(site);
            graph.order.push(key);
            if store.is_shared(site.cell) {
                graph.shared.insert(site, key);
            } else {
                graph.by_cell[site.cell] = key;
            }
        }
        graph.root = graph.key(root).expect("the root is a vertex");
        Ok(graph)
    }

    /// The vertex of a site that some parse uses; none for `NOTHING`.
    #[inline(always)]
    pub(super) fn key(&self, site: Site) -> Option<Key> {
        match self.by_cell[site.cell] {
            _ if site.cell == CellId::NOTHING => None,
            key if key == Key::default() => self.shared.get(&site).copied(),
            key => Some(key),
        }
    }

    /// The vertex of any site of the chart, if some parse uses it.
    pub(super) fn find(&self, site: Site) -> Option<Key> {
        let key = self.by_cell.has(site.cell).then(|| self.key(site))??;
        (self.sites[key] == site).then_some(key)
    }

    /// The vertices one by one or a cycle at a time, children first, and whether each is a cycle.
    pub(super) fn blocks(&self) -> impl Iterator<Item = (&[Key], bool)> {
        let (mut at, mut cycles) = (0, self.cycles.iter().peekable());
        std::iter::from_fn(move || {
            let cycle = cycles.next_if(|cycle| cycle.start == at);
            let block = self.order.get(cycle.cloned().unwrap_or(at..at + 1))?;
            at += block.len();
            Some((block, cycle.is_some()))
        })
    }

    /// Each back-pointer of a vertex, with the vertices of its left and right cell.
    pub(super) fn pointers<'a>(
        &'a self,
        chart: &'a Filled,
        key: Key,
    ) -> impl Iterator<Item = (Pointer, [Option<Key>; 2])> + 'a {
        let site = self.sites[key];
        chart.store.pointers(site.cell, 0).map(move |(_, pointer)| {
            (pointer, chart.children(pointer, site.end).map(|child| self.key(child)))
        })
    }
}

/// The stretches of some shared sites that are each other's descendants.
fn empty_cycles(chart: &Filled, sites: &[Site]) -> Vec<Range<usize>> {
    let cycle = |site: &Site| chart.is_cyclic(site.cell).then(|| (site.end, chart.rank(site.cell)));
    let (mut stretches, mut at) = (Vec::new(), 0);
    for same in sites.chunk_by(|a, b| cycle(a) == cycle(b)) {
        stretches.extend(cycle(&same[0]).map(|_| at..at + same.len()));
        at += same.len();
    }
    stretches
}

/// Each shared cell under the root, at each position where it is.
fn shared_sites(chart: &Filled, root: Site, filled: &[Site], limits: &Limits) -> Result<Vec<Site>> {
    let (store, mut found, mut todo) = (&chart.store, FxHashSet::default(), Vec::new());
    let mut note = |site: Site, todo: &mut Vec<Site>| {
        if site.cell != CellId::NOTHING && store.is_shared(site.cell) && found.insert(site) {
            todo.push(site);
        }
        found.len()
    };
    note(root, &mut todo);
    let mut filled = filled.iter().copied();
    while let Some(site) = todo.pop().or_else(|| filled.next()) {
        let mut size = 0;
        for child in store.unbundled(site.cell).flat_map(|it| chart.children(it, site.end)) {
            size = note(child, &mut todo);
        }
        // The only shared child of a bundle is a leaf, and such bundles are among the first.
        let bundles = store.bundles()[store.parts(site.cell).2].iter();
        let bundles = bundles.map(|bundle| (bundle.right, store.runs()[bundle.left]));
        for (right, run) in bundles.take_while(|(_, run)| run.end + 1 == site.end) {
            if store.member(run, store.start(site.cell)).is_some() {
                size = note(Site { cell: right, ..site }, &mut todo);
            }
        }
        limits.check_room(size.saturating_mul(BYTES_PER_VERTEX + BYTES_PER_SHARED))?;
        limits.check_cancel()?;
    }
    Ok(found.into_iter().collect())
}
