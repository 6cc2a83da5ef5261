//! The same grammar with its literals reserved, or matching in any case.

use std::sync::Arc;

use crate::grammar::{Draft, Grammar, Kind, Policy, Sym, SymbolData, class_name, parse_pattern};
use crate::util::in_any_case;
use crate::util::{class_from, in_lower_case, ranges_of};

impl Grammar {
    /// The same grammar in which no pattern matches a text that is a literal, as after `%reserved`.
    /// Linear in the grammar. Take symbols and ids from the result.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Parser};
    /// let grammar: Grammar = "S -> 'let' /[a-z]+/".parse()?;
    /// assert!(Parser::new(&grammar)?.parse("let let").is_ok());
    /// assert!(Parser::new(&grammar.with_reserved_literals())?.parse("let let").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_reserved_literals(&self) -> Grammar {
        let mut data = self.data().clone();
        // Classes are written as patterns, which a needless `%reserved` would then restrict.
        // ANTLR's lexer has its own rule for ties.
        if self.lexer_policy() == Some(Policy::Dynamic)
            || data.symbols.iter().any(|symbol| symbol.kind == Kind::Pattern)
        {
            data.reserve_all();
        }
        Grammar::from_checked(data, self.start)
    }

    /// The same grammar with its literals, classes and patterns matching in any case. Literals get
    /// their names in lower case, and rules that then differ no more become one. Linear in the
    /// grammar. Take symbols and ids from the result.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Parser};
    /// let grammar = "S -> 'select' /[a-z]+/".parse::<Grammar>()?.ignoring_case();
    /// assert_eq!(Parser::new(&grammar)?.parse("SELECT Name")?.tree()?.to_string(), "(S SELECT Name)");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn ignoring_case(&self) -> Grammar {
        let (mut draft, new) = self.data().with_renewed_symbols(caseless_symbol);
        if let Some(lexicon) = &mut draft.lexing.lexicon {
            Arc::make_mut(lexicon).fold_case();
            return draft.finish_derived(new[self.start]);
        }
        for regex in draft.lexing.ignored.iter_mut().chain(&mut draft.lexing.spaces) {
            *regex = pattern_in_any_case(regex).into();
        }
        for (name, _) in std::mem::take(&mut draft.lexing.reserved) {
            draft.reserve(&name, true);
        }
        draft.finish_derived(new[self.start])
    }
}

fn caseless_symbol(symbol: &SymbolData, draft: &mut Draft) -> Sym {
    let (name, kind) = match &symbol.kind {
        kind if kind.is_literal()
            && let Some(lower) = in_lower_case(&symbol.name) =>
        {
            (lower, Kind::AnyCase)
        }
        Kind::Pattern => (format!("/{}/", pattern_in_any_case(&symbol.regex())), Kind::Pattern),
        Kind::Class(ranges) => {
            let class = in_any_case(&class_from(ranges.iter().copied()));
            let ranges = ranges_of(&class).into_boxed_slice();
            (class_name(&ranges), Kind::Class(ranges))
        }
        // The nonterminal that it stands for was mentioned before it.
        Kind::Placeholder(_) => {
            (symbol.name.to_string(), Kind::Placeholder(draft.nonterminal(&symbol.name, None)))
        }
        kind => (symbol.name.to_string(), kind.clone()),
    };
    draft.intern(&name, kind, symbol.place)
}

/// A pattern that has no letters stays as it is.
fn pattern_in_any_case(regex: &str) -> String {
    let folded = format!("(?i){regex}");
    let new = parse_pattern(&folded).ok();
    if new.is_none() || new == parse_pattern(regex).ok() { regex.to_owned() } else { folded }
}
