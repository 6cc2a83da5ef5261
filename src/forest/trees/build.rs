//! Building one tree from the top down, with the choice of each back-pointer left to the caller.

use crate::chart::{CellId, Meaning, Pointer, Site};
use crate::error::Error;
use crate::forest::Forest;
use crate::limits::Limit;
use crate::tree::{LocalWeights, NodeData, Tree};
use crate::util::index::narrow;

const NODES_BETWEEN_CHECKS: usize = 256;

/// A node whose descendants are being built.
#[derive(Clone, Copy, Debug)]
pub(super) struct Open {
    pub(super) site: Site,
    /// If the grammar has cycles: the lowest cell among it and its ancestors of the same span.
    pub(super) lowest: CellId,
    /// Its index in the tree.
    node: usize,
    /// The height of the stack of waiting nodes below its children.
    floor: usize,
}

/// Where in a tree a back-pointer is chosen.
#[derive(Clone, Copy, Debug)]
pub(super) struct ChoicePoint<'a> {
    pub(super) site: Site,
    /// From the root to the node whose children are being chosen.
    pub(super) path: &'a [Open],
    /// The steps of that node's rule that are already chosen, the last one first.
    pub(super) later: &'a [Pointer],
}

/// A back-pointer, and what to hand to the choices for its left and its right cell.
pub(super) type Pick<C> = (Pointer, [C; 2]);

impl Forest {
    /// Builds the tree that `choose` picks, or none as soon as it gives up. It is asked about a
    /// node, then its prefixes from the longest down, then its children from left to right.
    pub(super) fn build<C>(
        &self,
        at_root: C,
        mut choose: impl FnMut(ChoicePoint<'_>, C) -> Option<Pick<C>>,
    ) -> Result<Option<Tree>, Error> {
        let (chart, tables, limits) = (&*self.chart, self.tables(), self.limits());
        let (store, is_weighted) = (&chart.store, chart.is_weighted());
        // Room that is not used costs no memory, but a vector that grows touches twice its size.
        let room = (4 * chart.span(self.root).len()).min(limits.get(Limit::TreeNodes) as usize);
        let mut nodes: Vec<NodeData> = Vec::with_capacity(room);
        let (mut path, mut later) = (Vec::<Open>::new(), Vec::new());
        let (mut log_weight, mut local_weights) = (0.0, LocalWeights::default());
        let (mut waiting, mut next) = (Vec::new(), Some((self.root, at_root)));
        while let Some((mut site, mut carried)) = next.take() {
            let (node, start, end) =
                (nodes.len(), store.start_before(site.cell, site.end), site.end);
            // Only an empty node can be far larger than the chart.
            if start == end || node.is_multiple_of(NODES_BETWEEN_CHECKS) {
                let fewest = chart.fewest_nodes(site.cell);
                limits.check(Limit::TreeNodes, fewest.saturating_add(node + waiting.len()))?;
                limits.check_cancel()?;
            }
            match tables.meanings[store.production(site.cell)] {
                Meaning::Node(symbol, _) => {
                    let same_span = |parent: &&Open| {
                        tables.has_cycles && chart.span(parent.site) == chart.span(site)
                    };
                    let cell = site.cell;
                    let lowest = path.last().filter(same_span).map_or(cell, |p| p.lowest.min(cell));
                    path.push(Open { site, lowest, node, floor: waiting.len() });
                    later.clear();
                    while site.cell != CellId::NOTHING {
                        let point = ChoicePoint { site, path: &path, later: &later };
                        let Some((step, [left, right])) = choose(point, carried) else {
                            return Ok(None);
                        };
                        let [prefix, child] = chart.children(step, site.end);
                        if child.cell != CellId::NOTHING {
                            waiting.extend(next.replace((child, right)));
                        }
                        later.push(step);
                        (site, carried) = (prefix, left);
                    }
                    let rule = tables.rule(later[0].production);
                    nodes.push(NodeData { symbol, rule, start, end, after: 0 });
                    if is_weighted {
                        log_weight += chart.log_weight(cell, later[0]);
                        local_weights.note(node, chart.applied_rule(cell, later[0]));
                    }
                    if next.is_some() {
                        continue;
                    }
                }
                // The nonterminal above is itself the leaf.
                Meaning::Placeholder(_) if node > 0 => nodes[node - 1].rule = None,
                Meaning::Leaf(symbol) | Meaning::Placeholder(symbol) => {
                    nodes.push(NodeData {
                        symbol,
                        rule: None,
                        start,
                        end,
                        after: narrow(node + 1),
                    });
                }
                Meaning::Prefix => unreachable!("a right cell holds a symbol"),
            }
            if is_weighted && site.cell != CellId::NOTHING {
                log_weight += chart.scores.of_leaf(site.cell);
            }
            while let Some(done) = path.pop_if(|open| open.floor == waiting.len()) {
                nodes[done.node].after = narrow(nodes.len());
            }
            next = waiting.pop();
        }
        limits.check(Limit::TreeNodes, nodes.len())?;
        let (grammar, tokens) = (self.grammar().clone(), self.tokens().clone());
        Ok(Some(Tree::new(nodes, log_weight, local_weights, grammar, tokens, limits.clone())))
    }

    /// The same, for a `choose` that always has an answer.
    pub(crate) fn build_chosen<C>(
        &self,
        at_root: C,
        mut choose: impl FnMut(Site, C) -> Pick<C>,
    ) -> Result<Tree, Error> {
        let tree = self.build(at_root, |point, carried| Some(choose(point.site, carried)));
        Ok(tree?.expect("every choice was made"))
    }
}
