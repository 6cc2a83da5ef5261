//! Back-pointers in the user's terms: a whole rule with all its children, not a prefix and one more.

use std::ops::Range;

use super::filled::Filled;
use super::rounds::is_idle;
use super::store::{CellId, Pointer};
use crate::grammar::Sym;

/// A cell and the position at which it ends. A shared cell is used at many positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Site {
    pub(crate) cell: CellId,
    pub(crate) end: u32,
}

impl Filled {
    pub(crate) fn span(&self, site: Site) -> Range<usize> {
        self.store.start_before(site.cell, site.end) as usize..site.end as usize
    }

    /// The user's symbol in a cell; none if it holds a prefix.
    pub(crate) fn symbol(&self, cell: CellId) -> Option<Sym> {
        (cell != CellId::NOTHING).then(|| self.engine.tables.symbol(self.store.production(cell)))?
    }

    /// The steps of one alternative of a cell, each with its end: this back-pointer, and then the
    /// first one of each prefix.
    pub(crate) fn first_steps(
        &self,
        last: Pointer,
        end: u32,
    ) -> impl Iterator<Item = (Pointer, u32)> {
        std::iter::successors(Some((last, end)), |&(step, end)| {
            let [prefix, _] = self.children(step, end);
            (prefix.cell != CellId::NOTHING)
                .then(|| (self.store.first_pointer(prefix.cell), prefix.end))
        })
    }

    /// The left and the right child of a back-pointer of a cell that ends at `end`.
    #[inline]
    pub(crate) fn children(&self, pointer: Pointer, end: u32) -> [Site; 2] {
        let split = self.store.start_before(pointer.right, end);
        [Site { cell: pointer.left, end: split }, Site { cell: pointer.right, end }]
    }
}

/// The children that could lead back to `parent`: those of its span and its cycle.
pub(crate) fn on_cycle(
    chart: &Filled,
    parent: CellId,
    pointer: Pointer,
) -> impl Iterator<Item = CellId> {
    let is_empty = |cell: CellId| chart.store.is_empty(cell);
    [(pointer.left, pointer.right), (pointer.right, pointer.left)]
        .into_iter()
        .filter(move |&(_, sibling)| is_empty(sibling))
        .map(|(child, _)| child)
        .filter(move |&child| chart.is_cyclic(child) && chart.rank(child) == chart.rank(parent))
        .filter(move |&child| is_empty(child) == is_empty(parent))
}

/// Whether a back-pointer has such a child.
pub(crate) fn stays_on_cycle(chart: &Filled, parent: CellId, pointer: Pointer) -> bool {
    on_cycle(chart, parent, pointer).next().is_some()
}

/// Whether some steps of a node, the last one first, are listed even if they make an idle round. A
/// filter can leave only so many rounds, which then all count. Or it can leave nothing shorter, and
/// then they are those of the node's smallest tree.
pub(crate) fn is_excused(chart: &Filled, node: Site, later: &[Pointer], pointer: Pointer) -> bool {
    chart.rebuilt.as_ref().is_some_and(|rebuilt| {
        let smallest = chart.first_steps(chart.store.first_pointer(node.cell), node.end);
        let smallest = smallest.map(|(step, _)| step).take(later.len() + 1);
        !rebuilt.infinite[node.cell] || smallest.eq(later.iter().copied().chain([pointer]))
    })
}

/// Each way to choose the children of a nonterminal's cell.
#[derive(Clone, Debug)]
pub(crate) struct Branches<'c> {
    chart: &'c Filled,
    node: Site,
    /// The cursors of the node's own back-pointers end before this.
    last_steps_end: u32,
    /// The steps chosen so far, the rule's last one first.
    steps: Vec<Pointer>,
    /// For each step and perhaps one more: its cell, and the cursor at which to go on.
    cursors: Vec<(Site, u32)>,
}

impl<'c> Branches<'c> {
    pub(crate) fn new(chart: &'c Filled, node: Site) -> Self {
        Branches::ending_in(chart, node, 0..u32::MAX)
    }

    /// Only those whose last step is one of these of the node's back-pointers.
    pub(crate) fn ending_in(chart: &'c Filled, node: Site, cursors: Range<u32>) -> Self {
        let (last_steps_end, cursors) = (cursors.end, vec![(node, cursors.start)]);
        Branches { chart, node, last_steps_end, steps: Vec::new(), cursors }
    }

    /// Moves to the next one whose steps all `fit`, and gives its last step. Each is asked about
    /// with its end.
    pub(crate) fn advance(&mut self, fits: impl Fn(Pointer, u32) -> bool) -> Option<Pointer> {
        let chart = self.chart;
        loop {
            self.steps.truncate(self.cursors.len().checked_sub(1)?);
            let (site, cursor) = self.cursors.pop()?;
            let end = if self.steps.is_empty() { self.last_steps_end } else { u32::MAX };
            let is_listed = |step: Pointer| {
                !is_idle(chart, step, &self.steps)
                    || is_excused(chart, self.node, &self.steps, step)
            };
            let found = (chart.store.pointers(site.cell, cursor).take_while(|&(at, _)| at < end))
                .find(|&(_, step)| fits(step, site.end) && is_listed(step));
            let Some((cursor, step)) = found else { continue };
            self.cursors.push((site, cursor + 1));
            self.steps.push(step);
            if step.left == CellId::NOTHING {
                return Some(self.steps[0]);
            }
            self.cursors.push((chart.children(step, site.end)[0], 0));
        }
    }

    /// The steps of the present one from left to right, each with the cell that it makes.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (Pointer, Site)> {
        self.steps.iter().zip(&self.cursors).map(|(&step, &(site, _))| (step, site)).rev()
    }

    /// The children of the present one.
    pub(crate) fn children(&self) -> impl Iterator<Item = Site> {
        let children = self.steps().map(|(step, made)| Site { cell: step.right, end: made.end });
        children.filter(|child| child.cell != CellId::NOTHING)
    }
}
