//! What every grammar that is made from others needs.

use crate::grammar::analysis::circuit::Circuit;
use crate::grammar::{Body, Draft, Grammar, Indentation, Kind, Sym, WarningKind};

impl Grammar {
    /// The same symbols and the same way to split text, without rules or precedence.
    pub(crate) fn bare_draft(&self) -> Draft {
        let mut draft = self.data().clone();
        draft.rules.clear();
        draft.levels.clear();
        draft.has_ordered_operators = false;
        draft.resolves_as_lark = false;
        draft
    }
}

/// A draft that splits text, and chooses and names trees, as another does, and has nothing else.
pub(crate) fn draft_like(other: &Draft) -> Draft {
    let mut draft = Draft::default();
    draft.lexing = other.lexing.clone();
    draft.preference = other.preference;
    draft.names_by_template = other.names_by_template;
    draft
}

/// Brings the symbols of one draft into another as they are asked for. Equal terminals become
/// one; a nonterminal whose name is taken gets another.
pub(crate) struct Import<'d> {
    source: &'d Draft,
    known: Vec<Option<Sym>>,
}

impl<'d> Import<'d> {
    pub(crate) fn new(source: &'d Draft) -> Self {
        Import { source, known: vec![None; source.symbols().len()] }
    }

    pub(crate) fn symbol(&mut self, symbol: Sym, target: &mut Draft) -> Sym {
        let data = &self.source.symbols()[symbol];
        *self.known[symbol].get_or_insert_with(|| match data.kind {
            Kind::Nonterminal => target.fresh_nonterminal(&data.name),
            // It need no longer be alone in a rule of the nonterminal that it stood for.
            Kind::Placeholder(_) => target.intern(&data.name, Kind::Literal, None),
            _ => target.intern(&data.name, data.kind.clone(), None),
        })
    }
}

/// Freezes a draft, with a warning if its language is empty. A start symbol without rules cannot
/// be written down, so it gets `S -> S S`, which derives nothing either.
pub(crate) fn finish(mut draft: Draft, start: Sym, is_weighted: bool) -> Grammar {
    // The lexer makes the terminals of `%indent` even if no rule is left that has them.
    let indentation = draft.lexing.indentation.clone().filter(|_| draft.lexing.lexicon.is_none());
    for name in indentation.iter().flat_map(Indentation::names) {
        draft.intern(name, Kind::Layout, None);
    }
    if draft.rules.iter().all(|rule| rule.lhs != start) {
        draft.rule(start, Body::Plain([start; 2].into()), None).weight = is_weighted.then_some(1.0);
    }
    let rules = draft.rules.iter().map(|rule| (rule.lhs, rule.body.ops()));
    if !Circuit::new(draft.symbols(), rules).productive()[start] {
        let name = &draft.symbols()[start].name;
        let message = format!("the language is empty: `{name}` derives no sentence");
        draft.warn(WarningKind::EmptyLanguage, message, None);
    }
    draft.finish_derived(start)
}
