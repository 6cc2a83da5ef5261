//! The form that `serde` gives a tree, a forest and a count.

use serde_json::json;

use crate::support::parser;

#[test]
fn a_tree_is_a_flat_list_of_nodes() {
    let tree = parser("S -> A /[0-9]+/\nA ->").parse("42").unwrap().tree().unwrap();
    let wanted = json!([
        {"symbol": "S", "start": 0, "end": 1, "rule": 0, "children": [1, 2], "text": null},
        {"symbol": "A", "start": 0, "end": 0, "rule": 1, "children": [], "text": null},
        {"symbol": "/[0-9]+/", "start": 0, "end": 1, "rule": null, "children": [], "text": "42"},
    ]);
    assert_eq!(serde_json::to_value(&tree).unwrap(), wanted);
}

#[test]
fn a_forest_shares_prefixes_only_where_it_is_ambiguous() {
    let size = |grammar, length| {
        let json =
            serde_json::to_value(parser(grammar).parse("a".repeat(length)).unwrap()).unwrap();
        let nodes = json["nodes"].as_array().unwrap();
        let alternatives = nodes.iter().map(|node| node["alternatives"].as_array().unwrap().len());
        (nodes.iter().filter(|node| node["symbol"].is_null()).count(), alternatives.sum::<usize>())
    };
    assert_eq!(size("S -> A*\nA -> 'a'", 50), (0, 101));
    // The root has over 10^10 alternatives.
    let (prefixes, alternatives) = size("S -> A*\nA -> 'a' | 'a' 'a'", 50);
    assert!(prefixes > 0 && alternatives < 300, "{prefixes} {alternatives}");
}

#[test]
fn a_count_is_a_string() {
    let count =
        |grammar| serde_json::to_value(parser(grammar).parse("a a a").unwrap().count().unwrap());
    assert_eq!(count("S -> S S | 'a'").unwrap(), "2");
    assert_eq!(count("S -> S | 'a'+").unwrap(), "infinite");
}
