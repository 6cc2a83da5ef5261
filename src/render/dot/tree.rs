//! Pictures of trees.

use dot_writer::Scope;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{FAINT, HIGHLIGHT, edge, escape, graph, in_grid, in_row, leaf, legend, node, set};
use crate::render::sketch::{Role, Sketch};
use crate::tree::{Tree, TreeNode};
use crate::{Error, Limit};

/// Trees go in rows of about so many leaves.
const LEAVES_IN_ROW: usize = 48;

impl Tree {
    /// The tree as Graphviz source. Linear in the tree.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let source = Parser::new(&"S -> 'a'".parse()?)?.parse("a")?.tree()?.dot()?;
    /// assert!(source.starts_with("digraph"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on a picture's size.
    pub fn dot(&self) -> Result<String, Error> {
        dot_side_by_side([Ok(self.clone())])
    }
}

/// Several trees in one picture, numbered from left to right, as Graphviz source. A node that some
/// of them lack is marked. It takes them as a forest gives them, and stops as soon as the picture
/// is too large.
///
/// ```
/// # use cyk_forest::{Parser, render::dot_side_by_side};
/// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a a a")?;
/// assert!(dot_side_by_side(forest.trees())?.contains("tree 2"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The first among the trees, or at the limit on a picture's size.
pub fn dot_side_by_side(
    trees: impl IntoIterator<Item = Result<Tree, Error>>,
) -> Result<String, Error> {
    let (mut all, mut size) = (Vec::new(), 0);
    for tree in trees {
        let tree = tree?;
        size += tree.nodes().len();
        tree.limits.check(Limit::Picture, size)?;
        all.push(tree);
    }
    let constituent = |node: TreeNode<'_>| (node.symbol().id, node.span());
    let mut holders = FxHashMap::<_, usize>::default();
    for tree in &all {
        let own = FxHashSet::from_iter(tree.nodes().map(constituent));
        own.into_iter().for_each(|it| *holders.entry(it).or_default() += 1);
    }
    let sketch = |tree: &Tree| tree.sketch("", |node| holders[&constituent(node)] < all.len());
    Ok(graph(|graph| {
        set(graph, &[("ordering", "out")]);
        if let [only] = &all[..] {
            return draw(graph, &[sketch(only)], "t1", escape);
        }
        let leaves = all.first().map_or(1, |tree| tree.leaves().count().max(1));
        in_grid(graph, (LEAVES_IN_ROW / leaves).clamp(1, all.len().max(1)));
        for (tree, number) in all.iter().zip(1..) {
            let mut caption = format!("tree {number}");
            if tree.grammar.is_weighted() || tree.log_weight() != 0.0 {
                caption += &format!(", log weight {:.4}", tree.log_weight());
            }
            framed(graph, &caption, |frame| {
                draw(frame, &[sketch(tree)], &format!("t{number}"), escape)
            });
        }
        legend(graph, ["A filled node is one that some of these trees lack."]);
    }))
}

/// A frame with a caption on top.
pub(super) fn framed(
    scope: &mut Scope<'_, '_>,
    label: &str,
    fill: impl FnOnce(&mut Scope<'_, '_>),
) {
    let mut frame = scope.cluster();
    set(
        &mut frame,
        &[("label", label), ("color", FAINT), ("style", "rounded"), ("fontsize", "13")],
    );
    fill(&mut frame);
}

/// Draws trees from left to right, with their texts in one row. Their ids begin with `prefix`, and
/// `label` escapes those texts.
pub(super) fn draw(
    scope: &mut Scope<'_, '_>,
    trees: &[Sketch],
    prefix: &str,
    label: fn(&str) -> String,
) {
    let captions = trees.iter().flat_map(|tree| &tree.captions);
    let bottom =
        captions.filter(|it| it.role == Role::Text).map(|text| text.depth).max().unwrap_or(0);
    let marked = [("style", "rounded,filled"), ("fillcolor", HIGHLIGHT), ("penwidth", "2")];
    let mut first = 0;
    let mut roots = Vec::new();
    let mut texts = Vec::new();
    for tree in trees {
        let id = |index: usize| format!("{prefix}_{}", first + index);
        if first > 0 {
            texts.push(format!("{}_or", id(0)));
            let look = [("label", "or"), ("shape", "plaintext"), ("width", "0.7")];
            node(scope, &texts[texts.len() - 1], &look);
        }
        for (index, caption) in tree.captions.iter().enumerate() {
            let look: &[_] = if caption.differs { &marked } else { &[] };
            if caption.role == Role::Text {
                leaf(scope, &id(index), &label(&caption.text), look);
                texts.push(id(index));
            } else {
                let text = escape(&caption.text);
                let is_bare = caption.role == Role::Nothing;
                let shape: &[_] = if is_bare { &[("shape", "plaintext")] } else { &[] };
                node(scope, &id(index), &[&[("label", &*text)], look, shape].concat());
            }
            let Some(parent) = caption.parent else {
                roots.push(id(index));
                continue;
            };
            // Only the edges to texts stretch, so each other node is on the rank of its depth.
            let ranks = if caption.role == Role::Text { bottom + 1 - caption.depth } else { 1 };
            edge(scope, &id(parent), &id(index), &[("minlen", &ranks.to_string())]);
        }
        first += tree.captions.len();
    }
    in_row(scope, &roots, "same");
    in_row(scope, &texts, "same");
}
