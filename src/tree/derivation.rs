//! A tree as a sequence of sentential forms.

use super::{Event, Tree, TreeNode};

/// The sentential forms of a derivation, from the start symbol to the sentence. Each costs its
/// own length.
///
/// ```
/// # use cyk_forest::Parser;
/// let tree = Parser::new(&"S -> A B\nA -> 'a'\nB -> 'b'".parse()?)?.parse("a b")?.tree()?;
/// let forms: Vec<String> = tree
///     .rightmost_derivation()
///     .map(|form| form.iter().map(|node| node.symbol().name()).collect())
///     .collect();
/// assert_eq!(forms, ["S", "AB", "Ab", "ab"]);
/// assert_eq!(tree.leftmost_derivation().nth(2).unwrap()[0].text(), "a");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Derivation<'t> {
    pub(crate) tree: &'t Tree,
    form: Option<Vec<TreeNode<'t>>>,
    leftmost: bool,
}

impl Tree {
    /// The derivation that always rewrites the first nonterminal.
    pub fn leftmost_derivation(&self) -> Derivation<'_> {
        Derivation { tree: self, form: Some(vec![self.root()]), leftmost: true }
    }

    /// The derivation that always rewrites the last nonterminal.
    pub fn rightmost_derivation(&self) -> Derivation<'_> {
        Derivation { tree: self, form: Some(vec![self.root()]), leftmost: false }
    }
}

impl<'t> Derivation<'t> {
    /// The nodes in the order in which they are rewritten, without making any form.
    pub(crate) fn rewritten(&self) -> Vec<TreeNode<'t>> {
        let mut order: Vec<TreeNode<'t>> = (self.tree.walk())
            .filter_map(|event| match (event, self.leftmost) {
                (Event::Enter(node), true) | (Event::Leave(node), false) => Some(node),
                _ => None,
            })
            .filter(|node| !node.is_leaf())
            .collect();
        if !self.leftmost {
            order.reverse();
        }
        order
    }
}

impl<'t> Iterator for Derivation<'t> {
    type Item = Vec<TreeNode<'t>>;

    fn next(&mut self) -> Option<Self::Item> {
        let form = self.form.take()?;
        let mut open = (0..form.len()).filter(|&at| !form[at].is_leaf());
        self.form = if self.leftmost { open.next() } else { open.next_back() }.map(|at| {
            let mut next = form.clone();
            next.splice(at..=at, form[at].children());
            next
        });
        Some(form)
    }
}

impl std::iter::FusedIterator for Derivation<'_> {}
