//! What a node is made of where a tree is written out as data.

use std::ops::Range;

use super::node::TreeNode;

/// The value of one of a node's [fields](TreeNode::fields).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field<'t> {
    /// A name, or a piece of the input.
    Text(&'t str),
    /// A count or a position.
    Number(usize),
    /// Written as a list of its two ends.
    Range(Range<usize>),
    /// Written as `true`. Where it does not hold, the field is left out.
    Flag,
}

impl<'t> TreeNode<'t> {
    /// The names and values that it has in the JSON of `cyk parse`, apart from its `children`.
    ///
    /// ```
    /// # use cyk_forest::{Parser, tree::Field};
    /// let tree = Parser::new(&"S -> 'it'".parse()?)?.parse("it")?.tree()?;
    /// assert_eq!(tree.root().fields().next(), Some(("symbol", Field::Text("S"))));
    /// assert!(tree.node(1).unwrap().fields().any(|field| field == ("bytes", Field::Range(0..2))));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fields(self) -> impl Iterator<Item = (&'static str, Field<'t>)> {
        let is_leaf = self.is_leaf();
        let label = if self.tree.is_shaped { self.label() } else { None };
        let place = self.place();
        let fields = [
            ("label", label.map(Field::Text)),
            ("text", is_leaf.then(|| Field::Text(self.text()))),
            (if is_leaf { "terminal" } else { "symbol" }, Some(Field::Text(self.caption()))),
            ("missing", self.is_missing().then_some(Field::Flag)),
            ("start", Some(Field::Number(self.span().start))),
            ("end", Some(Field::Number(self.span().end))),
            ("bytes", is_leaf.then(|| Field::Range(self.byte_range()))),
            ("line", Some(Field::Number(place.line()))),
            ("column", Some(Field::Number(place.column()))),
        ];
        fields.into_iter().filter_map(|(name, value)| Some((name, value?)))
    }
}
