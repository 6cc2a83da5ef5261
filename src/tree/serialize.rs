//! `serde` for trees.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{Tree, TreeNode};

/// A list of all nodes, each before its children, so that no depth makes a serializer recurse.
impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.nodes())
    }
}

/// Its `symbol`, `start` and `end`; its `rule`'s index and its `children`'s indices in the list;
/// and its `text`. A leaf has no rule, and only a leaf has text. In a shaped tree, `symbol` is the
/// node's [name](TreeNode::name), and a null has neither a rule nor text.
impl Serialize for TreeNode<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let children: Vec<usize> = self.children().map(TreeNode::index).collect();
        let mut node = serializer.serialize_struct("TreeNode", 6)?;
        node.serialize_field("symbol", self.caption())?;
        node.serialize_field("start", &self.span().start)?;
        node.serialize_field("end", &self.span().end)?;
        node.serialize_field("rule", &self.rule().map(|rule| rule.index()))?;
        node.serialize_field("children", &children)?;
        node.serialize_field("text", &self.is_leaf().then(|| self.text()))?;
        node.end()
    }
}
