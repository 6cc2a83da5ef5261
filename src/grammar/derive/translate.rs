//! Another tool's grammar, as nearly as the native notation can say it.

use regex_syntax::hir::Hir;

use crate::Limits;
use crate::grammar::lexical::lexicon::Flattened;
use crate::grammar::precedence::resolve;
use crate::grammar::{
    Body, Draft, Effect, Grammar, GrammarError, Indentation, Kind, Lexicon, Policy, Role, Sym,
    SymbolData, Warning, WarningKind, is_identifier, source_of,
};
use crate::util::{in_lower_case, shortened};

impl Grammar {
    /// The grammar that this one's text, as `Display` writes it, reads back as. For most notations
    /// that is the grammar itself, and takes constant time.
    ///
    /// A grammar for ANTLR or Lark loses its lexer: tokens become literals, or patterns in spliced
    /// rules, and precedence becomes rules. The result has a [warning](WarningKind::NotCarriedOver)
    /// for each way in which it may differ, and its text has these as comments.
    ///
    /// ```
    /// # use cyk_forest::Limits;
    /// # #[cfg(feature = "antlr")] {
    /// let grammar: cyk_forest::Grammar = "grammar Bits; bits: BIT+; BIT: [01];".parse()?;
    /// let native = grammar.to_native(&Limits::default())?;
    /// assert_eq!(native.rules().next().unwrap().to_string(), "bits -> BIT+");
    /// assert!(native.warnings()[0].message().starts_with("ANTLR's lexer"));
    /// # }
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// If precedence expands past the limit.
    pub fn to_native(&self, limits: &Limits) -> Result<Grammar, GrammarError> {
        let Some(lexicon) = self.lexicon() else { return Ok(self.clone()) };
        let resolved = resolve(self, limits)?.0.grammar;
        // A token keeps its name as a rule, unless that would spoil a normal form.
        let is_as_written = self.rules().any(|rule| rule.place().is_some());
        let indentation = self.data().lexing.indentation.as_ref();
        let of_layout = Vec::from_iter(indentation.into_iter().flat_map(Indentation::names));
        let (mut inexact, mut named) = (Vec::new(), Vec::new());
        let (mut draft, new) = resolved.data().with_renewed_symbols(|symbol, draft| {
            let Kind::Token(token) = &symbol.kind else {
                let kind = if symbol.kind == Kind::End { &Kind::Nonterminal } else { &symbol.kind };
                return draft.intern(&symbol.name, kind.clone(), None);
            };
            if let Some(name) = token.lark_name.as_deref().filter(|it| of_layout.contains(it)) {
                return draft.intern(name, Kind::Layout, None);
            }
            let Flattened { hir, is_exact } = lexicon.flatten(Effect::Token(token.number));
            inexact.extend((!is_exact).then(|| symbol.name.to_string()));
            let terminal = native_terminal(symbol, &hir, draft);
            let has_name = !token.is_quoted && is_identifier(&symbol.name);
            match is_as_written && has_name && draft.symbols()[terminal].kind == Kind::Pattern {
                true => named.push_mut((draft.fresh_nonterminal(&symbol.name), terminal)).0,
                false => terminal,
            }
        });
        let is_used = draft.used_symbols();
        for (name, terminal) in named.into_iter().filter(|it| is_used[it.0]) {
            draft.rule(name, Body::Plain([terminal].into()), None).marks_mut().role = Role::Spliced;
        }
        for rule in lexicon.rules.iter().filter(|it| it.effect == Effect::Skip && it.mode.is_some())
        {
            let Flattened { hir, is_exact } = lexicon.flatten_rule(rule);
            inexact.extend((!is_exact).then(|| rule.name.to_string()));
            draft.lexing.ignored.push(source_of(&hir).into());
        }
        // Nothing is skipped but what the lexer skips.
        draft.lexing.spaces.push(source_of(&Hir::fail()).into());
        draft.lexing.lexicon = None;
        draft.preference = None;
        draft.names_by_template = false;
        if !std::mem::take(&mut draft.lexing.reserved).is_empty()
            || lexicon.policy != Policy::Dynamic && !lexicon.ordering.is_contextual
        {
            draft.reserve_all();
        }
        // A copy that no rule fits would read back as a name that was never defined.
        for symbol in resolved.nonterminals().filter(|symbol| symbol.rules().len() == 0) {
            draft.rule(new[symbol.id], Body::Plain([new[symbol.id]; 2].into()), None);
        }
        let warning = |loss| Warning::new(WarningKind::NotCarriedOver, loss, None);
        draft.warnings = self.losses(lexicon, &inexact).into_iter().map(warning).collect();
        Ok(draft.finish_derived(new[self.start]))
    }

    /// `inexact` names the tokens that no pattern matches exactly.
    fn losses(&self, lexicon: &Lexicon, inexact: &[String]) -> Vec<String> {
        let tool = lexicon.tool;
        let lexer = match lexicon.policy {
            Policy::Longest => "the parser steers the lexer, and all patterns that tie are kept",
            Policy::Dynamic | Policy::Ordered => {
                "only the longest of the expected terminals is tried, at its longest match"
            }
        };
        let mut losses = vec![
            format!(
                "{tool}'s lexer is not carried over, so other texts may be accepted and rejected: \
                 here {lexer}, a keyword ends with its word, and every line ends in \\n"
            ),
            format!("{tool}'s choice among trees is not carried over, so another may come first"),
        ];
        if let Some(Indentation { newline, .. }) = &self.data().lexing.indentation {
            losses.push(format!(
                "the pattern of {newline} is not carried over: it now ends just the lines that have \
                 a token, the last one too"
            ));
        }
        if lexicon.modes > 1 {
            losses.push(
                "the lexer's modes are not carried over: all its rules apply everywhere".into(),
            );
        }
        if lexicon.rules.iter().any(|rule| rule.effect == Effect::End) {
            losses.push("`type(EOF)` is not carried over, so no token ends the input early".into());
        }
        if !inexact.is_empty() {
            let lost = if lexicon.policy == Policy::Longest {
                "recursion and `more`"
            } else {
                "look-around and back-references"
            };
            let names = shortened(&inexact.join(", "), 200);
            losses
                .push(format!("{lost} are not carried over, so these match other texts: {names}"));
        }
        if self.has_conditions() && self.data().rules.iter().any(|rule| rule.marks.is_some()) {
            let lost =
                if lexicon.policy == Policy::Longest { "labels are" } else { "the shape is" };
            losses.push(format!("{lost} not carried over"));
        }
        losses
    }
}

fn native_terminal(token: &SymbolData, hir: &Hir, draft: &mut Draft) -> Sym {
    let text = token.text();
    let is_same_as = |name: &str, kind| {
        let other = SymbolData { name: name.into(), kind, place: None };
        regex_syntax::parse(&other.regex()).is_ok_and(|it| it == *hir)
    };
    // ANTLR's `'k'` in any case lacks the Kelvin sign, which is too little to give up a literal for.
    let is_any_case =
        |lower: &String| is_same_as(lower, Kind::AnyCase) || is_same_as(text, Kind::Caseless);
    if !text.is_empty() && *hir == Hir::literal(text.as_bytes()) {
        draft.intern(text, Kind::Literal, None)
    } else if let Some(lower) = in_lower_case(text).filter(is_any_case) {
        draft.intern(&lower, Kind::AnyCase, None)
    } else {
        draft.intern(&format!("/{}/", source_of(hir)), Kind::Pattern, None)
    }
}
