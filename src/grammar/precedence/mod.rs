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
mod resolved;
mod shape;

pub(crate) use resolved::Resolved;

use super::Grammar;
use super::budget::ExpansionBudget;
use super::diagnostic::GrammarError;
use crate::limits::Limits;

/// Applies a grammar's declarations; in constant time if it has none.
pub(crate) fn resolve(grammar: &Grammar, limits: &Limits) -> Result<Resolved, GrammarError> {
    if grammar.data().levels.is_empty() {
        let grammar = grammar.clone();
        return Ok(Resolved { grammar, symbol_origins: Vec::new(), rule_origins: Vec::new() });
    }
    let budget = &mut ExpansionBudget::new(limits);
    let ranks = rank::Ranks::new(grammar);
    let shapes = shape::shapes(grammar, &ranks, budget)?;
    let edges = edge::Edges::new(grammar, &shapes, budget)?;
    let choices = conflict::choose(grammar, &shapes, &edges, &ranks, budget)?;
    copies::apply(grammar, &shapes, &edges, &choices, budget)
}
