//! Going through the children of a node together with their marks.

use super::matcher::{Filling, Matcher, Slot};
use super::node::TreeNode;
use super::{NodeData, Tree};
use crate::grammar::{ChildMark, Role, RuleId};

/// A child or a null of some node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// The index of the child, or of the node that comes after the null.
    pub(super) index: u32,
    pub(super) is_null: bool,
    pub(super) is_dropped: bool,
    /// Its place in the node's rule, if that gives it a label.
    pub(super) label: Option<Slot>,
}

/// The entries of a node that are still to come.
#[derive(Clone, Debug)]
pub(super) struct Cursor<'t> {
    next: u32,
    /// The index after the node's last descendant.
    pub(super) after: u32,
    marked: Option<(RuleId, &'t [ChildMark], Filling)>,
}

pub(super) struct Entries<'t> {
    tree: &'t Tree,
    matcher: Matcher<'t>,
}

impl<'t> Entries<'t> {
    pub(super) fn new(tree: &'t Tree) -> Self {
        Entries { tree, matcher: Matcher::new(&tree.grammar) }
    }

    /// The role of a node's rule, and a cursor before its first entry.
    #[inline(always)]
    pub(super) fn of(&mut self, index: u32) -> (Role, Cursor<'t>) {
        let tree = self.tree;
        let NodeData { rule, after, .. } = tree.nodes[index as usize];
        let cursor = Cursor { next: index + 1, after, marked: None };
        let Some(rule) = rule else { return (Role::Stays, cursor) };
        let Some(marks) = &tree.grammar.rule_data(rule).marks else { return (Role::Stays, cursor) };
        let filling = self
            .matcher
            .row(rule, &marks.children)
            .unwrap_or_else(|| self.match_again(rule, index));
        (marks.role_in_tree(), Cursor { marked: Some((rule, &marks.children, filling)), ..cursor })
    }

    #[inline(never)]
    fn match_again(&mut self, rule: RuleId, index: u32) -> Filling {
        let node = TreeNode { tree: self.tree, index: index as usize };
        let children = node.children().map(|child| child.data().symbol);
        self.matcher.filling(rule, children).expect("a node's rule matches its children")
    }

    #[inline(always)]
    pub(super) fn next(&self, cursor: &mut Cursor<'t>) -> Option<Entry> {
        let mut entry =
            Entry { index: cursor.next, is_null: false, is_dropped: false, label: None };
        match &mut cursor.marked {
            None if cursor.next == cursor.after => return None,
            None => {}
            Some((rule, marks, filling)) => {
                let index = self.matcher.next_slot(filling)?;
                let mark = &marks[index as usize];
                entry.is_null = mark.is_null;
                entry.is_dropped = mark.is_dropped;
                entry.label = mark.label.is_some().then_some(Slot { rule: *rule, index });
            }
        }
        if !entry.is_null {
            cursor.next = self.tree.nodes[entry.index as usize].after;
        }
        Some(entry)
    }

    /// The next entry that is not dropped.
    #[inline(always)]
    pub(super) fn next_kept(&self, cursor: &mut Cursor<'t>) -> Option<Entry> {
        std::iter::from_fn(|| self.next(cursor)).find(|entry| !entry.is_dropped)
    }
}
