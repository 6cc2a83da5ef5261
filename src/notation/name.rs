//! The notations and their names.

use crate::util::known_by_name;

/// A way of writing a grammar down. It displays as its [name](Self::name).
///
/// ```
/// # use cyk_forest::Notation;
/// assert_eq!("abnf".parse(), Ok(Notation::Abnf));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// The native one, which extends NLTK's: `S -> NP 'runs' | /[0-9]+/*`.
    Cfg,
    /// As on a slide, with nothing quoted: `S → aSb | ε`.
    Textbook,
    /// BNF with angle brackets: `<sum> ::= <sum> "+" <term>`.
    Bnf,
    /// The EBNF of the XML specification: `Name ::= [A-Z] (Char - '-')*`.
    W3c,
    /// The GBNF of llama.cpp: `root ::= [a-z]+ ("," item){1,2}`.
    Gbnf,
    /// The EBNF of ISO 14977: `list = item, { ",", item } ;`.
    Iso,
    /// The ABNF of RFC 5234 and RFC 7405: `list = item *("," item)`.
    Abnf,
    /// A yacc, Bison, ocamlyacc or Menhir file.
    Yacc,
    /// An ANTLR 4 grammar: `sum: sum '+' INT | INT;`. Reading it takes the feature `antlr`.
    Antlr,
    /// A Lark grammar: `sum: INT ("+" INT)*`. Reading it takes the feature `lark`.
    Lark,
}

impl Notation {
    /// Every notation.
    pub const ALL: &'static [Notation] = {
        use Notation::*;
        &[Cfg, Textbook, Bnf, W3c, Gbnf, Iso, Abnf, Yacc, Antlr, Lark]
    };

    /// Its name in lower case, which [`str::parse`] reads back.
    pub fn name(self) -> &'static str {
        match self {
            Notation::Cfg => "cfg",
            Notation::Textbook => "textbook",
            Notation::Bnf => "bnf",
            Notation::W3c => "w3c",
            Notation::Gbnf => "gbnf",
            Notation::Iso => "iso",
            Notation::Abnf => "abnf",
            Notation::Yacc => "yacc",
            Notation::Antlr => "antlr",
            Notation::Lark => "lark",
        }
    }
}

known_by_name!(Notation, "notation");
