//! Building one tree from the top down, with the choice of each back-pointer left to the caller.

use crate::chart::{CellId, Pointer, Site};
use crate::error::Error;
use crate::forest::Forest;
use crate::grammar::symbol::Kind;
use crate::limits::Limit;
use crate::tree::{LocalWeights, NodeData, Tree};
use crate::util::index::narrow;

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
        // Each token has a leaf, most often under a node of its own.
        let room = (2 * chart.span(self.root).len()).min(limits.get(Limit::TreeNodes) as usize);
        let mut nodes: Vec<NodeData> = Vec::with_capacity(room);
        let (mut path, mut later) = (Vec::<Open>::new(), Vec::new());
        let (mut log_weight, mut local_weights) = (0.0, LocalWeights::default());
        let mut waiting = vec![(self.root, at_root)];
        while let Some((mut site, mut carried)) = waiting.pop() {
            let fewest = chart.fewest_nodes(site.cell);
            limits.check(Limit::TreeNodes, fewest.saturating_add(nodes.len() + waiting.len()))?;
            limits.check_cancel()?;
            let symbol = chart.symbol(site.cell).expect("a right cell holds a symbol");
            let start = chart.store.start_before(site.cell, site.end);
            let node = nodes.len();
            let leaf =
                NodeData { symbol, rule: None, start, end: site.end, after: narrow(node + 1) };
            match tables.grammar.symbol_data(symbol).kind {
                Kind::Nonterminal => {
                    let same_span = |parent: &&Open| {
                        tables.has_cycles && chart.span(parent.site) == chart.span(site)
                    };
                    let lowest = path
                        .last()
                        .filter(same_span)
                        .map_or(site.cell, |p| p.lowest.min(site.cell));
                    path.push(Open { site, lowest, node, floor: waiting.len() });
                    nodes.push(leaf);
                    later.clear();
                    while site.cell != CellId::NOTHING {
                        let point = ChoicePoint { site, path: &path, later: &later };
                        let Some((step, [left, right])) = choose(point, carried) else {
                            return Ok(None);
                        };
                        let [prefix, child] = chart.children(step, site.end);
                        if child.cell != CellId::NOTHING {
                            waiting.push((child, right));
                        }
                        later.push(step);
                        (site, carried) = (prefix, left);
                    }
                    nodes[node].rule = tables.rule(later[0].production);
                    if chart.is_weighted() {
                        let cell = path[path.len() - 1].site.cell;
                        log_weight += chart.log_weight(cell, later[0]);
                        local_weights.note(node, chart.applied_rule(cell, later[0]));
                    }
                }
                ref terminal => {
                    log_weight += chart.scores.of_leaf(site.cell);
                    match terminal {
                        // The nonterminal above is itself the leaf.
                        Kind::Placeholder(_) if node > 0 => nodes[node - 1].rule = None,
                        _ => nodes.push(leaf),
                    }
                }
            }
            while let Some(done) = path.pop_if(|open| open.floor == waiting.len()) {
                nodes[done.node].after = narrow(nodes.len());
            }
        }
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
