//! Pictures, as the real Graphviz lays them out.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::run::{cyk, feed};
use crate::{ENGLISH, FIVE_READINGS, PAIRS, TWO_READINGS, WEIGHTED, programs};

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
        programs::has("dot", &test).then_some(())?;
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
fn alternatives_stand_in_order() {
    let Some(layout) = Layout::of(&[PAIRS, "aaaaaaa", "--depth", "1"]) else { return };
    let mut discs = Vec::from_iter(layout.shapes.iter().filter(|it| it.text.parse::<u8>().is_ok()));
    discs.sort_by(|a, b| a.x.total_cmp(&b.x));
    assert_eq!(String::from_iter(discs.iter().map(|disc| &*disc.text)), "123456");
    assert_eq!((layout.count("S 0..6\naaaaaa"), layout.count("a")), (1, 0));
}

#[test]
fn a_folded_forest_is_a_table_for_each_choice() {
    let Some(folded) = Layout::of(&[ENGLISH, TWO_READINGS, "--ambiguous-only"]) else { return };
    let table = "VP 1..7, 2 alternatives\nV\nNP\nVP\nPP\nsaw\nthe fox\nwith a telescope";
    assert_eq!(folded.bottom_row(), [table]);
    assert_eq!(folded.shapes.len(), 1, "the S above it is left out");
}

#[test]
fn folding_joins_unit_rules_and_skips_spines() {
    let grammar = "S -> A | Z\nZ -> '(' '(' 'x' ')' ')'\nA -> B\nB -> C\nC -> D\nD -> '(' E ')'
        E -> '(' X ')'\nX -> 'x' | Y N N\nY -> 'x'\nN ->";
    let Some(folded) = Layout::of(&[grammar, "((x))", "--ambiguous-only"]) else { return };
    let titles = Vec::from_iter(folded.shapes.iter().filter_map(|it| it.text.lines().next()));
    assert_eq!(titles, ["S 0..5, 2 alternatives", "A → … → D 0..5", "X 2..3, 2 alternatives"]);
    assert_eq!(folded.edges.len(), 2);
}

#[test]
fn focus_draws_less() {
    let Some(focused) = Layout::of(&[ENGLISH, FIVE_READINGS, "--focus", "PP@4..7"]) else { return };
    assert_eq!(focused.bottom_row(), ["on", "the", "hill"]);
}

#[test]
fn best_draws_only_what_those_trees_use() {
    let Some(one) = Layout::of(&[WEIGHTED, TWO_READINGS, "--best", "1"]) else { return };
    assert_eq!((one.count("VP 1..4"), one.count("NP 2..7")), (1, 0));
    let Some(two) = Layout::of(&[PAIRS, &"a".repeat(12), "--best", "2"]) else { return };
    assert_eq!((two.count("1"), two.count("2"), two.count("3")), (1, 1, 0));
    let Some(form) = Layout::of(&[ENGLISH, "NP saw NP PP", "--sentential", "--best", "1"]) else {
        return;
    };
    assert_eq!((form.count("1"), form.count("VP 1..4")), (0, 1));
}

#[test]
fn causes_are_panels_that_say_what_is_left_out() {
    let arguments = ["E -> E '+' E | E '*' E | 'n'", "n + n + n * n", "--view", "causes"];
    let source = cyk(&[&["dot"], &arguments[..], &["--limit", "1"]].concat()).out;
    assert!(source.contains("1. One rule of E fits in two ways (2 nodes)"), "{source}");
    assert!(source.contains("1 of 2 causes is left out") && !source.contains("2. Two"), "{source}");
    let Some(layout) = Layout::of(&arguments) else { return };
    assert_eq!(layout.bottom_row().join(" "), "n + n * n or n + n * n");
    assert!(cyk(&["dot", PAIRS, "aa", "--view", "causes"]).out.contains("not ambiguous"));
}

#[test]
fn a_large_picture_comes_with_a_view_that_is_readable() {
    let advice = "draw less with `--view causes` or `--best 3`";
    cyk(&["dot", PAIRS, &"a".repeat(60)]).fails(advice);
    let folder = tempfile::tempdir().unwrap();
    if programs::has("dot", "advice before rendering") {
        let path = folder.path().join("a.svg");
        let draw = |tokens| cyk(&["dot", PAIRS, &"a".repeat(tokens), "-o", path.to_str().unwrap()]);
        assert_eq!(draw(4).prints(0, "").err, "");
        draw(12).prints(0, "").says("too large to read well").says(advice);
    }
}

#[test]
fn trees_stand_side_by_side_and_mark_where_they_differ() {
    let Some(layout) = Layout::of(&[PAIRS, "aaa", "--view", "tree", "--limit", "3"]) else {
        return;
    };
    assert_eq!((layout.count("a"), layout.count("S")), (2 * 3, 2 * 5));
    assert_eq!(layout.shapes.iter().filter(|shape| shape.is_bold).count(), 2);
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
    let rivals = "S -> A | B\nA -> /[^ ]+/\nB -> /[^ ]+/";
    for word in text.split(' ').chain(["]]>", "</td>", r"\G\\"]) {
        let Some(folded) = Layout::of(&[rivals, word, "--ambiguous-only"]) else { return };
        assert_eq!(folded.shapes[0].text, format!("S 0..1, 2 alternatives\nA\nB\n{word}"));
        let Some(causes) = Layout::of(&[rivals, word, "--view", "causes"]) else { return };
        assert_eq!(causes.bottom_row(), [word, "or", word]);
    }
}

#[test]
fn a_file_name_chooses_the_format() {
    let folder = tempfile::tempdir().unwrap();
    if programs::has("dot", "rendering a picture") {
        for (name, magic) in [("a.svg", &b"<?xml"[..]), ("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")] {
            let path = folder.path().join(name);
            cyk(&["dot", PAIRS, "aaa", "-o", path.to_str().unwrap()]).prints(0, "");
            assert!(std::fs::read(path).unwrap().starts_with(magic), "{name}");
        }
    }
}

#[test]
fn graphviz_s_warnings_are_passed_on() {
    if programs::has("dot", "an image that is too wide") {
        let file = format!("{}/wide.png", env!("CARGO_TARGET_TMPDIR"));
        let done = cyk(&[
            "dot",
            "S -> /a+/+",
            &format!("{} ", "a".repeat(40)).repeat(150),
            "--view",
            "tree",
            "-o",
            &file,
        ]);
        done.prints(0, "").says("Graphviz says: graph is too large");
    }
}
