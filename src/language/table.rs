//! The CYK table without positions: a *cell* is a vertex and a length.
//!
//! A cell's *total* is its length plus that of its vertex's shortest context, so it is the length
//! of the shortest sentence that can use it. No cell depends on one of a higher total.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::bounds::{Bounds, UNBOUNDED};
use super::outline::{Outline, Role};
use crate::grammar::{Link, Sym, Vertex};
use crate::util::{Components, Lists, components};
use crate::{Limits, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LengthCell {
    pub(super) vertex: Vertex,
    pub(super) length: usize,
}

/// Which cells there can be, and how they depend on each other.
#[derive(Debug)]
pub(super) struct Layout {
    pub(super) outline: Outline,
    pub(super) bounds: Bounds,
    same_length: Components,
    /// By group.
    members: Lists<Vertex>,
}

impl Layout {
    /// `lengths` is `None` for a terminal with no text.
    pub(super) fn new(
        mut outline: Outline,
        lengths: impl Fn(Sym) -> Option<RangeInclusive<usize>>,
        limits: &Limits,
    ) -> Result<Layout> {
        let measures = outline.measures(lengths);
        let bounds = Bounds::new(&mut outline.network, outline.start, &measures, limits)?;
        let can_vanish = |vertex: Vertex| bounds.shortest[vertex].length == 0;
        let graph = outline.network.graph(|Link { child, target }| {
            [can_vanish(target).then_some(child), can_vanish(child).then_some(target)]
        });
        let same_length = components(&graph);
        let mut members = Lists::default();
        for group in same_length.members() {
            members.push(group.iter().copied().map(Vertex));
        }
        Ok(Layout { outline, bounds, same_length, members })
    }

    /// A *group* is vertices that can each derive the other with nothing beside it, so that they have
    /// the same words. Within one length, a group depends only on lower ones.
    pub(super) fn group(&self, vertex: Vertex) -> u32 {
        self.same_length.of[vertex]
    }

    /// The vertices of this one's group.
    pub(super) fn members(&self, vertex: Vertex) -> &[Vertex] {
        self.members.get(self.group(vertex) as usize)
    }

    /// Whether this vertex can derive itself with nothing beside it.
    pub(super) fn is_cyclic(&self, vertex: Vertex) -> bool {
        self.same_length.cyclic[vertex]
    }

    /// The cell of the same length that stands for the whole group.
    pub(super) fn leader(&self, cell: LengthCell) -> LengthCell {
        LengthCell { vertex: self.members(cell.vertex)[0], ..cell }
    }

    /// Each link and split of a cell that the bounds allow, as the child's cell and the target's.
    pub(super) fn splits(&self, cell: LengthCell) -> impl Iterator<Item = [LengthCell; 2]> {
        self.outline.network.links(cell.vertex).iter().flat_map(move |link| {
            let heads = self.bounds.lengths(link.child);
            let tails = self.bounds.lengths(link.target);
            let first = cell.length.saturating_sub(*tails.end()).max(*heads.start());
            let last = cell.length.checked_sub(*tails.start()).map(|last| last.min(*heads.end()));
            (first..last.map_or(0, |last| last + 1)).map(move |length| {
                let head = LengthCell { vertex: link.child, length };
                let tail = LengthCell { vertex: link.target, length: cell.length - length };
                [head, tail]
            })
        })
    }

    /// The terminals of the shortest words of some vertices.
    pub(super) fn shortest_terminals(
        &self,
        vertices: impl IntoIterator<Item = Vertex>,
    ) -> Vec<Sym> {
        let mut todo = Vec::from_iter(vertices);
        todo.reverse();
        let mut terminals = Vec::new();
        while let Some(vertex) = todo.pop() {
            let smallest = self.bounds.shortest[vertex];
            if let Role::Terminal(terminal) = self.outline.roles[vertex] {
                terminals.push(terminal);
            } else if let Some(link) = smallest.link.filter(|_| smallest.length > 0) {
                todo.extend([link.target, link.child]);
            }
        }
        terminals
    }

    /// The totals that a vertex's cells have.
    fn totals(&self, vertex: Vertex) -> RangeInclusive<usize> {
        let (context, lengths) = (self.bounds.contexts[vertex].length, self.bounds.lengths(vertex));
        context.saturating_add(*lengths.start())..=context.saturating_add(*lengths.end())
    }

    /// The number of cells whose total is at most this.
    pub(super) fn cells_up_to(&self, total: usize) -> usize {
        let cells = |vertex: Vertex| {
            let totals = self.totals(vertex);
            total.min(*totals.end()).saturating_add(1).saturating_sub(*totals.start())
        };
        self.outline.network.vertices().map(cells).fold(0, usize::saturating_add)
    }
}

/// The order in which to fill a table: by rising total, and inner vertices first.
#[derive(Debug)]
pub(super) struct FillOrder {
    /// The total to come.
    pub(super) total: usize,
    /// Leaders whose first total is to come, the earliest last.
    waiting: Vec<Vertex>,
    active: Vec<Vertex>,
}

impl FillOrder {
    pub(super) fn new(layout: &Layout) -> FillOrder {
        let leaders = layout.members.iter().map(|members| members[0]);
        let first = |&vertex: &Vertex| *layout.totals(vertex).start();
        let mut waiting: Vec<Vertex> = leaders.filter(|vertex| first(vertex) < UNBOUNDED).collect();
        waiting.sort_by_key(|vertex| Reverse(first(vertex)));
        FillOrder { total: waiting.last().map_or(UNBOUNDED, first), waiting, active: Vec::new() }
    }

    /// The leading cells of the next total, in order. After the longest sentence the total to come
    /// is unbounded.
    pub(super) fn advance(&mut self, layout: &Layout) -> Vec<LengthCell> {
        let (total, context) = (self.total, |vertex: Vertex| layout.bounds.contexts[vertex].length);
        while let Some(vertex) =
            self.waiting.pop_if(|vertex| layout.totals(*vertex).contains(&total))
        {
            self.active.push(vertex);
        }
        self.active.sort_by_key(|&vertex| (Reverse(context(vertex)), layout.group(vertex)));
        let cell = |&vertex: &Vertex| LengthCell { vertex, length: total - context(vertex) };
        let cells = self.active.iter().map(cell).collect();
        self.active.retain(|&vertex| *layout.totals(vertex).end() > total);
        self.total = if self.active.is_empty() { UNBOUNDED } else { total + 1 };
        cells
    }
}

/// A value for each cell, the default until one is set.
#[derive(Debug)]
pub(super) struct Table<T> {
    /// By vertex: its shortest length, and the values from there up.
    rows: Vec<(usize, Vec<T>)>,
}

impl<T: Copy + Default> Table<T> {
    pub(super) fn new(layout: &Layout) -> Table<T> {
        Table {
            rows: layout.bounds.shortest.iter().map(|tree| (tree.length, Vec::new())).collect(),
        }
    }

    pub(super) fn get(&self, cell: LengthCell) -> T {
        let (first, row) = &self.rows[cell.vertex];
        cell.length.checked_sub(*first).and_then(|at| row.get(at).copied()).unwrap_or_default()
    }

    pub(super) fn set(&mut self, cell: LengthCell, value: T) {
        let (first, row) = &mut self.rows[cell.vertex];
        let at = cell.length - *first;
        row.resize(row.len().max(at + 1), T::default());
        row[at] = value;
    }
}
