//! The forest's vertices on a slot map: its nodes, and the prefixes between a node and its children.
//!
//! The chart shares its leaves and empty cells between all positions. Here each has a vertex for
//! every position at which a parse uses it. Back-pointers are not copied.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use slotmap::{SlotMap, new_key_type};

use super::schedule::{Schedule, blocks, cycles};
use crate::chart::{CellId, Filled, Pointer, Site};
use crate::error::Error;
use crate::limits::{Limit, Limits};

new_key_type! {
    pub(super) struct Key;
}

#[derive(Debug, Default)]
pub(super) struct Graph {
    pub(super) sites: SlotMap<Key, Site>,
    pub(super) root: Key,
    /// Children before parents.
    pub(super) order: Vec<Key>,
    /// The runs of `order` whose vertices are each other's descendants.
    pub(super) cycles: Vec<Range<usize>>,
    /// By slot: the vertex of a cell that is not shared.
    by_slot: Vec<Key>,
    shared: FxHashMap<Site, Key>,
}

impl Graph {
    pub(super) fn new(
        chart: &Filled,
        root: Site,
        schedule: &Schedule,
        limits: &Limits,
    ) -> Result<Graph, Error> {
        let store = &chart.store;
        let filled = schedule.order.iter().filter(|&&cell| !store.is_shared(cell));
        let filled: Vec<Site> = filled.map(|&cell| Site { cell, end: store.end(cell) }).collect();
        let shared_slots = schedule.order.len() - filled.len();
        let mut sites = shared_sites(chart, root, &filled, limits)?;
        sites.sort_unstable_by_key(|site| (site.end, schedule.slot(site.cell)));
        sites.extend(filled);

        let mut graph = Graph { by_slot: vec![Key::default(); shared_slots], ..Graph::default() };
        graph.cycles = cycles(chart, &sites, |&site| site);
        for site in sites {
            let key = graph.sites.insert(site);
            graph.order.push(key);
            if store.is_shared(site.cell) {
                graph.shared.insert(site, key);
            } else {
                graph.by_slot.push(key);
            }
        }
        graph.root = graph.key(schedule, root).expect("the root is a vertex");
        Ok(graph)
    }

    /// The vertex of a site that some parse uses; none for `NOTHING`.
    #[inline]
    pub(super) fn key(&self, schedule: &Schedule, site: Site) -> Option<Key> {
        let filled =
            Some(self.by_slot[schedule.slot(site.cell)]).filter(|key| *key != Key::default());
        filled.or_else(|| self.shared.get(&site).copied())
    }

    /// The vertex of any site of the chart, if some parse uses it.
    pub(super) fn find(&self, schedule: &Schedule, site: Site) -> Option<Key> {
        let key = schedule.is_in_window(site.cell).then(|| self.key(schedule, site))??;
        (self.sites[key] == site).then_some(key)
    }

    /// The vertices one by one or a cycle at a time, children first, and whether each is a cycle.
    pub(super) fn blocks(&self) -> impl Iterator<Item = (&[Key], bool)> {
        let blocks = blocks(0..self.order.len(), &self.cycles);
        blocks.map(|(block, is_cycle)| (&self.order[block], is_cycle))
    }

    /// Each back-pointer of a vertex, with the vertices of its left and right cell.
    pub(super) fn pointers<'a>(
        &'a self,
        chart: &'a Filled,
        schedule: &'a Schedule,
        key: Key,
    ) -> impl Iterator<Item = (Pointer, [Option<Key>; 2])> + 'a {
        let site = self.sites[key];
        chart.store.pointers(site.cell, 0).map(move |(_, pointer)| {
            (pointer, chart.children(pointer, site.end).map(|child| self.key(schedule, child)))
        })
    }
}

/// Each shared cell under the root, at each position where it is.
fn shared_sites(
    chart: &Filled,
    root: Site,
    filled: &[Site],
    limits: &Limits,
) -> Result<Vec<Site>, Error> {
    let mut found = FxHashSet::default();
    let mut todo = Vec::new();
    let mut note = |site: Site, todo: &mut Vec<Site>| {
        if site.cell != CellId::NOTHING && chart.store.is_shared(site.cell) && found.insert(site) {
            todo.push(site);
        }
        found.len()
    };
    note(root, &mut todo);
    let mut filled = filled.iter().copied();
    while let Some(site) = todo.pop().or_else(|| filled.next()) {
        let mut size = 0;
        chart.store.for_each_pointer(site.cell, |pointer| {
            for child in chart.children(pointer, site.end) {
                size = note(child, &mut todo);
            }
        });
        limits.check(Limit::Memory, size * 2 * size_of::<(Site, Key, Site, Key)>())?;
        limits.check_cancel()?;
    }
    Ok(found.into_iter().collect())
}
