//! One node of a tree.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use super::{LocalWeights, NodeData, Tree};
use crate::grammar::Place;
use crate::grammar::{Rule, Symbol};
use crate::util::narrow;

/// A node or leaf of a [`Tree`]. Two are equal if they are the same node of the same tree. A method
/// that names no cost takes constant time, or logarithmic in the tree.
///
/// ```
/// # use cyk_forest::Parser;
/// let tree = Parser::new(&"S -> NP 'ran'\nNP -> 'the' 'dog'".parse()?)?.parse("the dog ran")?.tree()?;
/// let subject = tree.root().children().next().unwrap();
/// assert_eq!((subject.index(), subject.symbol().name(), subject.is_leaf()), (1, "NP", false));
/// assert_eq!((subject.span(), subject.byte_range(), subject.text()), (0..2, 0..7, "the dog"));
/// assert_eq!(subject.rule().unwrap().to_string(), "NP -> 'the' 'dog'");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct TreeNode<'t> {
    pub(super) tree: &'t Tree,
    pub(super) index: usize,
}

impl<'t> TreeNode<'t> {
    pub(super) fn data(self) -> &'t NodeData {
        &self.tree.nodes[self.index]
    }

    /// Its place among [`Tree::nodes`].
    pub fn index(self) -> usize {
        self.index
    }

    /// Its nonterminal, or a leaf's terminal. In a sentential form a leaf can be a nonterminal.
    pub fn symbol(self) -> Symbol<'t> {
        self.tree.grammar.symbol(self.data().symbol)
    }

    /// The rule that gives it its children; `None` for a leaf or a null.
    pub fn rule(self) -> Option<Rule<'t>> {
        let rule = self.tree.grammar.rule(self.data().rule?);
        Some(Rule { weight_here: self.tree.local_weights.get(self.index), ..rule })
    }

    /// Whether it is a piece of the input. The node of an empty rule is not.
    pub fn is_leaf(self) -> bool {
        self.data().rule.is_none() && !self.span().is_empty()
    }

    /// Whether it stands for a `%null`, as it can in a [shaped](Tree::shaped) tree. It has no text,
    /// no rule and no children, and its symbol is that of the rule in which it is written.
    pub fn is_null(self) -> bool {
        self.data().rule.is_none() && self.span().is_empty()
    }

    /// Whether it is a leaf that a [repair](crate::Parser::repair) has put in, which has an example.
    /// It takes time logarithmic in the edits.
    pub fn is_missing(self) -> bool {
        self.is_leaf() && self.tree.tokens.is_missing(self.span())
    }

    /// The [name](Rule::name) of its alternative, or else that of its symbol.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"E -> left:E '-' right:N %as Minus | N\nN -> /[0-9]+/".parse()?)?;
    /// let tree = parser.parse("7 - 2")?.tree()?;
    /// let right = tree.root().child("right").unwrap();
    /// assert_eq!((tree.root().name(), right.name(), right.text()), ("Minus", "N", "2"));
    /// assert_eq!((right.label(), right.parent()), (Some("right"), Some(tree.root())));
    /// assert_eq!(tree.root().node_at(4).and_then(|leaf| leaf.parent()), Some(right));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn name(self) -> &'t str {
        self.rule().and_then(Rule::name).unwrap_or_else(|| {
            let name = self.symbol().name();
            let is_by_template =
                self.rule().is_some() && self.tree.grammar.data().names_by_template;
            name.split_once('{').filter(|_| is_by_template).map_or(name, |(template, _)| template)
        })
    }

    /// What it is called where the tree is printed.
    pub(crate) fn caption(self) -> &'t str {
        if self.tree.is_shaped { self.name() } else { self.symbol().name() }
    }

    /// The name that its parent's rule gives it, as in `left:Sum`. The first call on a tree that is
    /// not shaped is linear in the tree.
    pub fn label(self) -> Option<&'t str> {
        self.tree.slot_of(self.index)?.label(&self.tree.grammar)
    }

    /// Its first child with this [label](Self::label) that is not a null. Linear in its children.
    pub fn child(self, label: &str) -> Option<TreeNode<'t>> {
        self.children_labelled(label).find(|child| !child.is_null())
    }

    /// All its children with this [label](Self::label), from left to right.
    pub fn children_labelled(self, label: &str) -> impl Iterator<Item = TreeNode<'t>> + Clone {
        self.children().filter(move |child| child.label() == Some(label))
    }

    /// The node above it; `None` for the root. The first call is linear in the tree.
    pub fn parent(self) -> Option<TreeNode<'t>> {
        let parents = self.tree.parents.get_or_init(|| {
            let mut parents = vec![0; self.tree.nodes.len()];
            for parent in self.tree.nodes() {
                parent.children().for_each(|child| parents[child.index] = narrow(parent.index));
            }
            parents
        });
        (self.index > 0).then(|| TreeNode { index: parents[self.index] as usize, ..self })
    }

    /// The lowest node, from this one down, whose [bytes](Self::byte_range) hold this offset. Between
    /// two tokens, that is the lowest with both. It costs at most the tree's depth.
    pub fn node_at(self, offset: usize) -> Option<TreeNode<'t>> {
        self.byte_range().contains(&offset).then_some(())?;
        let begins_before = |node: &NodeData| {
            self.tree.tokens.byte_range(node.start as usize..node.start as usize).start <= offset
        };
        let below = &self.tree.nodes[self.index + 1..self.data().after as usize];
        let last = TreeNode { index: self.index + below.partition_point(begins_before), ..self };
        std::iter::successors(Some(last), |node| node.parent())
            .find(|node| node.byte_range().contains(&offset))
    }

    /// Its tokens, counted from 0.
    pub fn span(self) -> Range<usize> {
        self.data().start as usize..self.data().end as usize
    }

    /// Its bytes in the text as it was given.
    pub fn byte_range(self) -> Range<usize> {
        self.tree.tokens.node_bytes(self.span(), self.is_leaf().then(|| self.symbol()))
    }

    /// The line and column at which it begins. The first call on a sentence is linear in its text.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let tree = Parser::new(&"S -> 'é'+".parse()?)?.parse("é\né é")?.tree()?;
    /// assert_eq!(tree.leaves().last().unwrap().place().to_string(), "2:3");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn place(self) -> Place {
        self.tree.tokens.node_place(self.span(), self.is_leaf().then(|| self.symbol()))
    }

    /// The text that it spans. A leaf that fills a wildcard has its terminal's name.
    pub fn text(self) -> &'t str {
        self.tree.tokens.node_text(self.span(), self.is_leaf().then(|| self.symbol()))
    }

    /// This node and all below it, as a tree with the same tokens. Linear in those nodes. Unless it
    /// is the whole tree, it weighs the product of its nodes' [rules](Self::rule).
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let tree = Parser::new(&"S -> 'see' NP\nNP -> 'it' [0.5]".parse()?)?.parse("see it")?.tree()?;
    /// let object = tree.node(2).unwrap().subtree();
    /// assert_eq!((object.to_string(), object.root().span()), ("(NP it)".into(), 1..2));
    /// assert_eq!(object.log_weight(), 0.5f64.ln());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn subtree(self) -> Tree {
        let TreeNode { tree, index: first } = self;
        if first == 0 {
            return tree.clone();
        }
        let indices = first..self.data().after as usize;
        let (mut log_weight, mut weights) = (0.0, LocalWeights::default());
        for index in indices.clone() {
            let rule = TreeNode { tree, index }.rule();
            log_weight += rule.map_or(0.0, |rule| rule.weight().ln());
            weights.note(index - first, rule);
        }
        let moved = |node: &NodeData| NodeData { after: node.after - narrow(first), ..*node };
        let nodes = Vec::from_iter(tree.nodes[indices.clone()].iter().map(moved));
        let subtree =
            Tree::new(nodes, log_weight, weights, &tree.grammar, &tree.tokens, tree.limits.clone());
        if !tree.is_shaped {
            return subtree;
        }
        // A shaped tree cannot work out its labels again.
        let labels =
            Vec::from_iter(indices.map(|index| tree.slot_of(index).filter(|_| index > first)));
        Tree { is_shaped: true, labels: labels.into(), ..subtree }
    }

    /// Its children, from left to right.
    pub fn children(self) -> impl Iterator<Item = TreeNode<'t>> + Clone {
        let inside = move |index: usize| {
            (index < self.data().after as usize).then_some(TreeNode { index, ..self })
        };
        std::iter::successors(inside(self.index + 1), move |child| {
            inside(child.data().after as usize)
        })
    }
}

impl fmt::Debug for TreeNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.symbol(), self.span())
    }
}

impl PartialEq for TreeNode<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && std::ptr::eq(self.tree, other.tree)
    }
}

impl Eq for TreeNode<'_> {}

impl Hash for TreeNode<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}
