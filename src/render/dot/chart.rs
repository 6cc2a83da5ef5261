//! The picture of the triangle. Everything in it has a fixed place, so Graphviz only paints it.

use std::ops::Range;

use dot_writer::Scope;
use kurbo::Rect;
use rustc_hash::{FxHashMap, FxHashSet};

use super::grid::Grid;
use super::router::{Router, position};
use super::{
    EDGES_PER_NODE, FAINT, HIGHLIGHT, INK, LEAF_FILL, MUTED, alternative_look, edge, escape, graph,
    node, set,
};
use crate::chart::{BackPointer, Cell, Chart};
use crate::grammar::Symbol;
use crate::{Error, Limit, Tokens};

const POINTS_PER_INCH: f64 = 72.0;

/// A symbol in a cell.
type ChartEntry<'c> = (Symbol<'c>, Range<usize>);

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
        let mut size = tokens.saturating_mul(tokens + 3) / 2;
        self.limits.check(Limit::Picture, size)?;
        let cells: Vec<Cell<'_>> = self.cells().collect();
        let mut pointers: Vec<(ChartEntry<'_>, BackPointer<'_>)> = Vec::new();
        let mut arrows = 0;
        for cell in &cells {
            size += cell.symbols().count();
            for pointer in cell.back_pointers() {
                arrows += pointer.children().len();
                let needed = (size + pointers.len() + 1).max(arrows / EDGES_PER_NODE);
                self.limits.check(Limit::Picture, needed)?;
                pointers.push(((pointer.rule().lhs(), cell.span()), pointer));
            }
        }
        let forest = self.forest();
        let nodes = forest.as_ref().map(|forest| forest.nodes()).transpose()?;
        let used: FxHashSet<ChartEntry<'_>> =
            nodes.into_iter().flatten().map(|n| (n.symbol(), n.span())).collect();

        // Those of a parse get the straightest ways.
        pointers.sort_by_key(|(entry, _)| !used.contains(entry));

        Ok(graph(|graph| {
            let legend = match forest {
                Some(_) => "Arrows are back-pointers. Filled entries belong to a parse.",
                None => "Arrows are back-pointers. The sentence is rejected.",
            };
            set(
                graph,
                &[("layout", "nop2"), ("label", legend), ("fontsize", "11"), ("pad", "0.1")],
            );
            set(&mut graph.node_attributes(), &[("fixedsize", "true"), ("margin", "0")]);
            set(&mut graph.edge_attributes(), &[("arrowhead", "normal")]);
            let grid = Grid::new(self.tokens(), &cells);
            let mut board =
                Board { grid, used, router: Router::default(), boxes: FxHashMap::default() };
            board.draw_grid(graph, self.tokens());
            cells.iter().for_each(|cell| board.draw_entries(graph, cell));
            pointers.chunk_by(|a, b| a.0 == b.0).for_each(|same| board.draw_arrows(graph, same));
        }))
    }
}

/// The picture so far. The router numbers its boxes: the tokens first, then the entries.
struct Board<'c> {
    grid: Grid,
    /// The entries that belong to a parse.
    used: FxHashSet<ChartEntry<'c>>,
    router: Router,
    boxes: FxHashMap<ChartEntry<'c>, usize>,
}

impl<'c> Board<'c> {
    fn draw_grid(&mut self, graph: &mut Scope<'_, '_>, tokens: &Tokens) {
        let frame = [("style", "solid"), ("color", FAINT), ("labelloc", "t")];
        let corner = [("fontsize", "8"), ("fontcolor", "#666666")];
        for (start, token) in tokens.iter().enumerate() {
            for span in (start + 1..=tokens.len()).map(|end| start..end) {
                let (id, label) =
                    (format!("cell{start}_{}", span.end), format!("\u{A0}{span:?}\\l"));
                fixed(graph, &id, &label, self.grid.cell(&span), &[&frame[..], &corner].concat());
            }
            let place = self.grid.token(start);
            let look = [("style", "filled"), ("color", LEAF_FILL)];
            fixed(graph, &id(self.router.add(place)), &escape(token), place, &look);
        }
    }

    fn draw_entries(&mut self, graph: &mut Scope<'_, '_>, cell: &Cell<'c>) {
        let count = cell.symbols().count();
        for (index, symbol) in cell.symbols().enumerate() {
            let (entry, place) =
                ((symbol, cell.span()), self.grid.entry(&cell.span(), index, count));
            let (fill, border) =
                if self.used.contains(&entry) { (HIGHLIGHT, INK) } else { ("white", MUTED) };
            let look = [("style", "rounded,filled"), ("fillcolor", fill), ("color", border)];
            let number = self.router.add(place);
            fixed(graph, &id(number), &escape(symbol.name()), place, &look);
            self.boxes.insert(entry, number);
        }
    }

    /// Draws all the back-pointers of one entry.
    fn draw_arrows(
        &mut self,
        graph: &mut Scope<'_, '_>,
        pointers: &[(ChartEntry<'c>, BackPointer<'c>)],
    ) {
        for (index, (entry, pointer)) in pointers.iter().enumerate() {
            let (colour, style) = alternative_look(index);
            let (colour, width) = match (self.used.contains(entry), pointers.len()) {
                (true, 1) => (INK, "1.3"),
                (true, _) => (colour, "1.8"),
                (false, _) => (MUTED, "0.7"),
            };
            for child in pointer.children().filter(|(_, span)| !span.is_empty()) {
                let (from, to) =
                    (self.boxes[entry], *self.boxes.get(&child).unwrap_or(&child.1.start));
                // Graphviz finds the way of a loop by itself.
                let way = (from != to).then(|| self.router.route(from, to));
                let mut look = vec![("color", colour), ("style", style), ("penwidth", width)];
                look.extend(way.as_deref().map(|way| ("pos", way)));
                edge(graph, &id(from), &id(to), &look);
            }
        }
    }
}

fn id(number: usize) -> String {
    format!("n{number}")
}

/// A node that fills this rectangle.
fn fixed(graph: &mut Scope<'_, '_>, id: &str, label: &str, place: Rect, look: &[(&str, &str)]) {
    let [width, height] =
        [place.width(), place.height()].map(|points| format!("{:.3}", points / POINTS_PER_INCH));
    let middle = position(place.center());
    let frame = [("label", label), ("pos", &middle), ("width", &width), ("height", &height)];
    node(graph, id, &[&frame[..], look].concat());
}
