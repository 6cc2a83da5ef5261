//! Which boxes the picture of a forest has, and what each stands for.

use std::cell::RefCell;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::EDGES_PER_NODE;
use crate::forest::{Alternative, Forest, Node};
use crate::tree::{Family, Tree};
use crate::{Limit, Result, Tokens};

type FxIndexSet<T> = IndexSet<T, FxBuildHasher>;

/// One box or table.
pub(super) struct Item<'f> {
    /// One node, or a chain of unit rules from the top down.
    pub(super) chain: Vec<Node<'f>>,
    /// Those of the chain's last node. A box without any shows its text.
    pub(super) alternatives: Vec<Alternative<'f>>,
    /// The boxes that hang from it, by their tops.
    pub(super) below: FxIndexSet<Node<'f>>,
    depth: usize,
}

impl<'f> Item<'f> {
    pub(super) fn top(&self) -> Node<'f> {
        self.chain[0]
    }

    pub(super) fn bottom(&self) -> Node<'f> {
        self.chain[self.chain.len() - 1]
    }
}

pub(super) struct Selection<'f> {
    /// The tops first, from left to right.
    pub(super) items: Vec<Item<'f>>,
    pub(super) tops: usize,
    pub(super) tokens: &'f Tokens,
    /// By the top of its chain.
    indices: FxHashMap<Node<'f>, usize>,
    /// Whether a node has choices, as far as that has been asked.
    verdicts: RefCell<FxHashMap<Node<'f>, bool>>,
    /// The steps of the best tree. Empty unless weights make one of several the best.
    best: FxHashSet<Family>,
}

impl<'f> Selection<'f> {
    pub(super) fn new(forest: &'f Forest, is_folded: bool, depth: usize) -> Result<Self> {
        let tops = match is_folded && forest.is_ambiguous() {
            true => highest_choices(forest.root()),
            false => vec![forest.root()],
        };
        forest.limits().check(Limit::Picture, tops.len())?;
        let (items, indices, verdicts, best) = Default::default();
        let mut all =
            Selection { items, tops: tops.len(), tokens: forest.tokens(), indices, verdicts, best };
        tops.into_iter().for_each(|top| all.add(top, 0));
        let (mut opened, mut choices, mut edges) = (0, 0, 0);
        while let Some(&Item { depth: level, .. }) = all.items.get(opened) {
            let (index, top) = (opened, all.items[opened].top());
            opened += 1;
            forest.limits().check_cancel()?;
            if level >= depth || is_folded && !all.has_choices(top) {
                continue;
            }
            if is_folded {
                all.follow_chain(index);
            }
            let bottom = all.items[index].bottom();
            for alternative in bottom.alternatives() {
                for &child in alternative.children() {
                    let below = match is_folded {
                        true if !all.has_choices(child) => continue,
                        true if !bottom.is_ambiguous() => highest_choices(child),
                        _ => vec![child],
                    };
                    forest.limits().check(Limit::Picture, below.len().max(all.items.len()))?;
                    below.iter().for_each(|&node| all.add(node, level + 1));
                    all.items[index].below.extend(below);
                }
                choices += usize::from(bottom.is_ambiguous());
                edges += alternative.children().len();
                let size = (all.items.len() + choices).max(edges / EDGES_PER_NODE);
                forest.limits().check(Limit::Picture, size)?;
                all.items[index].alternatives.push(alternative);
            }
            all.items[index].alternatives.sort_by_cached_key(|alternative| {
                let ends = alternative.children().iter().map(|child| child.span().end);
                (alternative.rule().index(), ends.collect::<Vec<_>>())
            });
        }
        let best = forest.ranking()?.and_then(|mut trees| trees.next()).transpose()?;
        all.best.extend(best.iter().flat_map(Tree::families));
        Ok(all)
    }

    /// Whether a node has more than one tree.
    pub(super) fn has_choices(&self, node: Node<'f>) -> bool {
        *self.verdicts.borrow_mut().entry(node).or_insert_with(|| node.subforest().is_ambiguous())
    }

    /// The box whose chain begins with a node.
    pub(super) fn item(&self, top: Node<'f>) -> &Item<'f> {
        &self.items[self.indices[&top]]
    }

    /// Its name in the source.
    pub(super) fn id(&self, top: Node<'f>) -> String {
        format!("n{}", self.indices[&top])
    }

    pub(super) fn has_best(&self) -> bool {
        !self.best.is_empty()
    }

    pub(super) fn is_best(&self, parent: Node<'f>, alternative: &Alternative<'f>) -> bool {
        self.has_best() && self.best.contains(&parent.family(alternative.children()))
    }

    fn add(&mut self, node: Node<'f>, depth: usize) {
        self.indices.entry(node).or_insert_with(|| {
            let (chain, alternatives, below) = (vec![node], Vec::new(), <_>::default());
            self.items.push(Item { chain, alternatives, below, depth });
            self.items.len() - 1
        });
    }

    /// Takes only children into a box, down to one that is ambiguous or has a box of its own.
    fn follow_chain(&mut self, index: usize) {
        let item = &mut self.items[index];
        while !item.bottom().is_ambiguous()
            && let Some(&[only]) =
                item.bottom().alternatives().next().as_ref().map(|a| a.children())
            && !only.is_ambiguous()
            && !self.indices.contains_key(&only)
        {
            item.chain.push(only);
        }
    }
}

/// The ambiguous nodes that have none above them, from left to right.
fn highest_choices(root: Node<'_>) -> Vec<Node<'_>> {
    let (mut found, mut todo, mut empties) = (Vec::new(), vec![root], FxHashSet::default());
    while let Some(node) = todo.pop() {
        if node.span().is_empty() && !empties.insert(node) {
            continue;
        }
        if node.is_ambiguous() {
            found.push(node);
        } else if let Some(only) = node.alternatives().next() {
            todo.extend(only.children().iter().rev());
        }
    }
    found
}
