//! Terminals and nonterminals.

use std::sync::Arc;

use super::Place;
use crate::util::index_type;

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
    /// What another tool's lexer makes.
    Token(Arc<Token>),
    /// The end of a line or a change of its indentation, which `%indent` names.
    Layout,
    /// The end of the text, which makes no leaf.
    End,
}

/// The name of the symbol for the end of the text.
pub(crate) const END: &str = "EOF";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Token {
    /// What the lexer's rules call it. A symbol's index would not do, since transforms change that.
    pub(crate) number: u32,
    /// Its text, if it is defined as just one, in whatever case.
    pub(crate) literal: Option<Box<str>>,
    /// Whether the rules write it as that text, and not by its name.
    pub(crate) is_quoted: bool,
    /// What each of its leaves adds to the priority of a tree.
    pub(crate) priority: i32,
    /// The type that Lark gives it, if it comes from there.
    pub(crate) lark_name: Option<Box<str>>,
}

impl Kind {
    /// Whether it is a text that the user wrote out, in one case or in several.
    pub(crate) fn is_literal(&self) -> bool {
        matches!(self, Kind::Literal | Kind::Caseless | Kind::AnyCase)
    }

    /// Whether it matches many texts, which differ in more than their case.
    pub(crate) fn is_free_text(&self) -> bool {
        self.is_pattern() || matches!(self, Kind::Class(_))
    }

    /// Whether it is a pattern, or a token that is defined by one.
    pub(crate) fn is_pattern(&self) -> bool {
        matches!(self, Kind::Pattern | Kind::Token(_)) && !self.is_literal_token()
    }

    pub(crate) fn is_literal_token(&self) -> bool {
        matches!(self, Kind::Token(token) if token.literal.is_some())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SymbolData {
    pub(crate) name: Box<str>,
    pub(crate) kind: Kind,
    /// Where it is first mentioned.
    pub(crate) place: Option<Place>,
}

impl SymbolData {
    /// The text of a literal, or of a token that is defined as one. Otherwise its name.
    pub(crate) fn text(&self) -> &str {
        match &self.kind {
            Kind::Token(token) => token.literal.as_deref().unwrap_or(&self.name),
            _ => &self.name,
        }
    }
}
