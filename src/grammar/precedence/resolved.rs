//! A grammar with its precedence applied.

use crate::grammar::Grammar;
use crate::grammar::rule::RuleId;
use crate::grammar::symbol::Sym;

/// A grammar without declarations, whose trees map one-to-one onto those that the declarations of
/// another allow, with the same weights. Each symbol of the other keeps its index, and stands for
/// itself where nothing constrains it. The constrained copies follow.
#[derive(Clone, Debug)]
pub(crate) struct Resolved {
    pub(crate) grammar: Grammar,
    /// By symbol; empty if each is its own origin.
    pub(super) symbol_origins: Vec<Sym>,
    /// By rule; empty if each is its own origin.
    pub(super) rule_origins: Vec<RuleId>,
}

impl Resolved {
    /// The user's symbol that this one is, or is a copy of.
    pub(crate) fn symbol_origin(&self, symbol: Sym) -> Sym {
        self.symbol_origins.get(symbol.index()).copied().unwrap_or(symbol)
    }

    /// The user's rule that this one was made from.
    pub(crate) fn rule_origin(&self, rule: RuleId) -> RuleId {
        self.rule_origins.get(rule.index()).copied().unwrap_or(rule)
    }
}
