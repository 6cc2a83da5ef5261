//! The form that `serde` gives a tree.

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
