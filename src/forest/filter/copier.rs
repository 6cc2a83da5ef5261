//! The pass that filtering and requiring share: each vertex of a forest gets its new cells.

use std::sync::Arc;

use slotmap::SecondaryMap;

use crate::Result;
use crate::chart::{CellId, Pointer, Rebuilder, Site};
use crate::forest::Forest;
use crate::forest::graph::{Graph, Key};

/// Each vertex has `N` copies. A missing child has just the first, and the last one of the root
/// becomes the new root.
pub(super) struct Copier<'f, const N: usize> {
    pub(super) forest: &'f Forest,
    pub(super) graph: &'f Graph,
    pub(super) new: Rebuilder<'f>,
    pub(super) copies: SecondaryMap<Key, [Option<CellId>; N]>,
}

impl<'f, const N: usize> Copier<'f, N> {
    /// Calls `visit` for each vertex, from the leaves up. It offers back-pointers to the vertex's
    /// copies. A leaf has none yet, so `visit` makes those.
    pub(super) fn run(
        forest: &'f Forest,
        mut visit: impl FnMut(&mut Self, Key) -> Result<()>,
    ) -> Result<Option<Forest>> {
        let graph = forest.graph()?;
        let copies_bytes = graph.order.len() * (4 + size_of::<[Option<CellId>; N]>());
        let limits = forest.limits_left().beside_more(copies_bytes);
        let new = Rebuilder::new(&forest.chart, limits);
        let copies = SecondaryMap::with_capacity(graph.order.len());
        let mut copier = Copier { forest, graph, new, copies };
        for (block, _) in graph.blocks() {
            for &key in block {
                let is_inner = !copier.is_leaf(key);
                let copies = [(); N].map(|()| is_inner.then(|| copier.new.open(graph.sites[key])));
                copier.copies.insert(key, copies);
            }
            block.iter().try_for_each(|&key| visit(&mut copier, key))?;
            copier.new.settle()?;
        }
        let Some(root) = copier.copies_of(forest.root)[N - 1] else { return Ok(None) };
        let copy_of = |site: Site| copier.copies[graph.find(site)?][0];
        let (chart, root) = copier.new.finish(Site { cell: root, ..forest.root }, N > 1, copy_of);
        Ok(Some(Forest::new(&Arc::new(chart), root, forest.limits())))
    }

    pub(super) fn is_leaf(&self, key: Key) -> bool {
        self.forest.chart.is_leaf(self.graph.sites[key].cell)
    }

    /// The copies of an old cell, but for those that are known to have no tree.
    #[inline(always)]
    pub(super) fn copies_of(&self, site: Site) -> [Option<CellId>; N] {
        if site.cell == CellId::NOTHING {
            return std::array::from_fn(|which| (which == 0).then_some(CellId::NOTHING));
        }
        let key = self.graph.key(site).expect("some parse uses it");
        self.copies[key].map(|copy| copy.filter(|&cell| !self.new.is_dead(cell)))
    }
}

impl Copier<'_, 1> {
    /// A back-pointer of a cell that ends at `end`, led to the copies of its children.
    #[inline(always)]
    pub(super) fn pointer(&self, old: Pointer, end: u32) -> Option<Pointer> {
        let [[left], [right]] =
            self.forest.chart.children(old, end).map(|child| self.copies_of(child));
        Some(Pointer { left: left?, right: right?, ..old })
    }
}
