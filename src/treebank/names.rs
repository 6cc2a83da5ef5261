//! The nonterminals of a learned grammar, and their names.

use crate::grammar::Role;
use crate::notation::is_readable;

/// A nonterminal, in terms of the treebank's labels.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Category<'t> {
    /// A label, perhaps only under one parent.
    Node { label: &'t str, parent: Option<&'t str> },
    /// The rest of a phrase's children, after some with these labels.
    Rest { label: &'t str, siblings: Vec<&'t str> },
    /// The second of the two that a category is split into.
    Twin(Box<Category<'t>>),
    /// Stands above the trees if their roots differ.
    Top,
    /// Any row of tagged words, for a sentence that has no other tree.
    Fragments,
}

impl<'t> Category<'t> {
    /// Such as `NP^S` or `NP/DT`, in characters that a grammar file can have.
    pub(super) fn name(&self) -> String {
        match self {
            Category::Node { label, parent: None } => spelled(label),
            Category::Node { label, parent: Some(parent) } => {
                format!("{}^{}", spelled(label), spelled(parent))
            }
            Category::Rest { label, siblings } => {
                let siblings = Vec::from_iter(siblings.iter().map(|it| spelled(it)));
                format!("{}/{}", spelled(label), siblings.join("/"))
            }
            Category::Twin(first) => format!("{}-b", first.name()),
            Category::Top => super::ROOT.to_owned(),
            Category::Fragments => "Fragments".to_owned(),
        }
    }

    /// What its nodes are called in a shaped tree, if they are there.
    pub(super) fn label(&self) -> Option<&'t str> {
        match self {
            Category::Node { label, .. } => Some(label),
            Category::Twin(first) => first.label(),
            _ => None,
        }
    }

    pub(super) fn role(&self) -> Role {
        match self {
            Category::Node { .. } => Role::Stays,
            Category::Rest { .. } | Category::Fragments => Role::Spliced,
            Category::Twin(first) => first.role(),
            Category::Top => Role::Collapsed,
        }
    }
}

fn spelled(label: &str) -> String {
    if is_readable(label) {
        return label.to_owned();
    }
    let mut words = Vec::new();
    for piece in label.split_inclusive(|c: char| !c.is_alphanumeric()) {
        let letters = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        let sign = match &piece[letters.len()..] {
            "$" => "dollar",
            "," => "comma",
            "." => "period",
            ":" => "colon",
            "#" => "hash",
            "`" => "tick",
            "'" => "quote",
            _ => "",
        };
        words.extend([letters, sign].into_iter().filter(|word| !word.is_empty()));
    }
    Some(words.join("_")).filter(|name| is_readable(name)).unwrap_or_else(|| "sign".to_owned())
}
