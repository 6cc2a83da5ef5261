//! Walking one tree from the top down, with the choice of each back-pointer left to the caller.

use crate::chart::{CellId, Meaning, Pointer, Site};
use crate::error::Error;
use crate::forest::Forest;
use crate::grammar::symbol::Sym;
use crate::limits::Limit;

const NODES_BETWEEN_CHECKS: usize = 256;

/// A node or a leaf that a walk has come to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit {
    pub(crate) symbol: Sym,
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(super) cell: CellId,
}

/// What is done with a tree while it is walked. `()` does nothing.
pub(crate) trait Visitor {
    /// A node, with the back-pointer that completes its rule.
    fn enter(&mut self, _: Visit, _: Pointer) {}
    fn leave(&mut self) {}
    /// A leaf. A nonterminal that stands for itself is one too, and has such a back-pointer.
    fn leaf(&mut self, _: Visit, _: Option<Pointer>) {}
    /// Is called every few hundred nodes, and can end the walk.
    fn pause(&mut self) -> Result<(), Error> {
        Ok(())
    }
}

impl Visitor for () {}

/// A node whose descendants are being walked.
#[derive(Clone, Copy, Debug)]
pub(super) struct Open {
    pub(super) site: Site,
    /// If the grammar has cycles: the lowest cell among it and its ancestors of the same span.
    pub(super) lowest: CellId,
    /// The height of the stack of waiting nodes below its children.
    floor: u32,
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
    /// Walks the tree that `choose` picks, and returns whether that never gave up. It is asked about
    /// a node, then its prefixes from the longest down, then its children from left to right.
    pub(super) fn walk<C>(
        &self,
        visitor: &mut impl Visitor,
        at_root: C,
        mut choose: impl FnMut(ChoicePoint<'_>, C) -> Option<Pick<C>>,
    ) -> Result<bool, Error> {
        let (chart, tables, limits) = (&*self.chart, self.tables(), self.limits());
        let meaning_of = |site: Site| tables.meanings[chart.store.production(site.cell)];
        let (mut path, mut later, mut waiting) = (Vec::<Open>::new(), Vec::new(), Vec::new());
        let (mut site, mut carried, mut nodes) = (self.root, at_root, 0usize);
        let mut meaning = meaning_of(site);
        loop {
            let Site { cell, end } = site;
            let start = chart.store.start_before(cell, end);
            // Only an empty node can be far larger than the chart.
            if start == end || nodes.is_multiple_of(NODES_BETWEEN_CHECKS) {
                let fewest = chart.fewest_nodes(cell).saturating_add(nodes + waiting.len());
                limits.check(Limit::TreeNodes, fewest)?;
                limits.check_cancel()?;
                visitor.pause()?;
            }
            nodes += 1;
            match meaning {
                Meaning::Node(symbol, _) => {
                    let same_span = |parent: &&Open| {
                        tables.has_cycles && chart.span(parent.site) == chart.span(site)
                    };
                    let lowest = path.last().filter(same_span).map_or(cell, |p| p.lowest.min(cell));
                    path.push(Open { site, lowest, floor: waiting.len() as u32 });
                    later.clear();
                    let mut first_child = None;
                    while site.cell != CellId::NOTHING {
                        let point = ChoicePoint { site, path: &path, later: &later };
                        let Some((step, [left, right])) = choose(point, carried) else {
                            return Ok(false);
                        };
                        let [prefix, child] = chart.children(step, site.end);
                        if child.cell != CellId::NOTHING
                            && let Some(sibling) = first_child.replace((child, right))
                        {
                            waiting.push(sibling);
                        }
                        later.push(step);
                        (site, carried) = (prefix, left);
                    }
                    let visit = Visit { symbol, start, end, cell };
                    match first_child.map(|child| (meaning_of(child.0), child)) {
                        Some((Meaning::Placeholder(_), _)) => {
                            path.pop();
                            visitor.leaf(visit, Some(later[0]));
                        }
                        Some(child) => {
                            visitor.enter(visit, later[0]);
                            (meaning, (site, carried)) = child;
                            continue;
                        }
                        None => visitor.enter(visit, later[0]),
                    }
                }
                Meaning::Leaf(symbol) | Meaning::Placeholder(symbol) => {
                    visitor.leaf(Visit { symbol, start, end, cell }, None)
                }
                Meaning::Prefix => unreachable!("a right cell holds a symbol"),
            }
            while path.pop_if(|open| open.floor as usize == waiting.len()).is_some() {
                visitor.leave();
            }
            let Some(next) = waiting.pop() else { break };
            (meaning, (site, carried)) = (meaning_of(next.0), next);
        }
        limits.check(Limit::TreeNodes, nodes)?;
        Ok(true)
    }
}
