//! Terminals and nonterminals.

use super::diagnostic::Place;
use crate::util::index::index_type;

index_type!(
    /// A terminal or nonterminal of one grammar.
    Sym
);

/// Sorted, separate, inclusive ranges of characters.
pub(crate) type Ranges = Box<[(char, char)]>;

/// What a symbol matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Nonterminal,
    /// Its name, which is never empty.
    Literal,
    /// Its name, with ASCII letters in either case.
    Caseless,
    /// One character of these. The name is `[a-z]` or the like.
    Class(Ranges),
    /// A regular expression; the name is its source between slashes.
    Pattern,
    /// The name of this nonterminal, standing for it in a sentential form.
    Placeholder(Sym),
}

#[derive(Clone, Debug)]
pub(crate) struct SymbolData {
    pub(crate) name: Box<str>,
    pub(crate) kind: Kind,
    /// Where it is first mentioned.
    pub(crate) place: Option<Place>,
}
