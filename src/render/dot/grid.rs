//! Where the cells, entries and tokens of the triangle lie, in points, with y upwards.

use std::ops::Range;

use kurbo::{Point, Rect, Size, Vec2};
use unicode_width::UnicodeWidthStr;

use super::escape;
use crate::chart::Cell;
use crate::input::Tokens;

const CHARACTER_WIDTH: f64 = 8.5;
const ENTRY_HEIGHT: f64 = 22.0;
/// Between two entries there is room for an arrow.
const SPACING: f64 = 12.0;
const PADDING: f64 = 30.0;

/// All cells have one size, which the fullest decides.
pub(super) struct Grid {
    entry: Size,
    per_row: usize,
    cell: Size,
}

fn width_of(text: &str) -> f64 {
    escape(text).width() as f64 * CHARACTER_WIDTH + 14.0
}

impl Grid {
    pub(super) fn new(tokens: &Tokens, cells: &[Cell<'_>]) -> Grid {
        let names = cells.iter().flat_map(Cell::symbols).map(|symbol| width_of(symbol.name()));
        let entry = Size::new(names.fold(ENTRY_HEIGHT, f64::max), ENTRY_HEIGHT);
        let most = cells.iter().map(|cell| cell.symbols().count()).fold(1, usize::max);
        // The entries make a block about three times as wide as it is high.
        let per_row = (3.0 * most as f64 * entry.height / entry.width).sqrt().round() as usize;
        let per_row = per_row.clamp(1, most);
        let block = per_row as f64 * (entry.width + SPACING) + PADDING;
        let width = tokens.iter().map(|token| width_of(token) + SPACING).fold(block, f64::max);
        let height = most.div_ceil(per_row) as f64 * (entry.height + SPACING) + PADDING;
        Grid { entry, per_row, cell: Size::new(width, height) }
    }

    pub(super) fn cell(&self, span: &Range<usize>) -> Rect {
        let x = (span.start + span.end) as f64 / 2.0 * self.cell.width;
        Rect::from_center_size((x, span.len() as f64 * self.cell.height), self.cell)
    }

    /// The entry at `index` of the `count` in a span's cell.
    pub(super) fn entry(&self, span: &Range<usize>, index: usize, count: usize) -> Rect {
        let (row, column) = (index / self.per_row, index % self.per_row);
        let in_row = self.per_row.min(count - row * self.per_row);
        let from_middle = |at: usize, of: usize| at as f64 - (of - 1) as f64 / 2.0;
        let shift = Vec2::new(
            from_middle(column, in_row) * (self.entry.width + SPACING),
            -from_middle(row, count.div_ceil(self.per_row)) * (self.entry.height + SPACING),
        );
        Rect::from_center_size(self.cell(span).center() + shift, self.entry)
    }

    pub(super) fn token(&self, position: usize) -> Rect {
        let above = self.cell(&(position..position + 1));
        let middle = Point::new(above.center().x, above.y0 - ENTRY_HEIGHT);
        Rect::from_center_size(middle, (self.cell.width - SPACING, ENTRY_HEIGHT))
    }
}
