//! Bison's choices between reducing and shifting, as shapes blocked on the edges of operands.
//!
//! A declaration counts only where there is a conflict: where a finished rule can be followed by
//! an operator that could also have been shifted.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::edge::{Edges, Side};
use super::rank::{Ranks, Resolution};
use super::shape::{Shape, Shapes};
use crate::grammar::Grammar;
use crate::grammar::budget::ExpansionBudget;
use crate::grammar::circuit::Circuit;
use crate::grammar::diagnostic::GrammarError;
use crate::grammar::symbol::Sym;
use crate::util::graph::reachable;

pub(super) struct Choices {
    /// By shape, position and side: the shapes that may not lie on that edge of that item.
    pub(super) blocked: FxHashMap<(usize, usize, Side), FixedBitSet>,
    /// By shape: whether one of its operators is never shifted.
    pub(super) dead: Vec<bool>,
}

/// A shape that precedence can rule out, with its bit in the sets of allowed shapes.
#[derive(Clone, Copy)]
struct Contender<'s> {
    index: usize,
    bit: usize,
    shape: &'s Shape<'s>,
}

/// An operator in a shape.
#[derive(Clone, Copy)]
struct Meeting<'s> {
    within: Contender<'s>,
    position: usize,
}

impl Meeting<'_> {
    fn operand(self) -> Option<Sym> {
        self.within.shape.symbol_at(self.position.checked_sub(1)?)
    }

    /// Whether what comes before the operator is the whole of `rule`.
    fn extends(self, rule: Contender<'_>) -> bool {
        self.within.shape.items[..self.position] == rule.shape.items
    }
}

struct Judge<'s> {
    edges: &'s Edges,
    bits: usize,
    /// By symbol: whether the start symbol reaches it.
    used: Vec<bool>,
    choices: Choices,
}

pub(super) fn choose(
    grammar: &Grammar,
    shapes: &Shapes<'_>,
    edges: &Edges,
    ranks: &Ranks,
    budget: &mut ExpansionBudget<'_>,
) -> Result<Choices, GrammarError> {
    let contender = |(index, shape)| Some(Contender { index, bit: shapes.bit[index]?, shape });
    let contenders: Vec<_> = shapes.all.iter().enumerate().filter_map(contender).collect();
    let mut sites: BTreeMap<Sym, Vec<Meeting<'_>>> = BTreeMap::new();
    for &within in &contenders {
        for position in 0..within.shape.items.len() {
            if let Some(operator) = within.shape.operator_at(position, ranks) {
                budget.spend_bits(2, shapes.bits)?;
                sites.entry(operator).or_default().push(Meeting { within, position });
            }
        }
    }

    let used = reachable(&Circuit::of(grammar).inputs, [grammar.start.0]);
    let choices = Choices { blocked: FxHashMap::default(), dead: vec![false; shapes.all.len()] };
    let mut judge = Judge { edges, bits: shapes.bits, used, choices };
    for (&operator, sites) in &sites {
        let operator = ranks.of_symbol(operator).expect("a site holds a declared operator");
        for &rule in &contenders {
            if let Some(rank) = rule.shape.rank {
                judge.settle(rule, sites, rank.against(operator));
            }
        }
    }
    for &rule in &contenders {
        judge.share_with_longer(rule, &contenders);
        if let Some((position, lead)) = rule.shape.lead {
            let symbol = rule.shape.symbol_at(position).expect("a lead is that of a nonterminal");
            let others = shapes.of(symbol).filter(|(_, shape)| shape.operator_at(0, ranks) != lead);
            let others = others.filter_map(|(at, _)| shapes.bit[at]);
            judge.blocked(rule, position, Side::Left).extend(others);
        }
    }
    Ok(judge.choices)
}

impl Judge<'_> {
    fn blocked(&mut self, within: Contender<'_>, position: usize, side: Side) -> &mut FixedBitSet {
        let set = self.choices.blocked.entry((within.index, position, side));
        set.or_insert_with(|| FixedBitSet::with_capacity(self.bits))
    }

    /// Applies the choice between a rule and one operator, if they are in conflict.
    fn settle(&mut self, rule: Contender<'_>, sites: &[Meeting<'_>], verdict: Resolution) {
        let after: Vec<_> = sites.iter().filter(|&&site| self.comes_after(rule, site)).collect();
        if after.is_empty() {
            return;
        }
        let inside: Vec<_> = sites.iter().filter(|&&site| self.goes_inside(rule, site)).collect();
        let longer: Vec<_> = sites.iter().filter(|&&site| self.goes_on(rule, site)).collect();
        if !verdict.reduce && inside.len() + longer.len() > 0 {
            for site in after {
                self.blocked(site.within, site.position - 1, Side::Right).insert(rule.bit);
            }
        }
        if !verdict.shift {
            for site in inside {
                self.blocked(rule, rule.shape.items.len() - 1, Side::Left).insert(site.within.bit);
            }
            longer.iter().for_each(|site| self.choices.dead[site.within.index] = true);
        }
    }

    /// Whether the operator can follow the finished rule, and competes with it.
    fn comes_after(&self, rule: Contender<'_>, site: Meeting<'_>) -> bool {
        let shape = site.within.shape;
        let is_option = || shape.symbol_at(site.position) == Some(rule.shape.lhs);
        site.operand().is_some_and(|operand| self.edges.of(Side::Right, operand)[rule.bit])
            && (site.position == 1 || site.extends(rule) || is_option())
            && (self.used[shape.lhs] || !self.used[rule.shape.lhs])
    }

    /// Whether the operator can take the rule's last operand as its own first.
    fn goes_inside(&self, rule: Contender<'_>, site: Meeting<'_>) -> bool {
        Side::Right.end(rule.shape).is_some_and(|(position, last)| {
            (position > 0 && site.position == 1 && site.operand() == Some(last))
                && self.edges.of(Side::Left, last)[site.within.bit]
        })
    }

    /// Whether the operator can carry on where the rule would end, as `else` does.
    fn goes_on(&self, rule: Contender<'_>, site: Meeting<'_>) -> bool {
        site.extends(rule)
            && (rule.shape.lhs == site.within.shape.lhs
                || site.position > 0 && self.edges.begin_together(rule.bit, site.within.bit))
    }

    /// Bison reduces a rule before it knows that a longer one, which begins alike, was meant. So
    /// what the rule blocks in its last operand is blocked in the longer one too.
    fn share_with_longer(&mut self, rule: Contender<'_>, contenders: &[Contender<'_>]) {
        let Some((last, _)) = Side::Right.end(rule.shape) else { return };
        let own = self.choices.blocked.get(&(rule.index, last, Side::Left));
        let Some(own) = own.cloned() else { return };
        for &other in contenders {
            if other.shape.items.len() > last + 1
                && other.shape.items.starts_with(&rule.shape.items)
                && self.edges.begin_together(rule.bit, other.bit)
            {
                self.blocked(other, last, Side::Left).union_with(&own);
            }
        }
    }
}
