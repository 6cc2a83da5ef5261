//! What the recurrence did in one column, written down so that it can be done again at another.
//!
//! A script names nothing by its position or its id. A start is "that of the column two below the
//! top of the stack". A child is a shared cell, "the cell made just before", or "the last cell of
//! the column one below the top".
//!
//! It leaves out the cells that led nowhere.

use crate::chart::fill::waiting::{ColumnIndex, Record, Waiting};
use crate::chart::store::{CellId, Pointer, Production, Store, Template};
use crate::util::{Interner, narrow};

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
pub(crate) fn at_depth(stack: &[ColumnIndex], depth: u32) -> &ColumnIndex {
    &stack[stack.len().wrapping_add(!(depth as usize))]
}

/// One back-pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Line {
    /// Which of the new cells has it, and the depth at which that starts.
    cell: u32,
    depth: u32,
    /// As much of it as is the same every time, ready to be stored.
    template: Template,
    rest: Rest,
    left: Child,
    right: Child,
    production: Production,
}

/// What is left to do for a line once its cell has been stored with the template.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Rest {
    Nothing,
    AddLeft,
    /// Its children do not fit in a template.
    AddBoth,
    FileExtra,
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
pub(crate) struct Script {
    /// The number of its list of lines. That has one for each cell, and then again those that
    /// leave something to do, and the extras.
    pub(crate) lines: u16,
    pub(crate) cells: u8,
    /// How many columns it pops, and the shape of the one that it then pushes.
    pub(crate) popped: u8,
    pub(crate) shape: u16,
}

/// The cells of the last column that a parse can use, in order: the prefixes that wait there, and
/// the cells below those. A recogniser is left with just the prefixes.
pub(crate) fn useful_cells(store: &Store, waiting: &Waiting) -> Vec<CellId> {
    let first = store.column(store.last_column()).start;
    let mut useful = Vec::new();
    let mut todo =
        Vec::from_iter(waiting.records(waiting.last).iter().filter_map(Record::lone_prefix));
    while let Some(cell) = todo.pop() {
        if cell.0 >= first
            && let Err(place) = useful.binary_search(&cell)
        {
            useful.insert(place, cell);
            store.for_each_pointer(cell, |pointer| todo.extend([pointer.left, pointer.right]));
        }
    }
    useful
}

/// The lines of all scripts. Many situations have the same ones.
#[derive(Debug, Default)]
pub(crate) struct Lines(Interner<Line>);

impl Lines {
    /// Writes down the `useful` cells of the last column, and returns the number of those lines.
    pub(crate) fn write(&mut self, store: &Store, waiting: &Waiting, useful: &[CellId]) -> u32 {
        let end = store.last_column();
        let first = store.column(end).start;
        // The id that a cell has when the script is played here.
        let moved = |cell: CellId| {
            useful.binary_search(&cell).map_or(cell, |at| CellId(first + narrow(at)))
        };
        let line = |cell: CellId, pointer: Pointer| {
            let child = |child: CellId| match child.0 >= first {
                true => Child::Before(moved(cell).0.wrapping_sub(moved(child).0)),
                false if store.is_shared(child) => Child::Shared(child),
                false => {
                    let split = store.start_before(pointer.right, end);
                    let depth = narrow(waiting.depth(split));
                    Child::Waiting { depth, back: store.column(split).end - child.0 }
                }
            };
            let production = pointer.production;
            let left = child(pointer.left);
            let right = child(pointer.right);
            let waits = matches!(left, Child::Waiting { .. });
            let known_left = if waits { CellId::NOTHING } else { moved(pointer.left) };
            let known = Pointer { production, left: known_left, right: moved(pointer.right) };
            let (template, rest) = match store.template(moved(cell), known) {
                Some(template) => (template, if waits { Rest::AddLeft } else { Rest::Nothing }),
                None => (Template::childless(production), Rest::AddBoth),
            };
            let depth = narrow(waiting.depth(store.start(cell)));
            Line { cell: moved(cell).0 - first, depth, template, rest, left, right, production }
        };
        let cells = || useful.iter().copied();
        let mut lines = Vec::from_iter(cells().map(|cell| line(cell, store.first_pointer(cell))));
        lines.extend(Vec::from_iter(lines.iter().copied().filter(|it| it.rest != Rest::Nothing)));
        for cell in cells() {
            let extras = store.parts(cell).1.iter();
            lines.extend(extras.map(|&extra| Line { rest: Rest::FileExtra, ..line(cell, extra) }));
        }
        self.0.intern(&lines).0
    }

    /// Makes the cells of the next column. `extras` is room to work in.
    #[inline(always)]
    pub(crate) fn play(
        &self,
        script: Script,
        stack: &[ColumnIndex],
        store: &mut Store,
        extras: &mut Vec<(CellId, Pointer)>,
    ) {
        let (cells, rests) = self.0.get(script.lines.into()).split_at(script.cells.into());
        let first = store.next_id();
        store.push_column(
            cells.iter().map(|line| (at_depth(stack, line.depth).position, line.template)),
        );
        for line in rests {
            let cell = CellId(first.0 + line.cell);
            match (line.rest, line.left) {
                (Rest::AddLeft, Child::Waiting { .. })
                    if store.add_left(cell, line.template, line.left.cell(cell, stack)) => {}
                (Rest::FileExtra, _) => extras.push((cell, line.pointer(cell, stack))),
                _ => store.set_first_pointer(cell, line.pointer(cell, stack)),
            }
        }
        if !extras.is_empty() {
            store.file_extras(extras);
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.bytes()
    }
}
