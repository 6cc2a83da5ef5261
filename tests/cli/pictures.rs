//! Pictures, as the real Graphviz lays them out.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::run::{cyk, feed};
use crate::{ENGLISH, FIVE_READINGS, PAIRS, TWO_READINGS, WEIGHTED, tools};

/// A node as it is painted.
#[derive(Debug)]
struct Shape {
    text: String,
    x: f64,
    y: f64,
    is_bold: bool,
}

struct Layout {
    shapes: Vec<Shape>,
    /// Visible edges, from text to text.
    edges: Vec<(String, String)>,
}

impl Layout {
    /// `None` without Graphviz.
    fn of(arguments: &[&str]) -> Option<Layout> {
        let source = cyk(&[&["dot"], arguments].concat()).out;
        assert!(source.starts_with("digraph"), "{source}");
        let test = std::thread::current().name().unwrap_or("a picture").to_owned();
        tools::has("dot", &test).then_some(())?;
        let mut dot = Command::new("dot");
        let done = feed(dot.arg("-Tjson").stdout(Stdio::piped()).stderr(Stdio::piped()), &source);
        assert_eq!((done.status, done.err.as_str()), (0, ""), "{source}");

        let graph: Value = serde_json::from_str(&done.out).unwrap();
        let text = |object: &Value| {
            let lines = list(&object["_ldraw_"]).filter_map(|step| step["text"].as_str());
            Vec::from_iter(lines).join("\n")
        };
        let shapes = list(&graph["objects"]).filter_map(|object| {
            let (x, y) = object["pos"].as_str()?.split_once(',')?;
            let is_bold = object["penwidth"].as_str().is_some_and(|width| width != "1");
            Some(Shape { text: text(object), x: x.parse().ok()?, y: y.parse().ok()?, is_bold })
        });
        let end = |index: &Value| text(&graph["objects"][index.as_u64().unwrap() as usize]);
        let edges = list(&graph["edges"]).filter(|edge| edge["style"] != "invis");
        let edges = edges.map(|edge| (end(&edge["tail"]), end(&edge["head"])));
        Some(Layout { shapes: shapes.collect(), edges: edges.collect() })
    }

    /// The texts of the lowest row, from left to right.
    fn bottom_row(&self) -> Vec<&str> {
        let lowest = self.shapes.iter().map(|shape| shape.y).fold(f64::MAX, f64::min);
        let mut row = Vec::from_iter(self.shapes.iter().filter(|shape| shape.y == lowest));
        row.sort_by(|a, b| a.x.total_cmp(&b.x));
        row.into_iter().map(|shape| shape.text.as_str()).collect()
    }

    fn count(&self, text: &str) -> usize {
        self.shapes.iter().filter(|shape| shape.text == text).count()
    }

    fn has_edge(&self, from: &str, to: &str) -> bool {
        self.edges.iter().any(|edge| edge.0 == from && edge.1 == to)
    }
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

#[test]
fn every_view_has_the_sentence_as_its_bottom_row() {
    for view in ["forest", "tree", "chart"] {
        let Some(layout) = Layout::of(&[ENGLISH, FIVE_READINGS, "--view", view]) else { return };
        assert_eq!(layout.bottom_row().join(" "), FIVE_READINGS, "{view}");
    }
}

#[test]
fn a_forest_draws_shared_nodes_once_and_numbers_alternatives() {
    let Some(layout) = Layout::of(&[ENGLISH, FIVE_READINGS]) else { return };
    assert_eq!(layout.count("PP 7..10"), 1);
    assert_eq!(layout.edges.iter().filter(|edge| edge.1 == "PP 7..10").count(), 3);
    assert!(["1", "2", "3"].iter().all(|way| layout.has_edge("VP 1..10\n3 alternatives", way)));
}

#[test]
fn a_cycle_is_drawn_as_a_cycle() {
    let Some(layout) = Layout::of(&["S -> S | 'a'", "a"]) else { return };
    let node = "S 0..1\n2 alternatives";
    assert!(layout.has_edge(node, "1") && layout.has_edge("1", node) && layout.has_edge("2", "a"));
}

#[test]
fn folding_and_focus_draw_less() {
    let Some(folded) = Layout::of(&[ENGLISH, TWO_READINGS, "--ambiguous-only"]) else { return };
    assert_eq!((folded.count("NP 2..7\nthe fox with a telescope"), folded.count("fox")), (1, 0));
    assert_eq!(folded.bottom_row(), ["NP 0..1\nI", "V 1..2\nsaw", "PP 4..7\nwith a telescope"]);
    let Some(focused) = Layout::of(&[ENGLISH, FIVE_READINGS, "--focus", "PP@4..7"]) else { return };
    assert_eq!(focused.bottom_row(), ["on", "the", "hill"]);
}

#[test]
fn trees_stand_side_by_side() {
    let Some(layout) = Layout::of(&[PAIRS, "aaaa", "--view", "tree", "--limit", "3"]) else {
        return;
    };
    assert_eq!((layout.count("a"), layout.count("S")), (3 * 4, 3 * 7));
}

#[test]
fn the_best_tree_is_bold() {
    let Some(layout) = Layout::of(&[WEIGHTED, TWO_READINGS]) else { return };
    let is_bold = |text| layout.shapes.iter().find(|shape| shape.text == text).unwrap().is_bold;
    assert!(is_bold("VP 1..4") && !is_bold("NP 2..7"));
}

#[test]
fn the_chart_has_an_arrow_for_each_child_of_a_back_pointer() {
    let grammar = "S -> A B\nA -> 'a'\nB -> 'b'\nC -> 'b'";
    let Some(mut layout) = Layout::of(&[grammar, "a b", "--view", "chart"]) else { return };
    layout.edges.sort();
    let arrows = Vec::from_iter(layout.edges.iter().map(|(from, to)| format!("{from}{to}")));
    assert_eq!(arrows, ["Aa", "Bb", "Cb", "SA", "SB"]);
}

#[test]
fn any_text_is_painted_as_it_is() {
    let text = r#""]; \N \ <b> &amp; {a|b} 猫"#;
    for view in ["forest", "tree", "chart"] {
        let Some(layout) = Layout::of(&["S -> /[^ ]+/+", text, "--view", view]) else { return };
        assert_eq!(layout.bottom_row().join(" "), text, "{view}");
    }
}

#[test]
fn a_file_name_chooses_the_format() {
    let folder = tempfile::tempdir().unwrap();
    if tools::has("dot", "rendering a picture") {
        for (name, magic) in [("a.svg", &b"<?xml"[..]), ("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")] {
            let path = folder.path().join(name);
            cyk(&["dot", PAIRS, "aaa", "-o", path.to_str().unwrap()]).prints(0, "");
            assert!(std::fs::read(path).unwrap().starts_with(magic), "{name}");
        }
    }
}
