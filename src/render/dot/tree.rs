//! Pictures of trees.

use dot_writer::Scope;

use super::{FAINT, edge, epsilon, escape, graph, leaf, leaf_row, node, set};
use crate::error::Error;
use crate::limits::Limit;
use crate::render::NULL;
use crate::tree::{Tree, TreeNode};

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

/// Several trees in one picture, numbered from left to right, as Graphviz source. It takes them
/// as a forest gives them, and stops as soon as the picture is too large.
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
    Ok(graph(|graph| {
        set(graph, &[("ordering", "out")]);
        if let [only] = &all[..] {
            return draw(graph, only, 1);
        }
        for (tree, number) in all.iter().zip(1..) {
            let mut frame = graph.cluster();
            let mut caption = format!("tree {number}");
            if tree.grammar.is_weighted() || tree.log_weight() != 0.0 {
                caption += &format!(", log weight {:.4}", tree.log_weight());
            }
            set(&mut frame, &[("label", &caption), ("color", FAINT), ("style", "rounded")]);
            draw(&mut frame, tree, number);
        }
    }))
}

fn draw(scope: &mut Scope<'_, '_>, tree: &Tree, number: usize) {
    let id = |node: TreeNode<'_>| format!("t{number}_{}", node.index());
    let mut depths = vec![0; tree.nodes().len()];
    for parent in tree.nodes() {
        parent.children().for_each(|child| depths[child.index()] = depths[parent.index()] + 1);
    }
    let bottom: usize = tree.leaves().map(|leaf| depths[leaf.index()]).max().unwrap_or(0);
    for parent in tree.nodes() {
        if parent.is_leaf() {
            leaf(scope, &id(parent), &escape(parent.text()));
            continue;
        }
        let caption = if parent.is_null() { NULL } else { parent.caption() };
        node(scope, &id(parent), &[("label", &escape(caption))]);
        for child in parent.children() {
            // Only the edges to leaves stretch, so each other node is on the rank of its depth.
            let ranks = if child.is_leaf() { bottom - depths[parent.index()] } else { 1 };
            edge(scope, &id(parent), &id(child), &[("minlen", &ranks.to_string())]);
        }
        if !parent.is_null() && parent.children().next().is_none() {
            epsilon(scope, &id(parent), &[]);
        }
    }
    leaf_row(scope, &tree.leaves().map(id).collect::<Vec<_>>(), "same");
}
