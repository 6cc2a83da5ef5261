//! One parse tree, owned and flat.

mod derivation;
mod entries;
mod fields;
mod matcher;
mod node;
#[cfg(feature = "serde")]
mod serialize;
mod shape;
mod shaper;
mod stored;

use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::OnceLock;

pub use derivation::Derivation;
pub use fields::Field;
pub use node::TreeNode;
pub use shaper::{Fate, Shaper};

pub use crate::grammar::marks::Role;

use crate::grammar::{Grammar, Rule, RuleId, Sym};
use crate::util::Reused;
use crate::{Limits, Tokens};
use matcher::Slot;

/// A node and then its children, each by symbol and span. It finds a tree's node in the forest.
pub(crate) type Family = Vec<(Sym, Range<usize>)>;

/// A node, stored before its descendants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeData {
    pub(crate) symbol: Sym,
    /// None for a leaf, and for a null, which spans no token.
    pub(crate) rule: Option<RuleId>,
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// The index after its last descendant.
    pub(crate) after: u32,
}

/// The nodes that do not weigh what their rule does, because several rules match there or a filter
/// has weighed them. It has the weight of each by its index.
#[derive(Clone, Debug, Default)]
pub(crate) struct LocalWeights(BTreeMap<usize, f64>);

impl LocalWeights {
    /// Notes the weight of a node, unless that is its rule's own.
    pub(crate) fn note(&mut self, node: usize, applied: Option<Rule<'_>>) {
        if let Some(rule) =
            applied.filter(|rule| rule.weight() != rule.data().weight.unwrap_or(1.0))
        {
            self.0.insert(node, rule.weight());
        }
    }

    fn get(&self, node: usize) -> Option<f64> {
        self.0.get(&node).copied()
    }
}

/// One parse tree. It is a flat list of nodes, so no depth overflows the stack, and it outlives
/// its forest. It displays as one line of brackets, which NLTK reads.
///
/// Trees are equal if they have the same grammar, rules, spans and leaves. Comparing, cloning and
/// displaying are linear in the tree; a method that names no cost takes constant time.
///
/// ```
/// # use cyk_forest::Parser;
/// let parser = Parser::new(&"S -> NP 'ran'\nNP -> 'I'".parse()?)?;
/// let tree = parser.parse("I ran")?.tree()?;
/// assert_eq!(tree.to_string(), "(S (NP I) ran)");
/// assert_eq!(tree.root().symbol(), tree.grammar().start());
/// assert_eq!((tree.nodes().len(), tree.log_weight()), (4, 0.0));
/// assert!(tree.leaves().map(|leaf| leaf.text()).eq(tree.tokens().iter()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Tree {
    pub(crate) nodes: Reused<NodeData>,
    pub(crate) log_weight: f64,
    pub(crate) local_weights: LocalWeights,
    pub(crate) grammar: Grammar,
    pub(crate) tokens: Tokens,
    /// For what is drawn from it.
    pub(crate) limits: Limits,
    is_shaped: bool,
    /// By node: the place in a rule that gives it its label.
    labels: OnceLock<Vec<Option<Slot>>>,
    /// By node.
    parents: OnceLock<Vec<u32>>,
}

impl Tree {
    pub(crate) fn new(
        nodes: impl Into<Reused<NodeData>>,
        log_weight: f64,
        local_weights: LocalWeights,
        grammar: &Grammar,
        tokens: &Tokens,
        limits: Limits,
    ) -> Tree {
        Tree {
            nodes: nodes.into(),
            log_weight,
            local_weights,
            grammar: grammar.clone(),
            tokens: tokens.clone(),
            limits,
            is_shaped: false,
            labels: OnceLock::new(),
            parents: OnceLock::new(),
        }
    }

    /// The node of the start symbol.
    pub fn root(&self) -> TreeNode<'_> {
        TreeNode { tree: self, index: 0 }
    }

    /// Every node, each before its children.
    pub fn nodes(
        &self,
    ) -> impl ExactSizeIterator<Item = TreeNode<'_>> + DoubleEndedIterator + Clone {
        (0..self.nodes.len()).map(|index| TreeNode { tree: self, index })
    }

    /// The node with this [index](TreeNode::index), if there is one. [`TreeNode::subtree`] has an
    /// example.
    pub fn node(&self, index: usize) -> Option<TreeNode<'_>> {
        (index < self.nodes.len()).then_some(TreeNode { tree: self, index })
    }

    /// The leaves, from left to right. Linear in the tree.
    pub fn leaves(&self) -> impl DoubleEndedIterator<Item = TreeNode<'_>> + Clone {
        self.nodes().filter(|node| node.is_leaf())
    }

    pub(crate) fn families(&self) -> impl Iterator<Item = Family> {
        let members = self.nodes().map(|parent| [parent].into_iter().chain(parent.children()));
        members.map(|family| family.map(|node| (node.symbol().id, node.span())).collect())
    }

    /// The grammar that it speaks of.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The sentence.
    pub fn tokens(&self) -> &Tokens {
        &self.tokens
    }

    /// The natural logarithm of the product of its rules' weights, and of any that a lattice or a
    /// filter has given.
    pub fn log_weight(&self) -> f64 {
        self.log_weight
    }

    /// A copy of the tree whose drawings are under other limits. Linear in the tree.
    #[must_use]
    pub fn with_limits(&self, limits: Limits) -> Tree {
        Tree { limits, ..self.clone() }
    }

    /// Enters and leaves every node, depth first, in constant time for each.
    ///
    /// ```
    /// # use cyk_forest::{Parser, tree::Event};
    /// let tree = Parser::new(&"S -> 'a'".parse()?)?.parse("a")?.tree()?;
    /// let mut path = String::new();
    /// for event in tree.walk() {
    ///     match event {
    ///         Event::Enter(node) => path += node.symbol().name(),
    ///         Event::Leave(_) => path += "/",
    ///     }
    /// }
    /// assert_eq!(path, "Sa//");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn walk(&self) -> impl Iterator<Item = Event<'_>> + Clone {
        let mut open: Vec<TreeNode<'_>> = Vec::new();
        let mut next = 0;
        std::iter::from_fn(move || {
            if let Some(done) = open.pop_if(|node| node.data().after as usize == next) {
                return Some(Event::Leave(done));
            }
            let node = (next < self.nodes.len()).then_some(TreeNode { tree: self, index: next })?;
            open.push(node);
            next += 1;
            Some(Event::Enter(node))
        })
    }

    /// Turns the tree into a value of your own, such as a syntax tree. `build` gets each node
    /// with the values of its children, from the leaves up. Linear in the tree, with no recursion.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"%left '-'\nE -> E '-' E | /[0-9]+/".parse()?)?;
    /// let value = parser.parse("9 - 3 - 2")?.tree()?.fold(|node, children| match children[..] {
    ///     [left, _, right] => left - right,
    ///     _ => node.text().parse::<i64>().unwrap_or(0),
    /// });
    /// assert_eq!(value, 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fold<'t, T>(&'t self, mut build: impl FnMut(TreeNode<'t>, Vec<T>) -> T) -> T {
        let mut values = Vec::new();
        for event in self.walk() {
            if let Event::Leave(node) = event {
                let children = values.split_off(values.len() - node.children().count());
                values.push(build(node, children));
            }
        }
        values.pop().expect("a tree has a root")
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.grammar.tag() == other.grammar.tag()
            && self.is_shaped == other.is_shaped
            && *self.nodes == *other.nodes
            && self.leaves().map(TreeNode::text).eq(other.leaves().map(TreeNode::text))
    }
}

impl Eq for Tree {}

impl Hash for Tree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.nodes.hash(state);
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.nodes()).finish()
    }
}

/// One step of [`Tree::walk`], which has an example.
#[derive(Clone, Copy, Debug)]
pub enum Event<'t> {
    /// Before the node's children.
    Enter(TreeNode<'t>),
    /// After them.
    Leave(TreeNode<'t>),
}
