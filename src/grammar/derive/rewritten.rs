//! A grammar that was made from the user's, and how to get back.

use crate::grammar::{Body, Grammar, RuleId, Sym};

/// Each of the user's symbols keeps its index. New symbols follow.
#[derive(Clone, Debug)]
pub(crate) struct Rewritten {
    pub(crate) grammar: Grammar,
    /// By symbol; empty if each is its own origin.
    pub(crate) symbol_origins: Vec<Sym>,
    /// By rule; empty if each is its own origin.
    pub(crate) rule_origins: Vec<RuleId>,
    /// By symbol: whether it is a *tail*, which stands for the rest of a rule. A tail comes last in
    /// a plain rule, and makes no node in a tree. Empty if there is none.
    pub(crate) tails: Vec<bool>,
}

impl Rewritten {
    pub(crate) fn unchanged(grammar: &Grammar) -> Rewritten {
        let (symbol_origins, rule_origins, tails) = Default::default();
        Rewritten { grammar: grammar.clone(), symbol_origins, rule_origins, tails }
    }

    /// A grammar that was made from this one, with its way back to the user's. This has no tails.
    pub(crate) fn then(&self, next: Rewritten) -> Rewritten {
        debug_assert!(self.tails.is_empty());
        let symbols = next.grammar.syms().map(|id| self.symbol_origin(next.symbol_origin(id)));
        let rules = next.grammar.rules().map(|rule| self.rule_origin(next.rule_origin(rule.id)));
        Rewritten { symbol_origins: symbols.collect(), rule_origins: rules.collect(), ..next }
    }

    /// The user's symbol that this one is, or is a copy of.
    pub(crate) fn symbol_origin(&self, symbol: Sym) -> Sym {
        self.symbol_origins.get(symbol.index()).copied().unwrap_or(symbol)
    }

    /// The user's rule that this one was made from.
    pub(crate) fn rule_origin(&self, rule: RuleId) -> RuleId {
        self.rule_origins.get(rule.index()).copied().unwrap_or(rule)
    }

    pub(crate) fn is_tail(&self, symbol: Sym) -> bool {
        self.tails.get(symbol.index()) == Some(&true)
    }

    /// If a body ends in a tail: what comes before that, and the tail.
    pub(crate) fn split_tail<'b>(&self, body: &'b Body) -> Option<(&'b [Sym], Sym)> {
        let (&last, before) = body.plain()?.split_last()?;
        self.is_tail(last).then_some((before, last))
    }
}
