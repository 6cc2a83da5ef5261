//! The CYK table without positions: a *cell* is a label and a length.
//!
//! A cell's *total* is its length plus that of its label's shortest context, so it is the length
//! of the shortest sentence that can use it. No cell depends on one of a higher total.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::bounds::{Bounds, UNBOUNDED};
use super::pairs::{Pair, Pairs};
use crate::chart::Label;
use crate::util::graph::{Components, components};
use crate::util::index::{Lists, index_type};

index_type!(
    /// Labels that can each derive the other with nothing beside it, so that they have the same
    /// words. Within one length, a group depends only on lower ones.
    Group
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LengthCell {
    pub(super) label: Label,
    pub(super) length: usize,
}

/// Which cells there can be, and how they depend on each other.
#[derive(Debug)]
pub(super) struct Layout {
    pub(super) pairs: Pairs,
    pub(super) bounds: Bounds,
    same_length: Components,
    /// By group.
    members: Lists<Label>,
}

impl Layout {
    pub(super) fn new(pairs: Pairs, bounds: Bounds) -> Layout {
        let mut graph = Lists::default();
        for label in pairs.labels() {
            let sides = pairs.of(label).iter().flat_map(|s| [(s.head, s.tail), (s.tail, s.head)]);
            graph.push(
                sides.filter(|side| bounds.shortest[side.1].length == 0).map(|side| side.0.0),
            );
        }
        let same_length = components(&graph);
        let mut members = Lists::default();
        for group in same_length.members() {
            members.push(group.iter().copied().map(Label));
        }
        Layout { pairs, bounds, same_length, members }
    }

    pub(super) fn group(&self, label: Label) -> Group {
        Group(self.same_length.of[label])
    }

    pub(super) fn members(&self, group: Group) -> &[Label] {
        self.members.get(group.index())
    }

    /// Whether every node with this label can be its own descendant.
    pub(super) fn is_cyclic(&self, label: Label) -> bool {
        self.same_length.cyclic[label]
    }

    /// The cell of the same length that stands for the whole group.
    pub(super) fn leader(&self, cell: LengthCell) -> LengthCell {
        LengthCell { label: self.members(self.group(cell.label))[0], ..cell }
    }

    /// Each pair and split of a cell that the bounds allow, as the head's cell and the tail's.
    pub(super) fn splits(&self, cell: LengthCell) -> impl Iterator<Item = [LengthCell; 2]> {
        self.pairs.of(cell.label).iter().flat_map(move |&Pair { head, tail }| {
            let (heads, tails) = (self.bounds.lengths(head), self.bounds.lengths(tail));
            let first = cell.length.saturating_sub(*tails.end()).max(*heads.start());
            let last = cell.length.checked_sub(*tails.start()).map(|last| last.min(*heads.end()));
            (first..last.map_or(0, |last| last + 1)).map(move |length| {
                [
                    LengthCell { label: head, length },
                    LengthCell { label: tail, length: cell.length - length },
                ]
            })
        })
    }

    /// The totals that a label's cells have.
    fn totals(&self, label: Label) -> RangeInclusive<usize> {
        let (context, lengths) = (self.bounds.contexts[label].length, self.bounds.lengths(label));
        context.saturating_add(*lengths.start())..=context.saturating_add(*lengths.end())
    }

    /// The number of cells whose total is at most this.
    pub(super) fn cells_up_to(&self, total: usize) -> usize {
        let cells = |label: Label| {
            let totals = self.totals(label);
            total.min(*totals.end()).saturating_add(1).saturating_sub(*totals.start())
        };
        self.pairs.labels().map(cells).fold(0, usize::saturating_add)
    }
}

/// The order in which to fill a table: by rising total, and inner labels first.
#[derive(Debug)]
pub(super) struct FillOrder {
    /// The total to come.
    pub(super) total: usize,
    /// Leaders whose first total is to come, the earliest last.
    waiting: Vec<Label>,
    active: Vec<Label>,
}

impl FillOrder {
    pub(super) fn new(layout: &Layout) -> FillOrder {
        let leaders = (0..layout.members.len()).map(|group| layout.members(Group::new(group))[0]);
        let first = |&label: &Label| *layout.totals(label).start();
        let mut waiting: Vec<Label> = leaders.filter(|label| first(label) < UNBOUNDED).collect();
        waiting.sort_by_key(|label| Reverse(first(label)));
        FillOrder { total: waiting.last().map_or(UNBOUNDED, first), waiting, active: Vec::new() }
    }

    /// The leading cells of the next total, in order. After the longest sentence the total to come
    /// is unbounded.
    pub(super) fn advance(&mut self, layout: &Layout) -> Vec<LengthCell> {
        let (total, context) = (self.total, |label: Label| layout.bounds.contexts[label].length);
        while let Some(label) = self.waiting.pop_if(|label| layout.totals(*label).contains(&total))
        {
            self.active.push(label);
        }
        self.active.sort_by_key(|&label| (Reverse(context(label)), layout.group(label)));
        let cell = |&label: &Label| LengthCell { label, length: total - context(label) };
        let cells = self.active.iter().map(cell).collect();
        self.active.retain(|&label| *layout.totals(label).end() > total);
        self.total = if self.active.is_empty() { UNBOUNDED } else { total + 1 };
        cells
    }
}

/// A value for each cell, the default until one is set.
#[derive(Debug)]
pub(super) struct Table<T> {
    /// By label: its shortest length, and the values from there up.
    rows: Vec<(usize, Vec<T>)>,
}

impl<T: Copy + Default> Table<T> {
    pub(super) fn new(layout: &Layout) -> Table<T> {
        Table {
            rows: layout.bounds.shortest.iter().map(|tree| (tree.length, Vec::new())).collect(),
        }
    }

    pub(super) fn get(&self, cell: LengthCell) -> T {
        let (first, row) = &self.rows[cell.label];
        cell.length.checked_sub(*first).and_then(|at| row.get(at).copied()).unwrap_or_default()
    }

    pub(super) fn set(&mut self, cell: LengthCell, value: T) {
        let (first, row) = &mut self.rows[cell.label];
        let at = cell.length - *first;
        row.resize(row.len().max(at + 1), T::default());
        row[at] = value;
    }
}
