//! The pass that filtering and requiring share: each vertex of a forest gets its new cells.

use std::sync::Arc;

use slotmap::SecondaryMap;

use crate::chart::{CellId, Pointer, Rebuilder, Site};
use crate::error::Error;
use crate::forest::Forest;
use crate::forest::graph::{Graph, Key};
use crate::forest::schedule::Schedule;

/// Each vertex has `N` copies. A missing child has just the first, and the last one of the root
/// becomes the new root.
pub(super) struct Copier<'f, const N: usize> {
    pub(super) forest: &'f Forest,
    pub(super) graph: &'f Graph,
    schedule: &'f Schedule,
    pub(super) new: Rebuilder<'f>,
    pub(super) copies: SecondaryMap<Key, [Option<CellId>; N]>,
}

impl<'f, const N: usize> Copier<'f, N> {
    /// Calls `visit` for each vertex, from the leaves up. It offers back-pointers to the vertex's
    /// copies. A leaf has none yet, so `visit` makes those.
    pub(super) fn run(
        forest: &'f Forest,
        mut visit: impl FnMut(&mut Self, Key) -> Result<(), Error>,
    ) -> Result<Option<Forest>, Error> {
        let (graph, schedule) = (forest.graph()?, forest.schedule()?);
        let new = Rebuilder::new(&forest.chart, forest.limits());
        let copies = SecondaryMap::with_capacity(graph.order.len());
        let mut copier = Copier { forest, graph, schedule, new, copies };
        for (block, _) in graph.blocks() {
            for &key in block {
                let is_inner = !copier.is_leaf(key);
                let copies = [(); N].map(|()| is_inner.then(|| copier.new.open(graph.sites[key])));
                copier.copies.insert(key, copies);
            }
            block.iter().try_for_each(|&key| visit(&mut copier, key))?;
            copier.new.settle()?;
        }
        let Some(root) = copier.copy(forest.root, N - 1) else { return Ok(None) };
        let (chart, root) = copier.new.finish(root, forest.root.end, N > 1);
        Ok(Some(Forest::new(&Arc::new(chart), root, forest.limits())))
    }

    pub(super) fn is_leaf(&self, key: Key) -> bool {
        let production = self.forest.store().production(self.graph.sites[key].cell);
        self.forest.tables().state(production).is_none()
    }

    /// One copy of an old cell, unless that is known to have no tree.
    #[inline(always)]
    pub(super) fn copy(&self, site: Site, which: usize) -> Option<CellId> {
        match self.graph.key(self.schedule, site) {
            Some(key) => self.copies[key][which].filter(|&cell| !self.new.is_dead(cell)),
            None => (which == 0).then_some(CellId::NOTHING),
        }
    }

    /// A back-pointer of a cell that ends at `end`, led to these copies of its children.
    #[inline(always)]
    pub(super) fn pointer(&self, old: Pointer, end: u32, which: [usize; 2]) -> Option<Pointer> {
        let [left, right] = self.forest.chart.children(old, end);
        Some(Pointer {
            left: self.copy(left, which[0])?,
            right: self.copy(right, which[1])?,
            ..old
        })
    }
}
