//! Graphviz pictures, and the look that they share.
//!
//! The colours are Okabe and Ito's, which colour-blind readers can tell apart. Whatever has a
//! colour also has a number, a line style or a border of its own, for grey print.

mod causes;
mod chart;
mod choices;
mod forest;
mod grid;
mod picture;
mod router;
mod selection;
mod tree;

use dot_writer::{Attributes, DotWriter, Scope};

pub use picture::Picture;
pub use tree::dot_side_by_side;

use super::{LONGEST_LABEL, excerpt, wrapped};

const FONT: &str = "Helvetica";
const INK: &str = "#333333";
const MUTED: &str = "#999999";
const FAINT: &str = "#BBBBBB";
const LEAF_FILL: &str = "#E3F1FA";
const HIGHLIGHT: &str = "#FBE3B0";

/// The text of a subtree is cut to about so many characters.
const LONGEST_PHRASE: usize = 36;
/// Text in a box is wrapped at so many columns.
const WIDEST_LINE: usize = 16;
/// Long rules could make a picture with few nodes huge, so this many edges count as one node.
const EDGES_PER_NODE: usize = 8;

/// A colour and a line style for the alternative with this index.
fn alternative_look(index: usize) -> (&'static str, &'static str) {
    const COLOURS: [&str; 4] = ["#0072B2", "#D55E00", "#009E73", "#CC79A7"];
    const STYLES: [&str; 3] = ["solid", "dashed", "dotted"];
    (COLOURS[index % COLOURS.len()], STYLES[index % STYLES.len()])
}

/// Text for a quoted label. dot-writer escapes nothing, and Graphviz reads entities even there.
fn escape(text: &str) -> String {
    excerpt(text, LONGEST_LABEL).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// The same for words, in lines that keep a box narrow.
fn lines(words: &str) -> String {
    let lines = wrapped(words.split(' '), WIDEST_LINE);
    Vec::from_iter(lines.iter().map(|line| escape(line))).join("\\n")
}

/// Sets several attributes, all quoted.
fn set(target: &mut impl Attributes, attributes: &[(&str, &str)]) {
    for (name, value) in attributes {
        target.set(name, value, true);
    }
}

fn node(scope: &mut Scope<'_, '_>, id: &str, attributes: &[(&str, &str)]) {
    set(&mut *scope.node_named(id), attributes);
}

fn edge(scope: &mut Scope<'_, '_>, from: &str, to: &str, attributes: &[(&str, &str)]) {
    set(&mut scope.edge(from, to).attributes(), attributes);
}

/// A box with a piece of the input. `more` can change its look.
fn leaf(scope: &mut Scope<'_, '_>, id: &str, label: &str, more: &[(&str, &str)]) {
    let look =
        [("shape", "box"), ("style", "filled"), ("color", LEAF_FILL), ("fillcolor", LEAF_FILL)];
    node(scope, id, &[&[("label", label)], &look[..], more].concat());
}

/// Sentences beneath the whole picture.
fn legend<'s>(graph: &mut Scope<'_, '_>, sentences: impl IntoIterator<Item = &'s str>) {
    let label = Vec::from_iter(sentences).join("\\n");
    set(graph, &[("label", &label), ("fontsize", "11"), ("fontcolor", INK)]);
}

/// Lays out each connected part by itself, and puts them in rows in the order of the source.
fn in_grid(graph: &mut Scope<'_, '_>, columns: usize) {
    set(graph, &[("pack", "16"), ("packmode", &format!("array_ti{columns}"))]);
}

/// Hangs an ε under the node of an empty rule.
fn epsilon(scope: &mut Scope<'_, '_>, parent: &str, edge_look: &[(&str, &str)]) {
    let id = format!("{parent}_empty");
    node(scope, &id, &[("label", "ε"), ("shape", "plaintext"), ("style", "solid")]);
    edge(scope, parent, &id, edge_look);
}

/// Puts nodes on one rank, in this order: any that is the `same`, or the lowest, `max`.
fn in_row(scope: &mut Scope<'_, '_>, ids: &[String], rank: &str) {
    let mut row = scope.subgraph();
    set(&mut row, &[("rank", rank)]);
    ids.iter().for_each(|id| node(&mut row, id, &[]));
    ids.windows(2).for_each(|pair| edge(&mut row, &pair[0], &pair[1], &[("style", "invis")]));
}

/// The source of the graph that `draw` fills.
fn graph(draw: impl FnOnce(&mut Scope<'_, '_>)) -> String {
    // dot-writer panics on an I/O error, which a buffer never has.
    let mut source = Vec::new();
    {
        let mut writer = DotWriter::from(&mut source);
        let mut graph = writer.digraph();
        set(
            &mut graph.graph_attributes(),
            &[("fontname", FONT), ("nodesep", "0.2"), ("ranksep", "0.3")],
        );
        let size =
            [("fontsize", "13"), ("width", "0.3"), ("height", "0.3"), ("margin", "0.08,0.04")];
        let look = [("fontname", FONT), ("shape", "box"), ("style", "rounded"), ("color", INK)];
        set(&mut graph.node_attributes(), &[look, size].concat());
        set(
            &mut graph.edge_attributes(),
            &[("color", INK), ("arrowsize", "0.6"), ("arrowhead", "none")],
        );
        draw(&mut graph);
    }
    String::from_utf8(source).expect("only strings were written")
}
