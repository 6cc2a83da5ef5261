//! A grammar's marks, one node at a time.

use std::fmt;

use super::matcher::Matcher;
use crate::grammar::{Grammar, Rule, Symbol};

/// What a shaper remembers of earlier nodes is dropped once it takes more than this.
const MOST_KEPT_BYTES: usize = 1 << 20;

/// One entry of a node in a [shaped](super::Tree::shaped) tree. [`Shaper`] has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// The next child is kept, and takes the [role](Rule::role) that its own rule gives it.
    Kept,
    /// The next child is left out.
    Dropped,
    /// A null stands here. It takes no child.
    Null,
}

/// Tells what [shaping](super::Tree::shaped) does with the children of one node. Use it to build
/// your own shaped values where a shaped tree will not do: from the alternatives of a forest, or
/// with the places of dropped tokens.
///
/// ```
/// # use cyk_forest::{Parser, tree::{Fate, Role, Shaper}};
/// let grammar = "%collapse E\nE -> ~'(' E ~')' | 'n' ('!' | %null)".parse()?;
/// let tree = Parser::new(&grammar)?.parse("(n)")?.tree()?;
/// let mut shaper = Shaper::new(&grammar);
/// let mut fates = |index| {
///     let node = tree.node(index).unwrap();
///     shaper.fates(node.rule().unwrap(), node.children().map(|child| child.symbol())).to_vec()
/// };
/// assert_eq!(fates(0), [Fate::Dropped, Fate::Kept, Fate::Dropped]);
/// assert_eq!(fates(2), [Fate::Kept, Fate::Null]);
/// assert_eq!(tree.root().rule().unwrap().role(), Role::Collapsed);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Shaper<'g> {
    grammar: &'g Grammar,
    matcher: Matcher<'g>,
    fates: Vec<Fate>,
}

impl<'g> Shaper<'g> {
    /// A shaper for the rules of this grammar, in constant time.
    pub fn new(grammar: &'g Grammar) -> Self {
        Shaper { grammar, matcher: Matcher::new(grammar), fates: Vec::new() }
    }

    /// The fate of each child, from left to right and with the nulls between them. If the rule is
    /// of another grammar or does not match these children, all are kept. It costs at most the
    /// children times the size of the rule.
    pub fn fates<'c>(
        &mut self,
        rule: Rule<'_>,
        children: impl Iterator<Item = Symbol<'c>> + Clone,
    ) -> &[Fate] {
        self.fates.clear();
        if self.matcher.bytes() > MOST_KEPT_BYTES {
            self.matcher = Matcher::new(self.grammar);
        }
        if rule.grammar.tag() == self.grammar.tag()
            && let Some(marks) = &rule.data().marks
            && let Some(mut filling) =
                self.matcher.filling(rule.id, children.clone().map(|it| it.id))
        {
            let slots = std::iter::from_fn(|| self.matcher.next_slot(&mut filling));
            let marks = slots.map(|slot| &marks.children[slot as usize]);
            self.fates.extend(marks.filter_map(|mark| match (mark.is_null, mark.is_dropped) {
                (true, true) => None,
                (true, false) => Some(Fate::Null),
                (false, true) => Some(Fate::Dropped),
                (false, false) => Some(Fate::Kept),
            }));
        } else {
            self.fates.extend(children.map(|_| Fate::Kept));
        }
        &self.fates
    }
}

impl fmt::Debug for Shaper<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shaper").finish_non_exhaustive()
    }
}
