//! Names and marks: how a rule's node and children appear in a shaped tree.
//!
//! Marks stand beside a rule's body and never in it, so parsing knows nothing of them.

use std::sync::Arc;

use super::Sym;
use super::op::Op;
use crate::util::{is_word_char, narrow};

/// What becomes of a node in a [shaped](crate::Tree::shaped) tree.
/// [`Shaper`](crate::tree::Shaper) has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It is a node there too.
    #[default]
    Stays,
    /// Its children take its place.
    Spliced,
    /// If it has just one child, that takes its place.
    Collapsed,
}

/// What is written on one symbol of a body.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ChildMark {
    pub(crate) label: Option<Arc<str>>,
    pub(crate) is_dropped: bool,
    /// Whether it is no symbol but a `%null`, which matches the empty word.
    pub(crate) is_null: bool,
}

impl ChildMark {
    /// This mark inside a group that has another. Its own label goes first.
    pub(crate) fn within(self, outer: &ChildMark) -> ChildMark {
        let label = self.label.or_else(|| outer.label.clone());
        ChildMark { label, is_dropped: self.is_dropped || outer.is_dropped, ..self }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Marks {
    pub(crate) name: Option<Box<str>>,
    pub(crate) role: Role,
    /// The body as it was written, in which each symbol is an index into `children`.
    pub(crate) ops: Box<[Op]>,
    /// One for each null and each mention of a symbol, in the order written.
    pub(crate) children: Box<[ChildMark]>,
}

impl Marks {
    /// The nodes of a rule with a name always stay.
    #[inline]
    pub(crate) fn role_in_tree(&self) -> Role {
        if self.name.is_some() { Role::Stays } else { self.role }
    }

    /// The marks of a body, some of whose operations are `marked`, in order and by their indices.
    /// A null is an empty sequence there.
    pub(crate) fn new(ops: &[Op], marked: impl IntoIterator<Item = (usize, ChildMark)>) -> Marks {
        let (mut marked, mut children) = (marked.into_iter().peekable(), Vec::new());
        let numbered = |(index, &op): (usize, &Op)| {
            let mark =
                marked.next_if(|(at, _)| *at == index).map(|(_, mark)| mark).unwrap_or_default();
            if !mark.is_null && !matches!(op, Op::Symbol(_)) {
                return op;
            }
            children.push(mark);
            Op::Symbol(Sym(narrow(children.len() - 1)))
        };
        let ops = ops.iter().enumerate().map(numbered).collect();
        Marks { name: None, role: Role::Stays, ops, children: children.into() }
    }

    /// The operations as they were written, each with its mark, given the symbols that the body mentions.
    pub(crate) fn written(&self, mentions: impl Iterator<Item = Sym>) -> Vec<(Op, ChildMark)> {
        let symbols = self.symbols(mentions);
        let with_mark = |&op: &Op| match op {
            Op::Symbol(child) => {
                let op = symbols[child.index()].map_or(Op::Sequence(0), Op::Symbol);
                (op, self.children[child.index()].clone())
            }
            _ => (op, ChildMark::default()),
        };
        self.ops.iter().map(with_mark).collect()
    }

    /// By child: its symbol, given those that the body mentions. A null has none.
    pub(crate) fn symbols(&self, mut mentions: impl Iterator<Item = Sym>) -> Vec<Option<Sym>> {
        self.children
            .iter()
            .map(|child| if child.is_null { None } else { mentions.next() })
            .collect()
    }
}

/// Whether a text can be the name of an alternative, if need be in quotes.
pub(crate) fn is_rule_name(text: &str) -> bool {
    let is_plain = |c: char| !c.is_whitespace() && !c.is_control() && c != '\\';
    let has_both_quotes = text.contains('\'') && text.contains('"');
    !text.is_empty() && text.chars().all(is_plain) && !has_both_quotes
}

/// Whether a text can be the label of a child, or the name of an alternative without quotes.
pub(crate) fn is_identifier(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_word_char)
}
