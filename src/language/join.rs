//! Putting a sentence together from the texts of its terminals.

use crate::grammar::{Policy, Sym};
use crate::input::{Cleaning, Text, Tokens};
use crate::{Parser, Result};

/// The text of one terminal in a sentence.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Spelled {
    pub(super) text: String,
    /// The terminal, if the text alone does not tell it: that can depend on a mode or a context.
    pub(super) terminal: Option<Sym>,
}

impl Spelled {
    pub(super) fn new(parser: &Parser, text: String, terminal: Sym) -> Spelled {
        let policy = parser.grammar().lexer_policy();
        Spelled { text, terminal: policy.filter(|&it| it != Policy::Dynamic).map(|_| terminal) }
    }
}

/// The sentence that these texts make. Each is a token, unless the split is exact.
pub(super) fn join(parser: &Parser, parts: &[&Spelled]) -> Result<Tokens> {
    let known = parts.iter().map(|part| Some((&*part.text, part.terminal?)));
    if let Some(known) = known.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty()) {
        return parser.lexer.of_terminals(known.into_iter(), &parser.limits);
    }
    let texts = Vec::from_iter(parts.iter().map(|part| &*part.text));
    if !parser.lexer.split.is_exact() {
        return parser.tokenize(&texts[..]);
    }
    // In the split into bytes, each character of these texts already stands for a byte.
    parser.lexer.split_plainly(Text::new(&texts.concat(), Cleaning::Nothing), &parser.limits)
}

impl Parser {
    /// What its [generator](Self::generator) and its [search](Self::search_ambiguity) take for
    /// granted, in words. They work with whole tokens, so with a grammar for ANTLR or Lark, or
    /// with `%indent`, they cannot know all that its lexer does. Other grammars need no such warning.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// assert_eq!(Parser::new(&"S -> 'a'".parse()?)?.assumption(), None);
    /// # #[cfg(feature = "antlr")]
    /// assert!(Parser::new(&"grammar G; s: A+; A: 'a'+;".parse()?)?.assumption().is_some());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn assumption(&self) -> Option<String> {
        let of_layout = "line ends, indents and dedents can stand wherever the rules have them";
        let Some(lexicon) = self.grammar().lexicon() else {
            return self.lexer.layout.as_ref().map(|_| format!("it is assumed that {of_layout}"));
        };
        let clauses = [
            (lexicon.policy != Policy::Dynamic, "the lexer can make any sequence of its tokens"),
            (
                lexicon.policy == Policy::Dynamic,
                "a long text can be cut into tokens in just one way",
            ),
            (lexicon.modes > 1, "it is in the right mode for each"),
            (
                lexicon.rules.iter().any(|rule| rule.exactly.is_some()),
                "look-around and back-references hold",
            ),
            (self.lexer.layout.is_some(), of_layout),
            (!self.lexer.has_separator(), "tokens do not run together, though no space parts them"),
        ];
        let clauses =
            Vec::from_iter(clauses.into_iter().filter_map(|(holds, it)| holds.then_some(it)));
        Some(format!("it is assumed that {}", clauses.join("; that ")))
    }
}
