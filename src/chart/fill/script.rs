//! What the recurrence did in one column, written down so that it can be done again at another.
//!
//! A script names nothing by its position or its id. A start is "that of the column two below the
//! top of the stack". A child is a shared cell, "the cell made just before", or "the last cell of
//! the column one below the top".

use std::num::NonZeroU16;

use super::waiting::{ColumnIndex, Waiting};
use crate::chart::store::{CellId, Pointer, Production, Store, Template};
use crate::util::index::narrow;
use crate::util::interner::Interner;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Child {
    Shared(CellId),
    /// So many cells before its parent, or after it in wrapping arithmetic.
    Before(u32),
    /// So many cells before the end of the column at this depth.
    Waiting {
        depth: u32,
        back: u32,
    },
}

impl Child {
    #[inline(always)]
    fn cell(self, parent: CellId, stack: &[ColumnIndex]) -> CellId {
        match self {
            Child::Shared(cell) => cell,
            Child::Before(back) => CellId(parent.0.wrapping_sub(back)),
            Child::Waiting { depth, back } => CellId(at_depth(stack, depth).end_cell - back),
        }
    }
}

/// The column with so many above it.
#[inline(always)]
pub(super) fn at_depth(stack: &[ColumnIndex], depth: u32) -> &ColumnIndex {
    &stack[stack.len().wrapping_add(!(depth as usize))]
}

/// One back-pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Line {
    /// For a first back-pointer, the depth at which its cell starts. For an extra, which of the new
    /// cells has it.
    place: u32,
    /// All of it but a left cell that waits, ready to be stored, if that fits.
    template: Option<Template>,
    left: Child,
    right: Child,
    production: Production,
}

impl Line {
    #[inline(never)]
    fn pointer(&self, cell: CellId, stack: &[ColumnIndex]) -> Pointer {
        let [left, right] = [self.left, self.right].map(|child| child.cell(cell, stack));
        Pointer { production: self.production, left, right }
    }
}

/// It is small, so that many stay in the processor's cache.
#[derive(Clone, Copy, Debug)]
pub(super) struct Script {
    /// The number of its list of lines. That has one for each cell, and then one for each extra.
    pub(super) lines: u16,
    pub(super) cells: u8,
    /// How many columns it pops, and the shape of the one that it then pushes.
    pub(super) popped: u8,
    pub(super) shape: u16,
    /// The steps that the recurrence counted.
    pub(super) steps: NonZeroU16,
}

/// The lines of all scripts. Many situations have the same ones.
#[derive(Debug, Default)]
pub(super) struct Lines(Interner<Line>);

impl Lines {
    /// Writes down the cells of the column at `end`, before its prefixes wait, and returns the
    /// number of those lines.
    pub(super) fn write(&mut self, store: &Store, waiting: &Waiting, end: u32) -> u32 {
        let new = store.column(end);
        let line = |place: usize, cell: CellId, pointer: Pointer| {
            let child = |child: CellId| match child.0 >= new.start {
                true => Child::Before(cell.0.wrapping_sub(child.0)),
                false if store.is_shared(child) => Child::Shared(child),
                false => {
                    let split = store.start_before(pointer.right, end);
                    let (depth, back) = (waiting.depth(split), store.column(split).end - child.0);
                    Child::Waiting { depth: narrow(depth), back }
                }
            };
            let (left, right) = (child(pointer.left), child(pointer.right));
            let waits = matches!(left, Child::Waiting { .. });
            let known =
                Pointer { left: if waits { CellId::NOTHING } else { pointer.left }, ..pointer };
            let template = store.template(cell, known);
            Line { place: narrow(place), template, left, right, production: pointer.production }
        };
        let cells = || new.clone().map(CellId);
        let first = |cell| line(waiting.depth(store.start(cell)), cell, store.first_pointer(cell));
        let mut lines = Vec::from_iter(cells().map(first));
        for (place, cell) in cells().enumerate() {
            lines.extend(store.parts(cell).1.iter().map(|&extra| line(place, cell, extra)));
        }
        self.0.intern(&lines).0
    }

    /// Makes the cells of the next column. `extras` is room to work in.
    #[inline(always)]
    pub(super) fn play<const RECORD: bool>(
        &self,
        script: Script,
        stack: &[ColumnIndex],
        store: &mut Store,
        extras: &mut Vec<(CellId, Pointer)>,
    ) {
        let (cells, further) = self.0.get(script.lines.into()).split_at(script.cells.into());
        for line in cells {
            let start = at_depth(stack, line.place).position;
            let is_stored = match (line.template, line.left) {
                (Some(template), Child::Waiting { .. }) => {
                    store.push_with_left(start, template, line.left.cell(store.next_id(), stack))
                }
                (Some(template), _) => store.push_template(start, template),
                (None, _) => false,
            };
            if !is_stored {
                store.push::<RECORD>(start, line.pointer(store.next_id(), stack));
            }
        }
        if !further.is_empty() {
            play_extras(further, script.cells, stack, store, extras);
        }
        store.columns.push(store.next_id().0);
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

/// Gives further back-pointers to the last so many cells.
#[inline(never)]
fn play_extras(
    lines: &[Line],
    cells: u8,
    stack: &[ColumnIndex],
    store: &mut Store,
    extras: &mut Vec<(CellId, Pointer)>,
) {
    let first = store.next_id().0 - u32::from(cells);
    for line in lines {
        let cell = CellId(first + line.place);
        extras.push((cell, line.pointer(cell, stack)));
    }
    store.file_extras(extras);
}
