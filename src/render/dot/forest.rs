//! The picture of a packed forest, with a box for each node and a disc for each alternative.

use dot_writer::Scope;

use super::selection::{Item, Selection};
use super::{
    HIGHLIGHT, INK, LONGEST_PHRASE, alternative_look, edge, epsilon, escape, in_row, leaf, legend,
    lines, node, set,
};
use crate::forest::Node;
use crate::render::{missing, phrase};

/// Past so many edges, Graphviz is told to be quick instead of neat.
const MOST_NEAT_EDGES: usize = 1000;

pub(super) fn paint<'f>(graph: &mut Scope<'_, '_>, all: &Selection<'f>) {
    let hides_choices =
        |item: &Item<'f>| item.alternatives.is_empty() && all.has_choices(item.top());
    let sentences = [
        (
            all.items.values().any(|item| item.alternatives.len() > 1),
            "A tree takes one numbered alternative at each filled node.",
        ),
        (all.items.values().any(hides_choices), "A dashed box has more choices inside."),
        (all.has_best(), "The best tree is bold."),
    ];
    legend(graph, sentences.into_iter().filter(|it| it.0).map(|it| it.1));
    let alternatives = all.items.values().flat_map(|item| &item.alternatives);
    if alternatives.map(|it| it.children().len()).sum::<usize>() > MOST_NEAT_EDGES {
        set(graph, &[("nslimit", "1"), ("mclimit", "0.2"), ("splines", "line")]);
    }
    let (mut closed, open): (Vec<&Item<'_>>, Vec<_>) =
        all.items.values().partition(|item| item.alternatives.is_empty());
    open.into_iter().for_each(|item| paint_open(graph, all, item));
    closed.sort_by_key(|item| (item.top().span().start, item.top().span().end));
    for rivals in closed.chunk_by(|a, b| a.top().span() == b.top().span()) {
        let is_tied = rivals.iter().filter(|rival| rival.top().is_leaf()).count() > 1;
        for rival in rivals {
            let dashed = [("style", "filled,dashed"), ("color", INK)];
            let look: &[_] = if hides_choices(rival) { &dashed } else { &[] };
            leaf(graph, &all.id(rival.top()), &closed_label(rival.top(), is_tied), look);
        }
    }
    let leaves = closed.iter().map(|item| item.top()).filter(|node| node.is_leaf());
    in_row(graph, &Vec::from_iter(leaves.map(|leaf| all.id(leaf))), "max");
}

fn paint_open<'f>(graph: &mut Scope<'_, '_>, all: &Selection<'f>, item: &Item<'f>) {
    let (id, parent, alternatives) = (all.id(item.top()), item.top(), &item.alternatives);
    let mut label = format!("{} {:?}", escape(parent.symbol().name()), parent.span());
    let in_best = alternatives.iter().any(|alternative| all.is_best(parent, alternative));
    let mut look = vec![("penwidth", if in_best { "2.5" } else { "1" })];
    if parent.is_ambiguous() {
        label += &format!("\\n{} alternatives", parent.alternative_count());
        look.extend([("style", "rounded,filled"), ("fillcolor", HIGHLIGHT), ("peripheries", "2")]);
    }
    node(graph, &id, &[&[("label", label.as_str())], &look[..]].concat());
    if alternatives.len() > 1 {
        let discs = (1..=alternatives.len()).map(|number| format!("{id}_{number}"));
        in_row(graph, &Vec::from_iter(discs), "same");
    }

    for (index, alternative) in alternatives.iter().enumerate() {
        // A dotted line needs more ink than a solid one to be followed.
        let plain = if alternatives.len() > 1 && !all.has_best() { "1.6" } else { "1" };
        let mut look =
            vec![("penwidth", if all.is_best(parent, alternative) { "3" } else { plain })];
        let mut from = id.clone();
        if alternatives.len() > 1 {
            let ((colour, style), number) = (alternative_look(index), (index + 1).to_string());
            from = format!("{id}_{number}");
            let disc =
                [("shape", "circle"), ("style", "filled"), ("margin", "0"), ("width", "0.25")];
            let text = [
                ("label", &*number),
                ("fontsize", "11"),
                ("fontcolor", "white"),
                ("color", colour),
            ];
            node(graph, &from, &[disc, text].concat());
            look.extend([("color", colour), ("style", style)]);
            edge(graph, &id, &from, &[&look[..], &[("weight", "4")]].concat());
        }
        // Arrowheads tell the way round a cycle.
        look.push(("arrowhead", "normal"));
        alternative.children().iter().for_each(|&child| edge(graph, &from, &all.id(child), &look));
        if alternative.children().is_empty() {
            epsilon(graph, &from, &look);
        }
    }
}

/// A leaf's text, under its symbol if it is a closed subtree or other terminals tie with it.
fn closed_label(node: Node<'_>, is_tied: bool) -> String {
    let (name, span) = (node.symbol().name(), node.span());
    match node.is_leaf() {
        true if node.is_missing() => escape(&missing(node.text())),
        true if !is_tied || name == node.text() => escape(node.text()),
        true => format!("{}\\n{}", escape(name), escape(node.text())),
        false if span.is_empty() => format!("{} {span:?}\\nε", escape(name)),
        false => {
            format!("{} {span:?}\\n{}", escape(name), lines(&phrase(node.text(), LONGEST_PHRASE)))
        }
    }
}
