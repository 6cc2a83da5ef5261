//! Walking one tree from the top down, with the choice of each back-pointer left to the caller.

use crate::chart::{CellId, Meaning, Pointer, Site};
use crate::forest::Forest;
use crate::grammar::Sym;
use crate::{Limit, Result};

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
    /// So many nodes end here.
    fn leave(&mut self, _: u32) {}
    /// A leaf. A nonterminal that stands for itself is one too, and has such a back-pointer.
    fn leaf(&mut self, _: Visit, _: Option<Pointer>) {}
    /// Is called every few hundred nodes with the bytes that the walk holds, and can end it.
    fn pause(&mut self, _: usize) -> Result<()> {
        Ok(())
    }
}

impl Visitor for () {}

/// A node whose descendants are being walked.
#[derive(Clone, Copy, Debug)]
pub(super) struct Open {
    pub(super) site: Site,
    /// The lowest cell among it and its ancestors of the same span.
    pub(super) lowest: CellId,
}

/// A child that has yet to be walked.
struct Waiting<C> {
    cell: CellId,
    start: u32,
    end: u32,
    /// How many of its ancestors end with it.
    closes: u32,
    carried: C,
}

/// Where in a tree a back-pointer is chosen. The two lists are empty unless the grammar has cycles.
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
    ) -> Result<bool> {
        let (chart, tables, limits) = (&*self.chart, self.tables(), self.limits());
        let (store, meanings, has_cycles) = (&chart.store, &tables.meanings[..], tables.has_cycles);
        let (mut path, mut later, mut waiting) = (Vec::<Open>::new(), Vec::new(), Vec::new());
        let (Site { cell, end }, mut nodes) = (self.root, 0usize);
        let start = store.start_before(cell, end);
        let mut next = Waiting { cell, start, end, closes: 0, carried: at_root };
        loop {
            let Waiting { cell, start, end, mut closes, mut carried } = next;
            // Only an empty node can be far larger than the chart.
            if start == end || nodes.is_multiple_of(NODES_BETWEEN_CHECKS) {
                let fewest = chart.fewest_nodes(cell).saturating_add(nodes + waiting.len());
                limits.check(Limit::TreeNodes, fewest)?;
                limits.check_cancel()?;
                visitor.pause(size_of_val(&waiting[..]) + size_of_val(&path[..]))?;
            }
            nodes += 1;
            match meanings[store.production(cell)] {
                Meaning::Node(symbol, _) => {
                    let (mut site, visit) =
                        (Site { cell, end }, Visit { symbol, start, end, cell });
                    if has_cycles {
                        let parent =
                            path.last().filter(|it| chart.span(it.site) == chart.span(site));
                        path.push(Open {
                            site,
                            lowest: parent.map_or(cell, |it| it.lowest.min(cell)),
                        });
                        later.clear();
                    }
                    let (mut last, mut closed_by_child) = (None, closes + 1);
                    let first_child = loop {
                        let point = ChoicePoint { site, path: &path, later: &later };
                        let Some((step, [left, right])) = choose(point, carried) else {
                            return Ok(false);
                        };
                        last.get_or_insert(step);
                        let is_first = step.left == CellId::NOTHING;
                        let split =
                            if is_first { start } else { store.start_before(step.right, site.end) };
                        let closes = std::mem::take(&mut closed_by_child);
                        let child = Waiting {
                            cell: step.right,
                            start: split,
                            end: site.end,
                            closes,
                            carried: right,
                        };
                        if is_first {
                            break child;
                        }
                        waiting.push(child);
                        later.extend(has_cycles.then_some(step));
                        (site, carried) = (Site { cell: step.left, end: split }, left);
                    };
                    let last = last.expect("a step has been chosen");
                    if tables.has_placeholders && chart.is_placeholder(first_child.cell) {
                        path.pop();
                        visitor.leaf(visit, Some(last));
                    } else {
                        visitor.enter(visit, last);
                        // That of an empty rule is `NOTHING`.
                        if first_child.cell != CellId::NOTHING {
                            next = first_child;
                            continue;
                        }
                        closes += 1;
                    }
                }
                Meaning::Leaf(symbol) | Meaning::Placeholder(symbol) => {
                    visitor.leaf(Visit { symbol, start, end, cell }, None)
                }
                Meaning::Prefix => unreachable!("a right cell holds a symbol"),
            }
            visitor.leave(closes);
            path.truncate(path.len().saturating_sub(closes as usize));
            let Some(sibling) = waiting.pop() else { break };
            next = sibling;
        }
        limits.check(Limit::TreeNodes, nodes)?;
        Ok(true)
    }
}
