//! Keeping listed trees off cycles, without walking into dead ends.

use rustc_hash::FxHashSet;

use super::walk::ChoicePoint;
use crate::chart::{CellId, Filled, Pointer, Site, is_excused, is_idle, on_cycle};

/// Whether a tree can go on with `pointer` and still have no node that is its own descendant.
#[inline(always)]
pub(super) fn is_allowed(chart: &Filled, point: ChoicePoint<'_>, pointer: Pointer) -> bool {
    !chart.engine.tables.has_cycles || avoids_cycles(chart, point, pointer)
}

fn avoids_cycles(chart: &Filled, point: ChoicePoint<'_>, pointer: Pointer) -> bool {
    let node = point.path[point.path.len() - 1].site;
    (!is_idle(chart, pointer, point.later) || is_excused(chart, node, point.later, pointer))
        && on_cycle(chart, point.site.cell, pointer).all(|child| avoids_path(chart, point, child))
}

/// Whether a node that has just been reached is a copy of one above it. Copies have different
/// cells, so [`is_allowed`] lets them pass.
#[inline(always)]
pub(super) fn repeats_copy(chart: &Filled, point: ChoicePoint<'_>) -> bool {
    let Some(rebuilt) = chart.rebuilt.as_ref().filter(|rebuilt| rebuilt.has_copies) else {
        return false;
    };
    let is_infinite = point.path.first().is_some_and(|root| rebuilt.infinite[root.site.cell]);
    let above = point.path.iter().rev().skip(1).map(|open| open.site);
    let mut same_span = above.take_while(|&site| chart.span(site) == chart.span(point.site));
    let is_copy = |site: Site| chart.symbol(site.cell) == chart.symbol(point.site.cell);
    is_infinite && point.later.is_empty() && same_span.any(is_copy)
}

/// Whether `cell`, a child with its parent's whole span, has a tree that uses none of the nodes
/// above it.
fn avoids_path(chart: &Filled, point: ChoicePoint<'_>, cell: CellId) -> bool {
    let span = chart.span(point.site);
    let same_span = point.path.iter().rev().take_while(|open| chart.span(open.site) == span);
    // A first back-pointer always leads to lower ids. So a cell below all its ancestors has a tree
    // that misses them.
    let Some(lowest) = same_span.clone().next().map(|open| open.lowest) else { return true };
    if cell < lowest {
        return true;
    }
    let mut seen: FxHashSet<CellId> = same_span.map(|open| open.site.cell).collect();
    let mut unsettled = Vec::from_iter(seen.insert(cell).then_some(cell));
    let mut visited = 0;
    while let Some(&parent) = unsettled.get(visited) {
        visited += 1;
        chart.store.for_each_pointer(parent, |pointer| {
            let children = on_cycle(chart, parent, pointer);
            unsettled.extend(children.filter(|&child| child >= lowest && seen.insert(child)));
        });
    }
    // The least fixed point: a cell has such a tree if the children of some back-pointer do.
    let mut settled = FxHashSet::default();
    unsettled.reverse();
    loop {
        let before = unsettled.len();
        unsettled.retain(|&parent| {
            let is_clear = |child: CellId| child < lowest || settled.contains(&child);
            let mut pointers = chart.store.pointers(parent, 0);
            !(pointers.any(|(_, p)| on_cycle(chart, parent, p).all(is_clear))
                && settled.insert(parent))
        });
        if settled.contains(&cell) || unsettled.len() == before {
            return settled.contains(&cell);
        }
    }
}
