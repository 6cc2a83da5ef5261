//! Applying a grammar's names and marks to a tree.

use super::matcher::{Matcher, Slot};
use super::node::TreeNode;
use super::{LocalWeights, NodeData, Tree};
use crate::Error;
use crate::grammar::{Role, Rule};
use crate::util::{Lists, narrow};

/// About what shaping takes for each node, the result included.
const BYTES_PER_NODE: usize = 96;

/// A child or a null of some node, at the place in the node's rule that it fills.
#[derive(Clone, Copy, Debug)]
struct Child {
    /// Its index in the plain tree; none for a null.
    node: Option<u32>,
    slot: Option<Slot>,
    /// The position at which it begins.
    start: u32,
}

/// How a child that takes the place of a node is labelled.
#[derive(Clone, Copy, Debug)]
enum Labelling {
    /// By its own label, or else by this one.
    Fallback(Option<Slot>),
    Forced(Option<Slot>),
}

enum Task {
    Add(Child, Labelling),
    /// Ends the node with this index in the shaped tree.
    Close(usize),
}

impl Tree {
    /// The tree with the grammar's [marks](crate::manual::shape) applied: what is dropped is gone,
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
        let children = self.marked_children(false);
        let roles = self.roles(&children);
        let mut nodes = Vec::<NodeData>::new();
        let mut labels = Vec::new();
        let mut weights = LocalWeights::default();
        let root = Child { node: Some(0), slot: None, start: self.nodes[0].start };
        let mut tasks = vec![Task::Add(root, Labelling::Forced(None))];
        while let Some(task) = tasks.pop() {
            let (Child { node, slot, start }, labelling) = match task {
                Task::Add(child, labelling) => (child, labelling),
                Task::Close(done) => {
                    nodes[done].after = narrow(nodes.len());
                    continue;
                }
            };
            let label = match labelling {
                Labelling::Fallback(outer) => {
                    slot.filter(|it| it.label(&self.grammar).is_some()).or(outer)
                }
                Labelling::Forced(outer) => outer,
            };
            let Some(index) = node.map(|node| node as usize) else {
                let symbol = self.grammar.rule_data(slot.expect("a null has a slot").rule).lhs;
                nodes.push(NodeData {
                    symbol,
                    rule: None,
                    start,
                    end: start,
                    after: narrow(nodes.len() + 1),
                });
                labels.push(label);
                continue;
            };
            let below = match (roles[index], labelling) {
                (Role::Spliced, Labelling::Fallback(_)) => Labelling::Fallback(label),
                (Role::Spliced | Role::Collapsed, _) => Labelling::Forced(label),
                (Role::Stays, _) => {
                    weights.note(nodes.len(), TreeNode { tree: self, index }.rule());
                    tasks.push(Task::Close(nodes.len()));
                    nodes.push(self.nodes[index]);
                    labels.push(label);
                    Labelling::Fallback(None)
                }
            };
            tasks.extend(children.get(index).iter().rev().map(|&child| Task::Add(child, below)));
        }
        let tree = Tree::new(
            nodes,
            self.log_weight,
            weights,
            &self.grammar,
            &self.tokens,
            self.limits.clone(),
        );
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

    pub(super) fn labels(&self) -> &[Option<Slot>] {
        self.labels.get_or_init(|| {
            let mut labels = vec![None; self.nodes.len()];
            for child in self.marked_children(true).values() {
                child.node.into_iter().for_each(|node| labels[node as usize] = child.slot);
            }
            labels
        })
    }

    /// By node: its children and nulls, perhaps `with_dropped` ones.
    fn marked_children(&self, with_dropped: bool) -> Lists<Child> {
        let (mut all, mut matcher) = (Lists::default(), Matcher::new(&self.grammar));
        for parent in self.nodes() {
            let symbols = parent.children().map(|child| child.data().symbol);
            let real = |child: TreeNode<'_>| Child {
                node: Some(narrow(child.index)),
                slot: None,
                start: child.data().start,
            };
            let Some(rule) = parent.rule().filter(|rule| rule.data().marks.is_some()) else {
                all.push(parent.children().map(real));
                continue;
            };
            let slots =
                matcher.slots(rule.id, symbols).expect("a node's rule matches its children");
            let mut rest = parent.children().map(real).peekable();
            all.push(slots.into_iter().filter_map(|slot| {
                let mark = slot.mark(&self.grammar)?;
                let start = rest.peek().map_or(parent.data().end, |next| next.start);
                let node = rest.next_if(|_| !mark.is_null).and_then(|child| child.node);
                (with_dropped || !mark.is_dropped).then_some(Child {
                    node,
                    slot: Some(slot),
                    start,
                })
            }));
        }
        all
    }

    /// By node: what becomes of it. To give way, it needs just one child once those have done so.
    fn roles(&self, children: &Lists<Child>) -> Vec<Role> {
        let mut roles = vec![Role::Stays; self.nodes.len()];
        // By node: how many take its place.
        let mut widths = vec![1; self.nodes.len()];
        for node in self.nodes().rev() {
            let width = |child: &Child| child.node.map_or(1, |node| widths[node as usize]);
            let width: usize = children.get(node.index).iter().map(width).sum();
            let role = node.rule().map_or(Role::Stays, Rule::role);
            if role == Role::Spliced && node.index > 0 || role == Role::Collapsed && width == 1 {
                (roles[node.index], widths[node.index]) = (role, width);
            }
        }
        roles
    }
}
