//! The folded picture of a forest: a table for each node that has choices.
//!
//! A table's columns are the stretches of text between the split points of all its alternatives.
//! So the rows show at a glance where they differ:
//!
//! ```text
//! VP 1..7, 2 alternatives
//! | V   | NP                          |
//! | VP            | PP                |
//!   saw   the fox   with a telescope
//! ```

use std::collections::BTreeMap;
use std::ops::Range;

use dot_writer::{Attributes, Scope};

use super::selection::{Item, Selection};
use super::{
    FAINT, HIGHLIGHT, INK, LEAF_FILL, LONGEST_PHRASE, WIDEST_LINE, edge, in_grid, legend, set,
};
use crate::forest::{Alternative, Node};
use crate::render::{LONGEST_LABEL, excerpt, phrase, wrapped};

/// In a longer row, neighbours without choices that all rows have share a cell.
const LONGEST_ROW: usize = 12;

pub(super) fn paint(graph: &mut Scope<'_, '_>, all: &Selection<'_>) {
    let sentences = [
        (true, "A tree takes one row of a table. A filled cell has more choices inside."),
        (all.tops > 1, "The rest of the text is not ambiguous."),
        (all.has_best(), "The best tree is bold."),
    ];
    legend(graph, sentences.into_iter().filter(|it| it.0).map(|it| it.1));
    if all.tops > 1 {
        in_grid(graph, (all.tops / 2).isqrt());
    }
    for item in all.items.values().filter(|item| !item.alternatives.is_empty()) {
        let id = all.id(item.top());
        {
            let mut node = graph.node_named(&id);
            set(&mut *node, &[("shape", "plain"), ("style", "solid"), ("margin", "0")]);
            node.set("label", &format!("<{}>", table(all, item)), false);
        }
        for &child in item.below.iter().filter(|&it| !all.items[it].alternatives.is_empty()) {
            edge(graph, &id, &all.id(child), &[("arrowhead", "normal")]);
        }
    }
}

/// One or more children in a row.
struct Piece {
    span: Range<usize>,
    label: String,
    has_choices: bool,
}

fn row<'f>(all: &Selection<'f>, item: &Item<'f>, alternative: &Alternative<'f>) -> Vec<Piece> {
    let is_dull = |node: Node<'f>| {
        let has_it = |other: &Alternative<'f>| {
            let at = other.children().partition_point(|it| it.span().start < node.span().start);
            other.children()[at..].iter().take(LONGEST_ROW).any(|&it| it == node)
        };
        !all.has_choices(node) && item.alternatives.iter().all(has_it)
    };
    let is_long = alternative.children().len() > LONGEST_ROW;
    let pieces = alternative.children().chunk_by(|&a, &b| is_long && is_dull(a) && is_dull(b));
    let piece = |nodes: &[Node<'f>]| Piece {
        span: nodes[0].span().start..nodes[nodes.len() - 1].span().end,
        label: match nodes {
            [leaf] if leaf.is_leaf() => html(&leaf.symbol().to_string()),
            [node] => html(node.symbol().name()),
            _ => format!("{} more", nodes.len()),
        },
        has_choices: all.has_choices(nodes[0]),
    };
    pieces.map(piece).collect()
}

/// By split point: the columns for the empty children there. The next one is for the text after it.
fn columns(rows: &[Vec<Piece>], span: Range<usize>) -> BTreeMap<usize, Range<usize>> {
    let mut columns = BTreeMap::from([(span.start, 0..0), (span.end, 0..0)]);
    for same in rows.iter().flat_map(|row| row.chunk_by(|a, b| a.span == b.span)) {
        let empties = columns.entry(same[0].span.start).or_default();
        empties.end = empties.end.max(if same[0].span.is_empty() { same.len() } else { 0 });
    }
    columns.values_mut().fold(0, |next, empties| {
        *empties = next..next + empties.end;
        empties.end + 1
    });
    columns
}

fn table<'f>(all: &Selection<'f>, item: &Item<'f>) -> String {
    let (parent, span) = (item.bottom(), item.bottom().span());
    let rows = Vec::from_iter(item.alternatives.iter().map(|it| row(all, item, it)));
    let columns = columns(&rows, span.clone());
    let width = columns[&span.end].end.max(1);

    let mut names = Vec::from_iter(item.chain.iter().map(|node| html(node.symbol().name())));
    if names.len() > 3 {
        names.splice(1..names.len() - 1, ["…".to_owned()]);
    }
    let mut title = format!("{} {span:?}", names.join(" → "));
    if parent.is_ambiguous() {
        title += &format!(", {} alternatives", parent.alternative_count());
    }
    let fill = if parent.is_ambiguous() { HIGHLIGHT } else { "#EEEEEE" };
    let mut body = format!("<tr>{}</tr>", cell(width, fill, &title));
    for (pieces, alternative) in rows.iter().zip(&item.alternatives) {
        let is_best = all.is_best(parent, alternative);
        let styled = |text: &str| if is_best { format!("<b>{text}</b>") } else { text.to_owned() };
        let (mut line, mut next) = (String::new(), 0);
        for Piece { span, label, has_choices } in pieces {
            let taken = match (&columns[&span.start], &columns[&span.end]) {
                _ if span.is_empty() => next..next + 1,
                (first, last) => first.end..last.start,
            };
            line += &cell(taken.start - next, "white", "");
            line +=
                &cell(taken.len(), if *has_choices { HIGHLIGHT } else { "white" }, &styled(label));
            next = taken.end;
        }
        line += &cell(width - next, "white", if pieces.is_empty() { "ε" } else { "" });
        body += &format!("<tr>{line}</tr>");
    }

    let mut line =
        if columns[&span.end].end == 0 { cell(1, LEAF_FILL, "ε") } else { String::new() };
    for (&start, empties) in &columns {
        line += &cell(empties.len(), LEAF_FILL, "ε");
        if let Some((&end, _)) = columns.range(start + 1..).next() {
            let text = phrase(all.tokens.text_of(start..end), LONGEST_PHRASE);
            let lines =
                Vec::from_iter(wrapped(text.split(' '), WIDEST_LINE).iter().map(|line| html(line)));
            line += &cell(1, LEAF_FILL, &lines.join("<br/>"));
        }
    }
    let frame =
        format!(r#"color="{INK}" border="1" cellborder="1" cellspacing="0" cellpadding="3""#);
    format!("<table {frame}>{body}<tr>{line}</tr></table>")
}

/// Nothing, if it would take no columns.
fn cell(columns: usize, fill: &str, content: &str) -> String {
    match columns {
        0 => String::new(),
        _ => format!(r#"<td colspan="{columns}" color="{FAINT}" bgcolor="{fill}">{content}</td>"#),
    }
}

/// Text for an HTML label, in which Graphviz reads backslashes too.
fn html(text: &str) -> String {
    let text = excerpt(text, LONGEST_LABEL).replace('&', "&amp;").replace('\\', "\\\\");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace(']', "&#93;")
}
