//! `serde` for trees.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{Field, Tree, TreeNode};

/// A list of all nodes, each before its children, so that no depth makes a serializer recurse.
impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.nodes())
    }
}

/// Its `symbol`, `start` and `end`; its `rule`'s index and its `children`'s indices in the list;
/// and its `text`. A leaf has no rule, and only a leaf has text. In a shaped tree, `symbol` is the
/// node's [name](TreeNode::name), and a null has neither a rule nor text.
///
/// These six never change, since many formats know a field only by its place. The nested form, which
/// can grow, is that of [`TreeNode::fields`].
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

impl Serialize for Field<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Field::Text(text) => text.serialize(serializer),
            Field::Number(number) => number.serialize(serializer),
            Field::Flag => true.serialize(serializer),
            Field::Range(range) => [range.start, range.end].serialize(serializer),
        }
    }
}
