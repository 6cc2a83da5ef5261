//! Precedence declarations, compiled into rules.
//!
//! The *left edge* of a tree is its root, the root's first child, that child's first child, and so
//! on; likewise the right edge. Each choice that Bison makes between reducing a rule and shifting
//! an operator forbids some rule on an edge of some operand. So a nonterminal is copied once for
//! each pair of sets of rules that its two edges allow, and the parser never hears of precedence.
//!
//! [`shape`] spells out the rules, [`conflict`] makes the choices, and [`copies`] applies them.

mod conflict;
mod copies;
mod edge;
mod rank;
mod shape;

use super::budget::Budget;
use super::rule::RuleId;
use super::symbol::Sym;
use super::{Grammar, GrammarError};
use crate::limits::Limits;

/// A grammar without declarations, whose trees map one-to-one onto those that the declarations of
/// another allow, with the same weights. Each symbol of the other keeps its index, and stands for
/// itself where nothing constrains it. The constrained copies follow.
#[derive(Clone, Debug)]
pub(crate) struct Resolved {
    pub(crate) grammar: Grammar,
    /// By symbol; empty if each is its own origin.
    symbol_origins: Vec<Sym>,
    /// By rule; empty if each is its own origin.
    rule_origins: Vec<RuleId>,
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

/// Applies a grammar's declarations; in constant time if it has none.
pub(crate) fn resolve(grammar: &Grammar, limits: &Limits) -> Result<Resolved, GrammarError> {
    if grammar.data().levels.is_empty() {
        let grammar = grammar.clone();
        return Ok(Resolved { grammar, symbol_origins: Vec::new(), rule_origins: Vec::new() });
    }
    let budget = &mut Budget::new(limits);
    let ranks = rank::Ranks::new(grammar);
    let shapes = shape::shapes(grammar, &ranks, budget)?;
    let edges = edge::Edges::new(grammar, &shapes, budget)?;
    let choices = conflict::choose(grammar, &shapes, &edges, &ranks, budget)?;
    copies::apply(grammar, &shapes, &edges, &choices, budget)
}
