//! One parse tree, owned and flat.

mod derivation;
#[cfg(feature = "serde")]
mod serialize;

use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

pub use derivation::Derivation;

use crate::grammar::rule::RuleId;
use crate::grammar::symbol::Sym;
use crate::grammar::{Grammar, Rule, Symbol};
use crate::input::Tokens;
use crate::limits::Limits;

/// A node, stored before its descendants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeData {
    pub(crate) symbol: Sym,
    /// None for a leaf.
    pub(crate) rule: Option<RuleId>,
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// The index after its last descendant.
    pub(crate) after: u32,
}

/// The few nodes at which several rules match, so that the node does not weigh what its rule does.
/// It has the weight of each by its index.
#[derive(Clone, Debug, Default)]
pub(crate) struct SummedWeights(BTreeMap<usize, f64>);

impl SummedWeights {
    /// Notes the weight of a node, unless that is its rule's own.
    pub(crate) fn note(&mut self, node: usize, rule: Rule<'_>, weight: f64) {
        if weight != rule.weight() {
            self.0.insert(node, weight);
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
    pub(crate) nodes: Vec<NodeData>,
    pub(crate) log_weight: f64,
    pub(crate) summed_weights: SummedWeights,
    pub(crate) grammar: Grammar,
    pub(crate) tokens: Tokens,
    /// For what is drawn from it.
    pub(crate) limits: Limits,
}

impl Tree {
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

    /// The leaves, from left to right. Linear in the tree.
    pub fn leaves(&self) -> impl DoubleEndedIterator<Item = TreeNode<'_>> + Clone {
        self.nodes().filter(|node| node.is_leaf())
    }

    /// The grammar that it speaks of.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The sentence.
    pub fn tokens(&self) -> &Tokens {
        &self.tokens
    }

    /// The natural logarithm of the product of its rules' weights.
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
            && self.nodes == other.nodes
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

/// A node or leaf of a [`Tree`]. Every method takes constant time, or logarithmic in the tree.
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
    tree: &'t Tree,
    index: usize,
}

impl<'t> TreeNode<'t> {
    fn data(self) -> &'t NodeData {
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

    /// The rule that gives it its children; `None` for a leaf.
    pub fn rule(self) -> Option<Rule<'t>> {
        let rule = self.tree.grammar.rule(self.data().rule?);
        Some(Rule { weight_here: self.tree.summed_weights.get(self.index), ..rule })
    }

    /// Whether it is a piece of the input. The node of an empty rule is not.
    pub fn is_leaf(self) -> bool {
        self.data().rule.is_none()
    }

    /// Its tokens, counted from 0.
    pub fn span(self) -> Range<usize> {
        self.data().start as usize..self.data().end as usize
    }

    /// Its bytes in the text as it was given.
    pub fn byte_range(self) -> Range<usize> {
        self.tree.tokens.byte_range(self.span())
    }

    /// The text that it spans. A leaf that fills a wildcard has its terminal's name.
    pub fn text(self) -> &'t str {
        self.tree.tokens.node_text(self.span(), self.is_leaf().then(|| self.symbol()))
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
