//! One copy of a nonterminal for each pair of sets of shapes that its edges allow.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::conflict::Choices;
use super::edge::{Edges, Side};
use super::resolved::Resolved;
use super::shape::{Item, Shape, Shapes, body};
use crate::grammar::Grammar;
use crate::grammar::automaton::Automata;
use crate::grammar::budget::ExpansionBudget;
use crate::grammar::diagnostic::{GrammarError, GrammarErrorKind};
use crate::grammar::draft::Draft;
use crate::grammar::rule::{RuleData, RuleId};
use crate::grammar::symbol::Sym;

const SIDES: [Side; 2] = [Side::Left, Side::Right];

/// A symbol and, by side, the shapes allowed on that edge of its trees.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Constraint {
    symbol: Sym,
    allowed: [FixedBitSet; 2],
}

struct Copier<'a, 'l> {
    grammar: &'a Grammar,
    shapes: &'a Shapes<'a>,
    edges: &'a Edges,
    choices: &'a Choices,
    budget: &'a mut ExpansionBudget<'l>,
    /// By symbol: whether some shape blocks something on one of its edges.
    is_operand: Vec<bool>,
    /// By shape: whether it is left out somewhere, or has a copy for a child.
    is_constrained: Vec<bool>,
    known: FxHashMap<Constraint, Sym>,
    todo: VecDeque<(Sym, Constraint)>,
    draft: Draft,
    symbol_origins: Vec<Sym>,
}

pub(super) fn apply(
    grammar: &Grammar,
    shapes: &Shapes<'_>,
    edges: &Edges,
    choices: &Choices,
    budget: &mut ExpansionBudget<'_>,
) -> Result<Resolved, GrammarError> {
    let mut is_operand = vec![false; grammar.symbol_count()];
    let operands =
        choices.blocked.keys().filter_map(|&(at, position, _)| shapes.all[at].symbol_at(position));
    operands.for_each(|symbol| is_operand[symbol] = true);
    let mut copier = Copier {
        grammar,
        shapes,
        edges,
        choices,
        budget,
        is_operand,
        is_constrained: vec![false; shapes.all.len()],
        known: FxHashMap::default(),
        todo: VecDeque::new(),
        draft: grammar.bare_draft(),
        symbol_origins: grammar.syms().collect(),
    };
    for symbol in grammar.syms() {
        let free = Constraint { symbol, allowed: SIDES.map(|side| edges.of(side, symbol).clone()) };
        let tightened = copier.tightened(&free)?;
        copier.known.extend([(tightened, symbol), (free.clone(), symbol)]);
        copier.todo.push_back((symbol, free));
    }
    let mut rule_origins = Vec::new();
    while let Some((lhs, context)) = copier.todo.pop_front() {
        for (origin, rule) in copier.rules(lhs, &context)? {
            rule_origins.push(origin);
            copier.draft.rules.push(rule);
        }
    }
    copier.check_overlaps()?;
    let Copier { draft, symbol_origins, .. } = copier;
    Ok(Resolved {
        grammar: Grammar::from_checked(draft, grammar.start),
        symbol_origins,
        rule_origins,
    })
}

impl<'a> Copier<'a, '_> {
    /// The rules of one copy, each with its origin.
    fn rules(
        &mut self,
        lhs: Sym,
        context: &Constraint,
    ) -> Result<Vec<(RuleId, RuleData)>, GrammarError> {
        let mut rules = Vec::new();
        let mut any_constrained = false;
        let mut with_lead = FxHashSet::default();
        for (at, shape) in self.shapes.of(context.symbol) {
            let mut is_constrained = true;
            if self.allows(&context.allowed, at) {
                let items = self.items(at, context)?;
                is_constrained = items != shape.items;
                let (body, place) = (body(&items), self.grammar.rule_data(shape.rule).place);
                self.budget.spend(1 + body.symbols().count())?;
                let rule = RuleData { lhs, body, weight: shape.weight, precedence: None, place };
                // Cases of one operator symbol that are left without trees all come out alike.
                if shape.lead.is_none() || with_lead.insert(items) {
                    rules.push((shape.rule, rule));
                }
            }
            self.is_constrained[at] |= is_constrained;
            any_constrained |= is_constrained;
        }
        if !any_constrained {
            let as_written = |&id: &RuleId| {
                (id, RuleData { lhs, precedence: None, ..self.grammar.rule_data(id).clone() })
            };
            rules = self.grammar.rules_of(context.symbol).iter().map(as_written).collect();
        }
        Ok(rules)
    }

    fn allows(&self, allowed: &[FixedBitSet; 2], shape: usize) -> bool {
        !self.choices.dead[shape]
            && self.shapes.bit[shape].is_none_or(|bit| allowed.iter().all(|set| set[bit]))
    }

    /// A shape's items, each nonterminal replaced by the copy that it needs there.
    fn items(&mut self, at: usize, context: &Constraint) -> Result<Vec<Item<'a>>, GrammarError> {
        let mut items = self.shapes.all[at].items.clone();
        for (position, item) in items.iter_mut().enumerate() {
            if let Some(symbol) = item.symbol().filter(|&s| !self.grammar.is_terminal(s)) {
                let allowed = SIDES.map(|side| {
                    self.passed_down(side, &context.allowed[side as usize], at, (position, symbol))
                });
                *item = Item::Symbol(self.copy(Constraint { symbol, allowed })?);
            }
        }
        Ok(items)
    }

    /// What one edge of a shape's child allows, given what that edge of the parent does.
    fn passed_down(
        &self,
        side: Side,
        above: &FixedBitSet,
        at: usize,
        child: (usize, Sym),
    ) -> FixedBitSet {
        let mut allowed = self.edges.of(side, child.1).clone();
        if side.end(&self.shapes.all[at]) == Some(child) {
            allowed.intersect_with(above);
        }
        if let Some(blocked) = self.choices.blocked.get(&(at, child.0, side)) {
            allowed.difference_with(blocked);
        }
        allowed
    }

    fn copy(&mut self, context: Constraint) -> Result<Sym, GrammarError> {
        if let Some(&copy) = self.known.get(&context) {
            return Ok(copy);
        }
        self.budget.spend_bits(6, self.shapes.bits)?;
        let tightened = self.tightened(&context)?;
        let copy = *self.known.entry(tightened).or_insert_with_key(|tightened| {
            let copy = self.draft.fresh_nonterminal(&self.grammar.symbol_data(context.symbol).name);
            self.symbol_origins.push(context.symbol);
            self.todo.push_back((copy, tightened.clone()));
            copy
        });
        self.known.insert(context, copy);
        Ok(copy)
    }

    /// The context that allows the same trees and names only shapes that occur in them. This is
    /// what makes do with one copy a level where all operators are infix. Only an operand needs
    /// it: any other symbol just passes on what it was given.
    fn tightened(&mut self, context: &Constraint) -> Result<Constraint, GrammarError> {
        if !self.is_operand[context.symbol] {
            return Ok(context.clone());
        }
        let allowed = [self.occurring(Side::Left, context)?, self.occurring(Side::Right, context)?];
        Ok(Constraint { symbol: context.symbol, allowed })
    }

    /// The shapes met on all ways down one edge.
    fn occurring(&mut self, side: Side, context: &Constraint) -> Result<FixedBitSet, GrammarError> {
        let (along, across) = (&context.allowed[side as usize], side.opposite());
        let mut found = FixedBitSet::with_capacity(self.shapes.bits);
        let mut seen = FxHashSet::default();
        let mut todo = vec![(context.symbol, context.allowed[across as usize].clone())];
        while let Some((symbol, other)) = todo.pop() {
            let mut tried = 0;
            for (at, shape) in self.shapes.of(symbol) {
                tried += 1;
                if let Some(bit) = self.shapes.bit[at] {
                    let is_allowed = along[bit] && other[bit] && !self.choices.dead[at];
                    // A rule that was seen before can lead to more only if it has a single child,
                    // because only that child inherits what the other edge allows.
                    if !is_allowed || found.put(bit) && shape.items.len() > 1 {
                        continue;
                    }
                }
                let child = side.end(shape).filter(|end| !self.edges.of(side, end.1).is_clear());
                if let Some(child) = child {
                    let next = (child.1, self.passed_down(across, &other, at, child));
                    if seen.insert(next.clone()) {
                        todo.push(next);
                    }
                }
            }
            self.budget.spend_bits(1, tried + self.shapes.bits)?;
        }
        Ok(found)
    }

    /// Fails if a constrained shape and another can match the same children, which would make two
    /// trees of one. With weights, any two count, since each would add its own.
    fn check_overlaps(&self) -> Result<(), GrammarError> {
        // An automaton adds the weights of the rules that match alike, so these tell them apart.
        const CONSTRAINED: f64 = u32::MAX as f64;
        let is_weighted = self.grammar.is_weighted();
        let has_group = |shape: &Shape<'_>| shape.items.iter().any(|item| item.symbol().is_none());
        let mut draft = self.grammar.bare_draft();
        for lhs in self.grammar.syms() {
            let mut shapes: Vec<_> = self.shapes.of(lhs).collect();
            if shapes.iter().any(|&(at, _)| self.is_constrained[at])
                && shapes.iter().any(|(_, shape)| has_group(shape))
            {
                shapes.dedup_by_key(|(_, shape)| &shape.items);
                for (at, shape) in shapes {
                    let weight =
                        if is_weighted || self.is_constrained[at] { CONSTRAINED } else { 1.0 };
                    let place = self.grammar.rule_data(shape.rule).place;
                    draft.rule(lhs, body(&shape.items), place).weight = Some(weight);
                }
            }
        }
        let marked = Grammar::from_checked(draft, self.grammar.start);
        let automata = Automata::new(&marked, self.budget.limits)?;
        let mut accepts = automata.accept.iter().flatten();
        let Some(overlap) = accepts.find(|accept| accept.weight > Some(CONSTRAINED)) else {
            return Ok(());
        };
        let rule = marked.rule(overlap.rule);
        let message = format!(
            "precedence cannot be applied to `{rule}`: another alternative matches the same symbols"
        );
        Err(GrammarError::new(GrammarErrorKind::Precedence, message)
            .at(rule.place())
            .with_hint("give the repeated part a rule of its own, or remove the overlap"))
    }
}
