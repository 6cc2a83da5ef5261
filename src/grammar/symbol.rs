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
    /// Its name, which is in lower case, with any letter in any case.
    AnyCase,
    /// One character of these. The name is `[a-z]` or the like.
    Class(Ranges),
    /// A regular expression; the name is its source between slashes.
    Pattern,
    /// The name of this nonterminal, standing for it in a sentential form.
    Placeholder(Sym),
}

impl Kind {
    /// Whether it is a text that the user wrote out, in one case or in several.
    pub(crate) fn is_literal(&self) -> bool {
        matches!(self, Kind::Literal | Kind::Caseless | Kind::AnyCase)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SymbolData {
    pub(crate) name: Box<str>,
    pub(crate) kind: Kind,
    /// Where it is first mentioned.
    pub(crate) place: Option<Place>,
}
