//! Walking the forest: its nodes and their alternatives.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Forest;
use super::count::Count;
use crate::chart::{Branches, CellId, Pointer, Site};
use crate::grammar::Place;
use crate::grammar::{Rule, RuleId, Symbol};
use crate::tree::Family;
use crate::{Error, Limits};

/// So many prefixes of a node are followed one by one.
const MOST_FOLLOWED: usize = 8;

impl Forest {
    /// The node of the start symbol.
    pub fn root(&self) -> Node<'_> {
        self.node(self.root)
    }

    /// Every node and leaf, each once; children come before their parents unless they are on a
    /// cycle together. The first call costs the forest's size.
    ///
    /// # Errors
    /// At the memory limit.
    pub fn nodes(&self) -> Result<impl DoubleEndedIterator<Item = Node<'_>> + Clone, Error> {
        let graph = self.graph()?;
        let sites = graph.order.iter().map(|&key| graph.sites[key]);
        Ok(sites.filter(|site| self.chart.symbol(site.cell).is_some()).map(|site| self.node(site)))
    }

    /// Whether a cell, or a prefix on the way to its first child, has several back-pointers.
    pub(super) fn branches_out(&self, cell: CellId) -> bool {
        let store = self.store();
        let mut prefix = cell;
        for _ in 0..MOST_FOLLOWED {
            if prefix == CellId::NOTHING || store.has_several(prefix) {
                return prefix != CellId::NOTHING;
            }
            prefix = store.first_pointer(prefix).left;
        }
        // Long repeats share their prefixes, so each of those is looked at only once.
        let all = self.chart.branching.get_or_init(|| {
            let mut all = vec![false; store.len()];
            for cell in (1..store.len()).map(CellId::new) {
                all[cell] = all[store.first_pointer(cell).left] || store.has_several(cell);
            }
            all
        });
        all[prefix]
    }

    pub(super) fn node(&self, site: Site) -> Node<'_> {
        Node { forest: self, site }
    }
}

/// A symbol over a span, in a [`Forest`]. All trees that have it share it. Its methods take
/// constant time unless they say otherwise.
///
/// Where precedence allows a symbol different subtrees in different surroundings, each is a node.
///
/// ```
/// # use cyk_forest::Parser;
/// let forest = Parser::new(&"E -> E '+' E | 'n'".parse()?)?.parse("n + n + n")?;
/// let mut left_operands: Vec<&str> =
///     forest.root().alternatives().map(|alternative| alternative.children()[0].text()).collect();
/// left_operands.sort();
/// assert_eq!(left_operands, ["n", "n + n"]);
/// assert_eq!(forest.nodes()?.filter(|node| node.is_ambiguous()).count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'f> {
    pub(super) forest: &'f Forest,
    pub(super) site: Site,
}

impl<'f> Node<'f> {
    /// Its nonterminal, or a leaf's terminal.
    pub fn symbol(self) -> Symbol<'f> {
        let symbol = self.forest.chart.symbol(self.site.cell);
        self.forest.grammar().symbol(symbol.expect("a node holds a symbol"))
    }

    /// Its tokens, counted from 0.
    pub fn span(self) -> Range<usize> {
        self.forest.chart.span(self.site)
    }

    /// Its bytes in the text as it was given, in logarithmic time.
    pub fn byte_range(self) -> Range<usize> {
        self.forest.tokens().node_bytes(self.span(), self.is_leaf().then(|| self.symbol()))
    }

    /// The line and column at which it begins. The first call on a sentence is linear in its text.
    pub fn place(self) -> Place {
        self.forest.tokens().node_place(self.span(), self.is_leaf().then(|| self.symbol()))
    }

    /// The text that it spans. A leaf that fills a wildcard has its terminal's name.
    pub fn text(self) -> &'f str {
        self.forest.tokens().node_text(self.span(), self.is_leaf().then(|| self.symbol()))
    }

    /// Whether it is a piece of the input. A leaf has no alternatives.
    pub fn is_leaf(self) -> bool {
        self.symbol().is_terminal()
    }

    /// Whether it is a leaf that a [repair](crate::Parser::repair) has put in, as for a
    /// [tree](crate::tree::TreeNode::is_missing).
    pub fn is_missing(self) -> bool {
        self.is_leaf() && self.forest.tokens().is_missing(self.span())
    }

    /// The weight that a [lattice](crate::Lattice) or a [filter](Forest::filter) has given to a leaf.
    /// It is 1 for any other node, whose weights are those of its [rules](Rule::weight).
    pub fn leaf_weight(self) -> f64 {
        if self.is_leaf() { self.forest.chart.scores.of_leaf(self.site.cell).exp() } else { 1.0 }
    }

    /// The forest of this node's own subtrees.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> '[' E ']'\nE -> E '+' E | 'n'".parse()?)?;
    /// let forest = parser.parse("[ n+n+n ]")?;
    /// let sum = forest.root().alternatives().next().unwrap().children()[1];
    /// assert_eq!((sum.symbol().name(), sum.span(), sum.byte_range()), ("E", 1..6, 2..7));
    /// assert!(!sum.is_leaf());
    /// assert_eq!(sum.subforest().count()?, 2u32);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn subforest(self) -> Forest {
        Forest::new(&self.forest.chart, self.site, self.limits())
    }

    /// Each way to choose its children, lazily; one costs about its number of children. A repeat
    /// does not go round without reading here.
    pub fn alternatives(self) -> impl Iterator<Item = Alternative<'f>> + Clone {
        self.alternatives_of(None)
    }

    /// Those of one rule, or of all.
    pub(super) fn alternatives_of(
        self,
        rule: Option<RuleId>,
    ) -> impl Iterator<Item = Alternative<'f>> + Clone {
        let chart = &*self.forest.chart;
        let mut branches = Branches::new(chart, self.site);
        let fits = move |step: Pointer, _| {
            rule.is_none()
                || chart.engine.tables.rule(step.production).is_none_or(|it| Some(it) == rule)
        };
        std::iter::from_fn(move || {
            let last = branches.advance(fits)?;
            let children = branches.children().map(|site| self.forest.node(site)).collect();
            Some(Alternative {
                parent: self,
                last,
                rule: chart.applied_rule(self.site.cell, last)?,
                children,
            })
        })
    }

    /// Its family in a tree that gives it these children.
    pub(crate) fn family(self, children: &[Node<'f>]) -> Family {
        let children = children.iter().filter(|child| !child.is_placeholder());
        [&self].into_iter().chain(children).map(|node| (node.symbol().id, node.span())).collect()
    }

    /// Whether it is a nonterminal's name in a sentential form. A tree has its parent as the leaf.
    pub(super) fn is_placeholder(self) -> bool {
        self.forest.chart.is_placeholder(self.site.cell)
    }

    pub(super) fn has_rule(self, rule: Rule<'_>) -> bool {
        self.alternatives_of(Some(rule.id)).next().is_some()
    }

    pub(crate) fn limits(self) -> &'f Limits {
        self.forest.limits()
    }

    /// Whether its children can be chosen in more than one way. Linear in the children of one.
    pub fn is_ambiguous(self) -> bool {
        self.forest.branches_out(self.site.cell)
    }

    /// In how many ways its children can be chosen. They are counted, not listed, at the cost of
    /// the back-pointers between it and its children. It is infinite where a repeat can go round
    /// without reading.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a".repeat(30))?;
    /// assert_eq!(forest.root().alternative_count(), 29u32);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn alternative_count(self) -> Count {
        let store = self.forest.store();
        let prefixes = |cell: CellId| store.pointers(cell, 0).map(|(_, pointer)| pointer.left);
        // A prefix is `None` while the walk is below it.
        let mut ways = FxHashMap::from_iter([(CellId::NOTHING, Some(BigUint::from(1u32)))]);
        let mut path = vec![(self.site.cell, prefixes(self.site.cell), BigUint::ZERO)];
        while let Some((cell, mut shorter, mut sum)) = path.pop() {
            let mut unknown = None;
            for prefix in shorter.by_ref() {
                match ways.get(&prefix) {
                    Some(Some(known)) => sum += known,
                    Some(None) => return Count::Infinite,
                    None => {
                        unknown = Some(prefix);
                        break;
                    }
                }
            }
            match (unknown, path.last_mut()) {
                (Some(prefix), _) => {
                    ways.insert(prefix, None);
                    path.extend([(cell, shorter, sum), (prefix, prefixes(prefix), BigUint::ZERO)]);
                }
                (None, Some((_, _, longer))) => {
                    *longer += &sum;
                    ways.insert(cell, Some(sum));
                }
                (None, None) if !self.is_leaf() => return sum.into(),
                (None, None) => {}
            }
        }
        BigUint::ZERO.into()
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.site == other.site && Arc::ptr_eq(&self.forest.chart, &other.forest.chart)
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.site.hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.symbol(), self.span())
    }
}

/// One way to choose the children of a [`Node`]. Every method takes constant time.
///
/// ```
/// # use cyk_forest::Parser;
/// let forest = Parser::new(&"S -> 'a' 'b'".parse()?)?.parse("a b")?;
/// let only = forest.root().alternatives().next().unwrap();
/// assert_eq!(only.rule().to_string(), "S -> 'a' 'b'");
/// assert_eq!(only.children()[1].text(), "b");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Alternative<'f> {
    pub(super) parent: Node<'f>,
    /// The back-pointer that completes it.
    pub(super) last: Pointer,
    rule: Rule<'f>,
    children: Vec<Node<'f>>,
}

impl<'f> Alternative<'f> {
    /// The rule; the first of them, if several match these children.
    pub fn rule(&self) -> Rule<'f> {
        self.rule
    }

    /// The children, from left to right.
    pub fn children(&self) -> &[Node<'f>] {
        &self.children
    }

    /// The nodes below it in the tree that takes each node's first alternative.
    pub(crate) fn descendants(&self) -> FxHashSet<Node<'f>> {
        let (mut found, mut todo) = (FxHashSet::default(), self.children.clone());
        while let Some(node) = todo.pop() {
            if found.insert(node) {
                todo.extend(node.alternatives().take(1).flat_map(|first| first.children));
            }
        }
        found
    }
}

impl PartialEq for Alternative<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.rule == other.rule && self.children == other.children
    }
}

impl Eq for Alternative<'_> {}

impl Hash for Alternative<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.rule, &self.children).hash(state);
    }
}

impl fmt::Debug for Alternative<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Alternative")
            .field("rule", &self.rule)
            .field("children", &self.children)
            .finish()
    }
}
