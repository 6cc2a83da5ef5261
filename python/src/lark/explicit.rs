//! All trees in one, as with Lark's `ambiguity="explicit"`: a node with several alternatives is an
//! `_ambig` of them. What is spliced leaves no node, so its alternatives multiply its parent's.
//! In Lark, so do those of every child of a `!rule`. An alternative that would go round a cycle is left out.

use std::cmp::Reverse;
use std::ops::Range;

use cyk_forest::forest::{Alternative, Node};
use cyk_forest::grammar::Symbol;
use cyk_forest::tree::TreeNode;
use cyk_forest::{Forest, Tree};
use pyo3::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lark::objects::builder::{Builder, ItemId};

/// The nodes of the tree that Lark would pick, by symbol and span.
type Preferred<'t> = FxHashMap<(Symbol<'t>, Range<usize>), TreeNode<'t>>;

/// A node on the way down from the root.
struct Visit<'f> {
    node: Node<'f>,
    /// Those still to be built, the next one last.
    alternatives: Vec<Alternative<'f>>,
    /// The items of that one's first children.
    children: Vec<ItemId>,
    options: Vec<ItemId>,
}

pub fn build<'f>(
    builder: &mut Builder<'f, '_>,
    forest: &'f Forest,
    first: &'f Tree,
) -> PyResult<ItemId> {
    let preferred = Preferred::from_iter(first.nodes().map(|it| ((it.symbol(), it.span()), it)));
    // A node has no item while it is on the path.
    let mut items = FxHashMap::from_iter([(forest.root(), None)]);
    // The nodes whose alternatives all lead back to the path as it is now.
    let mut blocked = FxHashSet::default();
    let mut path = vec![Visit::new(builder, forest.root(), &preferred)?];
    while let Some(visit) = path.last_mut() {
        let Some(alternative) = visit.alternatives.last() else {
            if visit.options.is_empty() {
                items.remove(&visit.node);
                blocked.insert(visit.node);
            } else {
                items.insert(visit.node, Some(builder.choice(&visit.options)));
                blocked.clear();
            }
            path.pop();
            continue;
        };
        match alternative
            .children()
            .get(visit.children.len())
            .map(|&child| (child, items.get(&child)))
        {
            Some((_, Some(&Some(item)))) => visit.children.push(item),
            Some((child, None)) if child.is_leaf() => {
                let leaf = builder.leaf(child.symbol(), child.span().start, child.byte_range());
                items.insert(child, Some(leaf));
            }
            Some((child, None)) if !blocked.contains(&child) => {
                items.insert(child, None);
                path.push(Visit::new(builder, child, &preferred)?);
            }
            next => {
                if next.is_none() {
                    multiply(builder, alternative, &visit.children, &mut visit.options)?;
                }
                visit.alternatives.pop();
                visit.children.clear();
            }
        }
    }
    Ok(items[&forest.root()].expect("a forest has a tree without a cycle"))
}

impl<'f> Visit<'f> {
    fn new(
        builder: &mut Builder<'_, '_>,
        node: Node<'f>,
        preferred: &Preferred<'f>,
    ) -> PyResult<Self> {
        let (mut alternatives, mut bytes) = (Vec::new(), 0);
        for alternative in node.alternatives() {
            bytes += size_of_val(&alternative) + size_of_val(alternative.children());
            builder.check_memory(bytes)?;
            alternatives.push(alternative);
        }
        let picked = preferred.get(&(node.symbol(), node.span()));
        alternatives.sort_by_cached_key(|it| {
            let children = || it.children().iter().map(|child| (child.symbol(), child.span()));
            let is_picked = picked.is_some_and(|picked| {
                picked.children().map(|child| (child.symbol(), child.span())).eq(children())
            });
            let splits = Vec::from_iter(children().rev().map(|child| Reverse(child.1.start)));
            Reverse((!is_picked, splits.is_empty(), it.rule().index(), splits))
        });
        Ok(Visit { node, alternatives, children: Vec::new(), options: Vec::new() })
    }
}

/// Adds an option for each way to choose among those that are lifted from the children.
fn multiply(
    builder: &mut Builder<'_, '_>,
    alternative: &Alternative<'_>,
    children: &[ItemId],
    options: &mut Vec<ItemId>,
) -> PyResult<()> {
    let (rule, mut choices) = (alternative.rule(), vec![0; children.len()]);
    loop {
        let chosen = |(&child, &choice): (&ItemId, &usize)| {
            builder.lifted_options(rule, child).map_or(child, |options| options[choice])
        };
        let chosen = Vec::from_iter(children.iter().zip(&choices).map(chosen));
        let symbols = alternative.children().iter().map(|child| child.symbol());
        options.push(builder.node(rule, symbols, &chosen)?);
        builder.check_memory(size_of_val(&options[..]))?;
        let has_more = |&at: &usize| {
            builder
                .lifted_options(rule, children[at])
                .is_some_and(|options| choices[at] + 1 < options.len())
        };
        let Some(at) = (0..children.len()).rfind(has_more) else { return Ok(()) };
        choices[at] += 1;
        choices[at + 1..].fill(0);
    }
}
