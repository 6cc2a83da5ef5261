//! The picture of a packed forest.

use std::collections::BTreeSet;
use std::ops::Range;

use dot_writer::Scope;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    EDGES_PER_NODE, HIGHLIGHT, INK, alternative_look, edge, epsilon, escape, graph, leaf, leaf_row,
    node, set,
};
use crate::error::Error;
use crate::forest::{Alternative, Forest, Node};
use crate::grammar::Symbol;
use crate::limits::Limit;
use crate::render::phrase;

const LONGEST_PHRASE: usize = 40;

/// A node and its children, by name and span.
type Family = Vec<(String, Range<usize>)>;

/// What is drawn.
struct Picture<'f> {
    /// The root first. What is drawn as a leaf has no alternatives.
    nodes: Vec<(Node<'f>, Vec<Alternative<'f>>)>,
    indices: FxHashMap<Node<'f>, usize>,
    /// The steps of the best tree.
    best: FxHashSet<Family>,
}

impl Forest {
    /// The packed forest as Graphviz source. A shared node is drawn once, and an ambiguous one is
    /// filled and leads to its numbered alternatives. If the grammar has weights, the best tree is
    /// drawn in bold. It costs the size of the picture, and with weights that of the forest.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"E -> E '+' E | 'n'".parse()?)?.parse("n + n + n")?;
    /// assert!(forest.dot()?.contains("2 alternatives"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on a picture's size.
    pub fn dot(&self) -> Result<String, Error> {
        Ok(Picture::new(self, |_| false)?.source())
    }

    /// The same as [`dot`](Self::dot), with each unambiguous subtree folded into one box that
    /// shows its text. It costs the size of the picture and of those subtrees.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"E -> E '+' E | 'n'".parse()?)?.parse("n + n + n")?;
    /// assert!(forest.dot_ambiguous_only()?.contains(r"E 0..3\nn + n"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on a picture's size.
    pub fn dot_ambiguous_only(&self) -> Result<String, Error> {
        let mut known = FxHashMap::default();
        Ok(Picture::new(self, |node| has_one_tree(node, &mut known))?.source())
    }
}

/// Whether nothing from a node down is ambiguous. With `known`, no node is walked twice.
fn has_one_tree<'f>(top: Node<'f>, known: &mut FxHashMap<Node<'f>, bool>) -> bool {
    // Each node on the way down, with the children that it has left.
    let mut path = vec![(None, vec![top])];
    while let Some((parent, children)) = path.last_mut() {
        let Some(node) = children.pop() else {
            known.extend(parent.map(|parent| (parent, true)));
            path.pop();
            continue;
        };
        let verdict = known.get(&node).copied();
        if verdict == Some(false) || node.is_ambiguous() {
            known.extend(path.iter().filter_map(|&(above, _)| Some((above?, false))));
            return false;
        }
        let only = verdict.is_none().then(|| node.alternatives().next()).flatten();
        path.extend(only.map(|only| (Some(node), only.children().to_vec())));
    }
    true
}

fn named(symbol: Symbol<'_>, span: Range<usize>) -> (String, Range<usize>) {
    (symbol.to_string(), span)
}

impl<'f> Picture<'f> {
    fn new(forest: &'f Forest, mut is_folded: impl FnMut(Node<'f>) -> bool) -> Result<Self, Error> {
        let mut nodes = vec![(forest.root(), Vec::new())];
        let mut indices = FxHashMap::from_iter([(forest.root(), 0)]);
        let (mut opened, mut choices, mut edges) = (0, 0, 0);
        while let Some(&(parent, _)) = nodes.get(opened) {
            let is_ambiguous = parent.is_ambiguous();
            for alternative in
                parent.alternatives().take(if is_folded(parent) { 0 } else { usize::MAX })
            {
                for &child in alternative.children() {
                    indices.entry(child).or_insert_with(|| {
                        nodes.push((child, Vec::new()));
                        nodes.len() - 1
                    });
                }
                choices += usize::from(is_ambiguous);
                edges += alternative.children().len();
                forest
                    .limits()
                    .check(Limit::Picture, (nodes.len() + choices).max(edges / EDGES_PER_NODE))?;
                nodes[opened].1.push(alternative);
            }
            nodes[opened].1.sort_by_cached_key(|alternative| {
                let ends = alternative.children().iter().map(|child| child.span().end);
                (alternative.rule().index(), ends.collect::<Vec<_>>())
            });
            opened += 1;
        }

        let mut best = FxHashSet::default();
        if forest.is_weighted() && forest.is_ambiguous() {
            let tree = match forest.best() {
                Err(Error::GainingCycle { .. }) => None,
                trees => trees?.next().transpose()?,
            };
            for parent in tree.iter().flat_map(|tree| tree.nodes()) {
                let family = [parent].into_iter().chain(parent.children());
                best.insert(family.map(|node| named(node.symbol(), node.span())).collect());
            }
        }
        Ok(Picture { nodes, indices, best })
    }

    fn id(&self, node: Node<'f>) -> String {
        format!("n{}", self.indices[&node])
    }

    fn is_best(&self, parent: Node<'f>, alternative: &Alternative<'f>) -> bool {
        let family = [&parent].into_iter().chain(alternative.children());
        !self.best.is_empty()
            && self.best.contains(&family.map(|n| named(n.symbol(), n.span())).collect::<Family>())
    }

    fn source(&self) -> String {
        graph(|graph| {
            let mut legend = Vec::new();
            if self.nodes.iter().any(|(_, alternatives)| alternatives.len() > 1) {
                legend.push("A tree takes one numbered alternative at each filled node.");
            }
            legend.extend((!self.best.is_empty()).then_some("The best tree is bold."));
            set(graph, &[("label", &legend.join("\\n")), ("fontsize", "11"), ("fontcolor", INK)]);
            let mut leaves: Vec<Node<'_>> = Vec::new();
            for (parent, alternatives) in &self.nodes {
                match alternatives[..] {
                    [] => leaves.push(*parent),
                    _ => self.draw(graph, *parent, alternatives),
                }
            }
            leaves.sort_by_key(|leaf| (middle(*leaf), leaf.span().start));
            for rivals in leaves.chunk_by(|a, b| a.span() == b.span()) {
                let is_tied = rivals.iter().filter(|rival| rival.is_leaf()).count() > 1;
                for &rival in rivals {
                    leaf(graph, &self.id(rival), &leaf_label(rival, is_tied));
                }
            }
            self.line_up(graph, &leaves);
        })
    }

    /// Puts the leaves in the bottom row, which should read as the sentence. So a folded subtree
    /// within which another box ends goes above it.
    fn line_up(&self, graph: &mut Scope<'_, '_>, leaves: &[Node<'f>]) {
        let ends = BTreeSet::from_iter(leaves.iter().flat_map(|l| [l.span().start, l.span().end]));
        let is_cut = |span: Range<usize>| {
            ends.range(span.start + 1..).next().is_some_and(|&end| end < span.end)
        };
        let (row, above): (Vec<Node<'_>>, Vec<Node<'_>>) =
            leaves.iter().partition(|leaf| leaf.is_leaf() || !is_cut(leaf.span()));
        leaf_row(graph, &Vec::from_iter(row.iter().map(|&leaf| self.id(leaf))), "max");
        for folded in above {
            let next = row.partition_point(|&leaf| middle(leaf) < middle(folded));
            for &below in row.iter().skip(next.saturating_sub(1)).take(2) {
                edge(graph, &self.id(folded), &self.id(below), &[("style", "invis")]);
            }
        }
    }

    fn draw(&self, graph: &mut Scope<'_, '_>, parent: Node<'f>, alternatives: &[Alternative<'f>]) {
        let id = self.id(parent);
        let mut label = format!("{} {:?}", escape(parent.symbol().name()), parent.span());
        let in_best = alternatives.iter().any(|alternative| self.is_best(parent, alternative));
        let mut look = vec![("penwidth", if in_best { "2.5" } else { "1" })];
        if parent.is_ambiguous() {
            label += &format!("\\n{} alternatives", parent.alternative_count());
            look.extend([
                ("style", "rounded,filled"),
                ("fillcolor", HIGHLIGHT),
                ("peripheries", "2"),
            ]);
        }
        node(graph, &id, &[&[("label", label.as_str())], &look[..]].concat());

        for (index, alternative) in alternatives.iter().enumerate() {
            // A dotted line needs more ink than a solid one to be followed.
            let plain = if alternatives.len() > 1 && self.best.is_empty() { "1.6" } else { "1" };
            let mut look =
                vec![("penwidth", if self.is_best(parent, alternative) { "3" } else { plain })];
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
            alternative
                .children()
                .iter()
                .for_each(|&child| edge(graph, &from, &self.id(child), &look));
            if alternative.children().is_empty() {
                epsilon(graph, &from, &look);
            }
        }
    }
}

/// Twice the middle of a node's span.
fn middle(node: Node<'_>) -> usize {
    node.span().start + node.span().end
}

/// A leaf's text, under its symbol if it is a folded subtree or other terminals tie with it.
fn leaf_label(node: Node<'_>, is_tied: bool) -> String {
    let (name, span) = (node.symbol().name(), node.span());
    match node.is_leaf() {
        true if !is_tied || name == node.text() => escape(node.text()),
        true => format!("{}\\n{}", escape(name), escape(node.text())),
        false if span.is_empty() => format!("{} {span:?}\\nε", escape(name)),
        false => {
            format!("{} {span:?}\\n{}", escape(name), escape(&phrase(node.text(), LONGEST_PHRASE)))
        }
    }
}
