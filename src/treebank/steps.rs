//! A treebank's trees as uses of rules, with parents marked and long rules cut.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::names::Category;
use super::{Piece, Refinements};
use crate::Limits;
use crate::grammar::Result;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Child<'t> {
    /// In a step, with the number of its own step. In a rule, with that of its category.
    Node(usize),
    Word(&'t str),
    /// With its number among the patterns.
    Class(usize),
}

/// One use of a rule.
pub(super) struct Step<'t> {
    pub(super) category: usize,
    pub(super) children: Vec<Child<'t>>,
}

impl<'t> Step<'t> {
    /// Its word, if it gives a tag to one.
    pub(super) fn word(&self) -> Option<&'t str> {
        if let [Child::Word(word)] = self.children[..] { Some(word) } else { None }
    }
}

#[derive(Default)]
pub(super) struct Steps<'t> {
    /// The first is the start symbol.
    pub(super) categories: IndexSet<Category<'t>, FxBuildHasher>,
    /// Children come before their parents.
    pub(super) all: Vec<Step<'t>>,
}

impl<'t> Steps<'t> {
    pub(super) fn new(
        trees: &[&'t [Piece]],
        refinements: Refinements,
        limits: &Limits,
    ) -> Result<Self> {
        let mut steps = Steps::default();
        let mut limits = limits.clone();
        let roots_differ = trees.iter().any(|tree| tree[0] != trees[0][0]);
        let top = roots_differ.then(|| steps.number(Category::Top));
        for tree in trees {
            limits.take(tree.len() * size_of::<Step<'_>>())?;
            steps.add_tree(tree, refinements, &mut limits)?;
            if let Some(top) = top {
                steps.add(top, vec![Child::Node(steps.all.len() - 1)]);
            }
        }
        Ok(steps)
    }

    pub(super) fn number(&mut self, category: Category<'t>) -> usize {
        self.categories.insert_full(category).0
    }

    /// The children of a step as its rule has them.
    pub(super) fn rule_of(&self, step: &Step<'t>) -> Vec<Child<'t>> {
        let in_rule = |&child: &Child<'t>| match child {
            Child::Node(step) => Child::Node(self.all[step].category),
            other => other,
        };
        step.children.iter().map(in_rule).collect()
    }

    fn add(&mut self, category: usize, children: Vec<Child<'t>>) -> Child<'t> {
        self.all.push(Step { category, children });
        Child::Node(self.all.len() - 1)
    }

    fn add_tree(
        &mut self,
        tree: &'t [Piece],
        refinements: Refinements,
        limits: &mut Limits,
    ) -> Result<()> {
        // The nodes whose children are being read, each with its label.
        let mut path: Vec<(&'t str, Step<'t>)> = Vec::new();
        for piece in tree {
            let child = match piece {
                Piece::Open(label) => {
                    let parent = path.last().filter(|_| refinements.has_parents).map(|it| it.0);
                    let category = self.number(Category::Node { label, parent });
                    path.push((label, Step { category, children: Vec::new() }));
                    continue;
                }
                Piece::Word(word) => Child::Word(word),
                Piece::Close => {
                    let (label, mut node) = path.pop().expect("the brackets match");
                    if let Some(remembered) = refinements.siblings {
                        self.cut(label, &mut node.children, remembered, limits)?;
                    }
                    self.add(node.category, node.children)
                }
            };
            path.last_mut().into_iter().for_each(|(_, parent)| parent.children.push(child));
        }
        Ok(())
    }

    /// Leaves a phrase two children at most, by making steps of its last two until then.
    fn cut(
        &mut self,
        label: &'t str,
        children: &mut Vec<Child<'t>>,
        remembered: usize,
        limits: &mut Limits,
    ) -> Result<()> {
        while children.len() > 2 {
            let last_two = children.split_off(children.len() - 2);
            let before = &children[children.len().saturating_sub(remembered)..];
            let siblings = Vec::from_iter(before.iter().map(|&child| self.label_of(child)));
            limits.take(size_of_val(&siblings[..]))?;
            let rest = self.number(Category::Rest { label, siblings });
            children.push(self.add(rest, last_two));
        }
        Ok(())
    }

    fn label_of(&self, child: Child<'t>) -> &'t str {
        match child {
            Child::Node(step) => {
                self.categories[self.all[step].category].label().unwrap_or_default()
            }
            Child::Word(word) => word,
            Child::Class(_) => "",
        }
    }
}
