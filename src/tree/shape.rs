//! Applying a grammar's names and marks to a tree.

use super::entries::{Cursor, Entries, Entry};
use super::matcher::Slot;
use super::node::TreeNode;
use super::{LocalWeights, NodeData, Tree};
use crate::Error;
use crate::grammar::{Role, Rule, RuleId};
use crate::util::narrow;

/// About what shaping can take for each node, the result included.
const BYTES_PER_NODE: usize = 96;

/// How the entries of a node are labelled.
#[derive(Clone, Copy, Debug)]
enum Labelling {
    /// By their own labels, or else by this one.
    Fallback(Option<Slot>),
    Forced(Option<Slot>),
}

/// A node of the plain tree whose entries are being added.
struct Open<'t> {
    index: u32,
    cursor: Cursor<'t>,
    labelling: Labelling,
    /// Its index in the shaped tree, if it stays.
    copy: Option<u32>,
}

/// A shaped tree that is being made, from the top down.
struct Shaping<'t> {
    plain: &'t Tree,
    entries: Entries<'t>,
    nodes: Vec<NodeData>,
    /// By node, up to the last that has one.
    labels: Vec<Option<Slot>>,
    weights: LocalWeights,
    /// By rule, once it is known.
    always_collapses: Vec<Option<bool>>,
    /// Room for counting the entries below spliced nodes.
    below: Vec<Cursor<'t>>,
}

impl<'t> Shaping<'t> {
    fn run(&mut self) {
        let mut around = Vec::new();
        let mut innermost = self.open(0, None, Labelling::Forced(None));
        loop {
            let Some(entry) = self.entries.next_kept(&mut innermost.cursor) else {
                if let Some(copy) = innermost.copy {
                    self.nodes[copy as usize].after = narrow(self.nodes.len());
                }
                let Some(outer) = around.pop() else { return };
                innermost = outer;
                continue;
            };
            let label = match innermost.labelling {
                Labelling::Fallback(outer) => entry.label.or(outer),
                Labelling::Forced(outer) => outer,
            };
            if entry.is_null {
                self.add_null(entry, &innermost, label);
                continue;
            }
            let mut index = entry.index;
            while self.gives_way_at_once(index) {
                index += 1;
            }
            if self.plain.nodes[index as usize].rule.is_none() {
                self.add(self.plain.nodes[index as usize], label);
            } else {
                let inner = self.open(index, label, innermost.labelling);
                around.push(std::mem::replace(&mut innermost, inner));
            }
        }
    }

    /// Whether a node's rule alone shows that its one child takes its place. With many levels of
    /// operators, that is so for most nodes.
    #[inline(always)]
    fn gives_way_at_once(&mut self, index: u32) -> bool {
        let Some(rule) = self.plain.nodes[index as usize].rule else { return false };
        let grammar = &self.plain.grammar;
        *self.always_collapses[rule].get_or_insert_with(|| always_collapses(grammar.rule(rule)))
    }

    /// Begins a node that has a label, inside one whose entries have the labelling `outer`.
    #[inline(always)]
    fn open(&mut self, index: u32, label: Option<Slot>, outer: Labelling) -> Open<'t> {
        let (role, cursor) = self.entries.of(index);
        let labelling = match (role, outer) {
            (Role::Spliced, Labelling::Fallback(_)) => Labelling::Fallback(label),
            (Role::Spliced, _) if index > 0 => Labelling::Forced(label),
            (Role::Collapsed, _) if self.has_one_entry(cursor.clone()) => Labelling::Forced(label),
            _ => {
                let copy = self.nodes.len();
                if !self.plain.local_weights.0.is_empty() {
                    self.weights
                        .note(copy, TreeNode { tree: self.plain, index: index as usize }.rule());
                }
                self.add(self.plain.nodes[index as usize], label);
                return Open {
                    index,
                    cursor,
                    labelling: Labelling::Fallback(None),
                    copy: Some(narrow(copy)),
                };
            }
        };
        Open { index, cursor, labelling, copy: None }
    }

    /// Whether a node is left with just one entry, once those of spliced children take their places.
    #[inline(always)]
    fn has_one_entry(&mut self, mut cursor: Cursor<'t>) -> bool {
        let mut count = 0;
        self.below.clear();
        while count < 2 {
            match self.entries.next_kept(&mut cursor) {
                Some(entry) if !entry.is_null && self.is_spliced(entry.index) => {
                    let (_, inner) = self.entries.of(entry.index);
                    self.below.push(std::mem::replace(&mut cursor, inner));
                }
                Some(_) => count += 1,
                None if let Some(outer) = self.below.pop() => cursor = outer,
                None => break,
            }
        }
        count == 1
    }

    #[inline(always)]
    fn is_spliced(&self, index: u32) -> bool {
        let rule = self.plain.nodes[index as usize].rule;
        rule.is_some_and(|rule| self.plain.grammar.rule(rule).role() == Role::Spliced)
    }

    /// Adds a node that has no children so far.
    #[inline(always)]
    fn add(&mut self, node: NodeData, label: Option<Slot>) {
        if label.is_some() {
            self.labels.resize(self.nodes.len(), None);
            self.labels.push(label);
        }
        self.nodes.push(NodeData { after: narrow(self.nodes.len() + 1), ..node });
    }

    fn add_null(&mut self, null: Entry, parent: &Open<'t>, label: Option<Slot>) {
        let NodeData { rule, end, .. } = self.plain.nodes[parent.index as usize];
        let symbol = self.plain.grammar.rule_data(rule.expect("a null is in a rule")).lhs;
        let is_last = null.index == parent.cursor.after;
        let start = if is_last { end } else { self.plain.nodes[null.index as usize].start };
        self.add(NodeData { symbol, rule: None, start, end: start, after: 0 }, label);
    }
}

/// Whether a rule is collapsed, and has just one child, which is kept and is not spliced.
fn always_collapses(rule: Rule<'_>) -> bool {
    let data = rule.data();
    let marks = data.marks.as_ref().map(|marks| &marks.children[..]);
    let (Some(&[child]), Some([mark])) = (data.body.plain(), marks) else { return false };
    let grammar = rule.grammar;
    let is_spliced = |&own: &RuleId| grammar.rule(own).role() == Role::Spliced;
    rule.role() == Role::Collapsed
        && !mark.is_dropped
        && grammar.end_symbol() != Some(child)
        && !grammar.rules_of(child).iter().any(is_spliced)
}

impl Tree {
    /// The tree with the grammar's [marks](crate::manual::library#names-and-shape) applied: what is dropped is gone,
    /// spliced and collapsed nodes have given way to their children, and each `%null` has a
    /// [node](TreeNode::is_null). It is printed with the [names](TreeNode::name) of the alternatives,
    /// and a null as `()`. Linear in the tree and in the rules that it uses.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"%collapse E
    ///     E -> E ~'-' E %as Minus | ~'(' E ~')' | /[0-9]+/".parse()?)?;
    /// let tree = parser.parse("7 - (2)")?.tree()?;
    /// assert_eq!(tree.to_string(), r"(E (E 7) - (E \( (E 2) \)))");
    /// assert_eq!(tree.shaped().to_string(), "(Minus 7 2)");
    /// assert!(tree.shaped().is_shaped());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn shaped(&self) -> Tree {
        if self.is_shaped {
            return self.clone();
        }
        let mut shaping = Shaping {
            plain: self,
            entries: Entries::new(self),
            // Room that is not used costs no memory, but a vector that grows may copy itself.
            nodes: Vec::with_capacity(self.nodes.len()),
            labels: Vec::new(),
            weights: LocalWeights::default(),
            always_collapses: vec![None; self.grammar.data().rules.len()],
            below: Vec::new(),
        };
        shaping.run();
        let Shaping { mut nodes, labels, weights, .. } = shaping;
        nodes.shrink_to_fit();
        let limits = self.limits.clone();
        let tree = Tree::new(nodes, self.log_weight, weights, &self.grammar, &self.tokens, limits);
        Tree { is_shaped: true, labels: labels.into(), ..tree }
    }

    /// As [`shaped`](Self::shaped), under the tree's limits.
    ///
    /// # Errors
    /// At the memory limit.
    pub fn try_shaped(&self) -> Result<Tree, Error> {
        self.limits.check_room(self.nodes.len() * BYTES_PER_NODE)?;
        self.limits.check_cancel()?;
        Ok(self.shaped())
    }

    /// Whether it comes from [`shaped`](Self::shaped).
    pub fn is_shaped(&self) -> bool {
        self.is_shaped
    }

    /// The place in a rule that gives a node its label.
    pub(super) fn slot_of(&self, index: usize) -> Option<Slot> {
        let labels = self.labels.get_or_init(|| {
            let mut labels = vec![None; self.nodes.len()];
            let mut entries = Entries::new(self);
            for parent in 0..narrow(self.nodes.len()) {
                let (_, mut cursor) = entries.of(parent);
                for entry in
                    std::iter::from_fn(|| entries.next(&mut cursor)).filter(|it| !it.is_null)
                {
                    labels[entry.index as usize] = entry.label;
                }
            }
            labels
        });
        labels.get(index).copied().flatten()
    }
}
