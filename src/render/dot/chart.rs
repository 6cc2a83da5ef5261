//! The picture of the triangle. Everything in it has a fixed place, in inches.

use std::ops::Range;

use dot_writer::Scope;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::{FAINT, HIGHLIGHT, INK, LEAF_FILL, alternative_look, edge, escape, graph, node, set};
use crate::chart::{BackPointer, Cell, Chart};
use crate::error::Error;
use crate::grammar::Symbol;
use crate::limits::Limit;

const CHARACTER_WIDTH: f64 = 0.11;
const ENTRY_HEIGHT: f64 = 0.3;
const SPACING: f64 = 0.14;
const PADDING: f64 = 0.42;

/// A symbol in a cell.
type Entry<'c> = (Symbol<'c>, Range<usize>);

/// The size of every cell, and how its entries are laid out.
struct Grid {
    entry_width: f64,
    per_row: usize,
    width: f64,
    height: f64,
}

impl Grid {
    fn new(chart: &Chart, cells: &[Cell<'_>]) -> Grid {
        let inches = |text: &str| escape(text).width() as f64 * CHARACTER_WIDTH + 0.2;
        let names = cells.iter().flat_map(Cell::symbols).map(|symbol| inches(symbol.name()));
        let entry_width = names.fold(ENTRY_HEIGHT, f64::max);
        let most = cells.iter().map(|cell| cell.symbols().count()).fold(1, usize::max);
        let per_row = ((most as f64 / entry_width).sqrt().round() as usize).clamp(1, most);
        let entries = per_row as f64 * (entry_width + SPACING) + PADDING;
        let width = chart.tokens().iter().map(inches).fold(entries, f64::max);
        let height = most.div_ceil(per_row) as f64 * (ENTRY_HEIGHT + SPACING) + PADDING;
        Grid { entry_width, per_row, width, height }
    }

    /// A point near the middle of a span's cell.
    fn position(&self, span: &Range<usize>, right: f64, up: f64) -> String {
        let x = (span.start + span.end) as f64 / 2.0 * self.width + right;
        format!("{x:.3},{:.3}!", span.len() as f64 * self.height + up)
    }

    /// Where the entry at `index` of `count` is.
    fn entry_position(&self, span: &Range<usize>, index: usize, count: usize) -> String {
        let (row, column) = (index / self.per_row, index % self.per_row);
        let in_row = self.per_row.min(count - row * self.per_row);
        let offset = |at: usize, of: usize| at as f64 - (of - 1) as f64 / 2.0;
        let right = offset(column, in_row) * (self.entry_width + SPACING);
        self.position(
            span,
            right,
            -offset(row, count.div_ceil(self.per_row)) * (ENTRY_HEIGHT + SPACING),
        )
    }
}

impl Chart {
    /// The triangle as Graphviz source, with an arrow from each entry to the children of each of
    /// its back-pointers. The entries that belong to a parse are filled. It costs the size of the
    /// picture.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let table = Parser::new(&"S -> S S | 'a'".parse()?)?.table("a a a")?;
    /// assert!(table.dot()?.starts_with("digraph"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on a picture's size.
    pub fn dot(&self) -> Result<String, Error> {
        let tokens = self.tokens().len();
        let mut size = tokens * (tokens + 3) / 2;
        self.limits().check(Limit::Picture, size)?;
        let cells: Vec<Cell<'_>> = self.cells().collect();
        let mut pointers: Vec<(Entry<'_>, BackPointer<'_>)> = Vec::new();
        for cell in &cells {
            size += cell.symbols().count();
            for pointer in cell.back_pointers() {
                self.limits().check(Limit::Picture, size + pointers.len() + 1)?;
                pointers.push(((pointer.rule().lhs(), cell.span()), pointer));
            }
        }
        let forest = self.forest();
        let nodes = forest.as_ref().map(|forest| forest.nodes()).transpose()?;
        let used: FxHashSet<Entry<'_>> =
            nodes.into_iter().flatten().map(|n| (n.symbol(), n.span())).collect();

        Ok(graph(|graph| {
            let legend = match forest {
                Some(_) => "Arrows are back-pointers. Filled entries belong to a parse.",
                None => "Arrows are back-pointers. The sentence is rejected.",
            };
            set(
                graph,
                &[
                    ("layout", "neato"),
                    ("label", legend),
                    ("fontsize", "11"),
                    ("outputorder", "edgesfirst"),
                ],
            );
            set(&mut graph.node_attributes(), &[("fixedsize", "true"), ("margin", "0")]);
            let grid = Grid::new(self, &cells);
            self.draw_grid(graph, &grid);
            let ids = draw_entries(graph, &grid, &cells, &used);
            // Those of a parse come last, so that they lie on top.
            pointers.sort_by_key(|(entry, _)| used.contains(entry));
            for same in pointers.chunk_by(|a, b| a.0 == b.0) {
                for (index, (entry, pointer)) in same.iter().enumerate() {
                    let (colour, style) = alternative_look(index);
                    let (colour, width) =
                        if used.contains(entry) { (colour, "1.4") } else { (FAINT, "0.7") };
                    let look = [
                        ("color", colour),
                        ("style", style),
                        ("penwidth", width),
                        ("arrowhead", "normal"),
                    ];
                    for child in pointer.children().filter(|(_, span)| !span.is_empty()) {
                        let token = format!("token{}", child.1.start);
                        edge(graph, &ids[entry], ids.get(&child).unwrap_or(&token), &look);
                    }
                }
            }
        }))
    }

    fn draw_grid(&self, graph: &mut Scope<'_, '_>, grid: &Grid) {
        let (width, height) = (format!("{:.3}", grid.width), format!("{:.3}", grid.height));
        let token_width = format!("{:.3}", grid.width - SPACING);
        for (start, token) in self.tokens().iter().enumerate() {
            for end in start + 1..=self.tokens().len() {
                let (span, position) = (start..end, grid.position(&(start..end), 0.0, 0.0));
                let frame = [
                    ("pos", &*position),
                    ("width", &width),
                    ("height", &height),
                    ("style", "solid"),
                ];
                let label = format!(" {span:?}\\l");
                let corner = [
                    ("label", &*label),
                    ("labelloc", "t"),
                    ("fontsize", "8"),
                    ("fontcolor", "#777777"),
                ];
                node(
                    graph,
                    &format!("cell{start}_{end}"),
                    &[&frame[..], &corner, &[("color", "#888888")]].concat(),
                );
            }
            let position =
                grid.position(&(start..start + 1), 0.0, -grid.height / 2.0 - ENTRY_HEIGHT);
            let look = [("style", "filled"), ("color", LEAF_FILL), ("width", &token_width)];
            node(
                graph,
                &format!("token{start}"),
                &[&look[..], &[("label", &*escape(token)), ("pos", &position)]].concat(),
            );
        }
    }
}

/// Returns each entry's id.
fn draw_entries<'c>(
    graph: &mut Scope<'_, '_>,
    grid: &Grid,
    cells: &[Cell<'c>],
    used: &FxHashSet<Entry<'_>>,
) -> FxHashMap<Entry<'c>, String> {
    let (mut ids, width) = (FxHashMap::default(), format!("{:.3}", grid.entry_width));
    for cell in cells {
        let count = cell.symbols().count();
        for (index, symbol) in cell.symbols().enumerate() {
            let (id, position) =
                (format!("e{}", ids.len()), grid.entry_position(&cell.span(), index, count));
            let (fill, border) = if used.contains(&(symbol, cell.span())) {
                (HIGHLIGHT, INK)
            } else {
                ("white", FAINT)
            };
            let look = [
                ("style", "rounded,filled"),
                ("fillcolor", fill),
                ("color", border),
                ("width", &width),
            ];
            node(
                graph,
                &id,
                &[&look[..], &[("label", &*escape(symbol.name())), ("pos", &position)]].concat(),
            );
            ids.insert((symbol, cell.span()), id);
        }
    }
    ids
}
