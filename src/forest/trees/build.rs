//! Making a [`Tree`] of a walk.

use super::walk::{Pick, Visit, Visitor};
use crate::chart::{Pointer, Site};
use crate::forest::Forest;
use crate::tree::{LocalWeights, NodeData, Tree};
use crate::util::{Reused, narrow};
use crate::{Limit, Limits, Result};

pub(super) struct Builder<'f> {
    forest: &'f Forest,
    is_weighted: bool,
    nodes: Reused<NodeData>,
    /// The innermost node that has not been left. Until it is, its `after` names the one around it.
    open: u32,
    log_weight: f64,
    local_weights: LocalWeights,
    limits: Limits,
}

impl<'f> Builder<'f> {
    pub(super) fn new(forest: &'f Forest, limits: Limits) -> Self {
        // Room that is not used costs no memory, but a vector that grows may copy itself.
        let expected =
            (4 * forest.span().len()).min(forest.limits().get(Limit::TreeNodes) as usize);
        Builder {
            forest,
            is_weighted: forest.is_weighted(),
            nodes: forest.chart.engine.spare_nodes.take(expected),
            open: 0,
            log_weight: 0.0,
            local_weights: LocalWeights::default(),
            limits,
        }
    }

    pub(super) fn finish(self) -> Tree {
        let Builder { forest, nodes, log_weight, local_weights, limits, .. } = self;
        let limits = limits.beside_more(size_of_val(&nodes[..]));
        Tree::new(nodes, log_weight, local_weights, forest.grammar(), forest.tokens(), limits)
    }

    #[inline(never)]
    fn weigh(&mut self, node: Visit, last: Pointer) {
        let chart = &*self.forest.chart;
        self.log_weight += chart.log_weight(node.cell, last);
        self.local_weights.note(self.nodes.len(), chart.applied_rule(node.cell, last));
    }
}

impl Visitor for Builder<'_> {
    #[inline(always)]
    fn enter(&mut self, node @ Visit { symbol, start, end, .. }: Visit, last: Pointer) {
        if self.is_weighted {
            self.weigh(node, last);
        }
        let rule = self.forest.tables().rule(last.production);
        let after = std::mem::replace(&mut self.open, narrow(self.nodes.len()));
        self.nodes.push(NodeData { symbol, rule, start, end, after });
    }

    #[inline(always)]
    fn leave(&mut self, nodes: u32) {
        let after = narrow(self.nodes.len());
        for _ in 0..nodes {
            self.open = std::mem::replace(&mut self.nodes[self.open as usize].after, after);
        }
    }

    #[inline(always)]
    fn leaf(&mut self, leaf @ Visit { symbol, start, end, cell }: Visit, last: Option<Pointer>) {
        if self.is_weighted {
            last.into_iter().for_each(|last| self.weigh(leaf, last));
            self.log_weight += self.forest.chart.scores.of_leaf(last.map_or(cell, |it| it.right));
        }
        let after = narrow(self.nodes.len() + 1);
        self.nodes.push(NodeData { symbol, rule: None, start, end, after });
    }

    fn pause(&mut self, of_walk: usize) -> Result<()> {
        Ok(self.limits.check_room(size_of_val(&self.nodes[..]) + of_walk)?)
    }
}

impl Forest {
    /// Builds the tree that `choose` picks, as in [`walk`](Self::walk).
    pub(crate) fn build_chosen<C>(
        &self,
        limits: Limits,
        at_root: C,
        mut choose: impl FnMut(Site, C) -> Pick<C>,
    ) -> Result<Tree> {
        let mut builder = Builder::new(self, limits);
        self.walk(&mut builder, at_root, |point, carried| Some(choose(point.site, carried)))?;
        Ok(builder.finish())
    }
}
