//! The pieces of an EBNF file, and what is known of the file as a whole.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::grammar::Place;
use crate::notation::name::Notation;
use crate::notation::syntax::Escapes;
use crate::util::RangeList;

/// How a file is written.
#[derive(Debug)]
pub(super) struct Style<'t> {
    pub(super) notation: Notation,
    /// Whether quotes enclose terminals. In BNF they can be terminals themselves.
    pub(super) has_strings: bool,
    /// The terminals without a letter or digit that stand in quotes somewhere.
    pub(super) quoted_signs: FxHashSet<&'t str>,
    /// The bar that stands outside quotes somewhere. A look-alike counts if there is no `|`.
    pub(super) bar: Option<&'t str>,
    pub(super) is_one_line: bool,
    /// Whether the first rule has its name in angle brackets.
    pub(super) has_angled_names: bool,
    pub(super) escapes: Escapes,
}

impl Style<'_> {
    /// Whether a word without rules, and a sign that is no operator, are terminals.
    pub(super) fn has_bare_terminals(&self) -> bool {
        self.notation == Notation::Bnf
    }

    /// Whether the file puts this sign in quotes, so that without them it is no terminal.
    pub(super) fn quotes(&self, sign: &str) -> bool {
        self.quoted_signs.contains(sign)
    }

    /// What to tell the user of a rule that cannot be read.
    pub(super) fn hint(&self) -> String {
        let example = match self.notation {
            Notation::Bnf => r#"<sum> ::= <sum> "+" <term> | <term>"#,
            Notation::W3c => "Name ::= [A-Z] (Char - '-')*",
            _ => r#"list = item, { ",", item } ;"#,
        };
        format!("a rule looks like `{example}`")
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum TokenKind<'t> {
    /// A name in angle brackets, without them.
    Name(&'t str),
    Word,
    Literal(Cow<'t, str>),
    Class(RangeList),
    Pattern(&'t str),
    Prose,
    /// A repeat such as `{2,5}`.
    Bounds(u64, Option<u64>),
    Sign,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'t> {
    pub(super) kind: TokenKind<'t>,
    /// As it is written.
    pub(super) text: &'t str,
    pub(super) place: Place,
    /// Whether white space parts it from the token before.
    pub(super) is_spaced: bool,
    pub(super) begins_line: bool,
}

impl<'t> Token<'t> {
    pub(super) fn is(&self, signs: &[&str]) -> bool {
        self.kind == TokenKind::Sign && signs.contains(&self.text)
    }

    pub(super) fn is_symbol(&self) -> bool {
        !matches!(self.kind, TokenKind::Sign | TokenKind::Bounds(..))
    }

    pub(super) fn begins_operand(&self) -> bool {
        self.is_symbol() || self.is(&OPENERS)
    }

    pub(super) fn ends_operand(&self) -> bool {
        self.kind != TokenKind::Sign || self.is(&CLOSERS) || self.is(&REPEATS)
    }

    /// Takes a sign to mean itself.
    pub(super) fn make_terminal(&mut self) {
        self.kind = TokenKind::Literal(self.text.into());
    }

    /// A bar that the text only implies, at the place of this token.
    pub(super) fn implied_bar(&self) -> Token<'t> {
        Token { kind: TokenKind::Sign, text: "|", begins_line: false, ..*self }
    }
}

pub(super) const OPENERS: [&str; 3] = ["(", "[", "{"];
pub(super) const CLOSERS: [&str; 3] = [")", "]", "}"];
pub(super) const REPEATS: [&str; 3] = ["*", "+", "?"];

/// A name, and all that stands between its defining sign and the next rule.
#[derive(Debug)]
pub(super) struct Definition<'t> {
    pub(super) name: &'t str,
    pub(super) place: Place,
    /// The sign that defines it.
    pub(super) sign: &'t str,
    pub(super) body_place: Place,
    pub(super) body: Vec<Token<'t>>,
}
