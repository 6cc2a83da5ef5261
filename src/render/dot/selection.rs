//! Which boxes the picture of a forest has, and what each stands for.

use std::cell::RefCell;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::EDGES_PER_NODE;
use crate::forest::{Alternative, Forest, Node};
use crate::tree::{Family, Tree};
use crate::{Limit, Result, Tokens};

/// One box or table.
pub(super) struct Item<'f> {
    /// One node, or a chain of unit rules from the top down.
    pub(super) chain: Vec<Node<'f>>,
    /// Those of the chain's last node. A box without any shows its text.
    pub(super) alternatives: Vec<Alternative<'f>>,
    /// The boxes that hang from it, by their tops.
    pub(super) below: IndexSet<Node<'f>, FxBuildHasher>,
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
    /// By the top of its chain. The tops of the picture come first, from left to right.
    pub(super) items: IndexMap<Node<'f>, Item<'f>, FxBuildHasher>,
    pub(super) tops: usize,
    pub(super) tokens: &'f Tokens,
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
        let (items, verdicts, best) = Default::default();
        let mut all =
            Selection { items, tops: tops.len(), tokens: forest.tokens(), verdicts, best };
        tops.into_iter().for_each(|top| all.add(top, 0));
        let mut choices = 0;
        let mut edges = 0;
        for index in 0.. {
            let Some((&top, &Item { depth: level, .. })) = all.items.get_index(index) else {
                break;
            };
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

    /// The name in the source of the box whose chain begins with a node.
    pub(super) fn id(&self, top: Node<'f>) -> String {
        format!("n{}", self.items.get_index_of(&top).expect("it has a box"))
    }

    pub(super) fn has_best(&self) -> bool {
        !self.best.is_empty()
    }

    pub(super) fn is_best(&self, parent: Node<'f>, alternative: &Alternative<'f>) -> bool {
        self.has_best() && self.best.contains(&parent.family(alternative.children()))
    }

    fn add(&mut self, node: Node<'f>, depth: usize) {
        self.items.entry(node).or_insert_with(|| Item {
            chain: vec![node],
            alternatives: Vec::new(),
            below: IndexSet::default(),
            depth,
        });
    }

    /// Takes only children into a box, down to one that is ambiguous or has a box of its own.
    fn follow_chain(&mut self, index: usize) {
        let mut bottom = self.items[index].bottom();
        while !bottom.is_ambiguous()
            && let Some(&[only]) = bottom.alternatives().next().as_ref().map(|a| a.children())
            && !only.is_ambiguous()
            && !self.items.contains_key(&only)
        {
            self.items[index].chain.push(only);
            bottom = only;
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
