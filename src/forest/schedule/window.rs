//! The part of a chart that one forest can use, so that a short match in a long text stays cheap.

use std::ops::{Index, IndexMut, Range};

use crate::chart::{CellId, Store};
use crate::util::narrow;

/// Gives small numbers to the cells that a forest can use. All shared leaves are 0. The empty cells
/// come next, and then the cells of the columns that the forest spans.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    first_empty: u32,
    end_of_empties: u32,
    skipped: u32,
    pub(crate) len: usize,
}

impl Window {
    pub(crate) fn new(store: &Store, span: &Range<u32>) -> Window {
        let empties = store.column(0);
        let before = store.column(span.start).end;
        let skipped = before - (1 + narrow(empties.len()));
        let len = (store.column(span.end).end - skipped) as usize;
        Window { first_empty: empties.start, end_of_empties: empties.end, skipped, len }
    }

    #[inline(always)]
    pub(crate) fn index(self, cell: CellId) -> usize {
        let skipped =
            if cell.0 < self.end_of_empties { self.first_empty - 1 } else { self.skipped };
        cell.0.saturating_sub(skipped) as usize
    }
}

/// A value for each cell of a window. `NOTHING` and the shared leaves have the same one.
#[derive(Clone, Debug)]
pub(crate) struct Values<T> {
    window: Window,
    values: Vec<T>,
}

impl<T: Clone> Values<T> {
    pub(crate) fn new(window: Window, value: T) -> Values<T> {
        Values { window, values: vec![value; window.len] }
    }

    /// One value for each of the same cells.
    pub(crate) fn filled_with(&self, value: T) -> Values<T> {
        Values::new(self.window, value)
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.values[..])
    }

    /// The same as indexing, for a loop over cells that are not empty, such as those of bundles.
    #[inline(always)]
    pub(crate) fn reader<'v>(&'v self) -> impl Fn(CellId) -> &'v T {
        let (skipped, values) = (self.window.skipped, &self.values[..]);
        move |cell| &values[cell.0.saturating_sub(skipped) as usize]
    }

    /// Whether indexing has any answer for a cell.
    pub(crate) fn has(&self, cell: CellId) -> bool {
        self.window.index(cell) < self.window.len
    }
}

impl<T> Index<CellId> for Values<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, cell: CellId) -> &T {
        &self.values[self.window.index(cell)]
    }
}

impl<T> IndexMut<CellId> for Values<T> {
    #[inline(always)]
    fn index_mut(&mut self, cell: CellId) -> &mut T {
        &mut self.values[self.window.index(cell)]
    }
}
