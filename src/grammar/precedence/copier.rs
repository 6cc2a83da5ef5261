//! Copies of nonterminals, one for each context that is asked for.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::Limits;
use crate::grammar::{Body, Draft, Grammar, Op, Result, Rewritten, RuleId, Sym};

pub(super) struct Copier<'g, C> {
    grammar: &'g Grammar,
    draft: Draft,
    copies: FxHashMap<(Sym, C), Sym>,
    /// The copies that have no rules yet.
    todo: VecDeque<(Sym, C)>,
    symbol_origins: Vec<Sym>,
}

impl<'g, C: Copy + Eq + Hash> Copier<'g, C> {
    /// Each nonterminal is itself the copy for the context that `own` gives.
    pub(super) fn new(grammar: &'g Grammar, own: impl Fn(Sym) -> C) -> Self {
        let todo = VecDeque::from_iter(grammar.nonterminals().map(|it| (it.id, own(it.id))));
        Copier {
            grammar,
            draft: grammar.bare_draft(),
            copies: todo.iter().map(|&key| (key, key.0)).collect(),
            todo,
            symbol_origins: grammar.syms().collect(),
        }
    }

    pub(super) fn copy(&mut self, symbol: Sym, context: C) -> Op {
        Op::Symbol(*self.copies.entry((symbol, context)).or_insert_with(|| {
            self.todo.push_back((symbol, context));
            self.symbol_origins.push(symbol);
            self.draft.fresh_nonterminal(&self.grammar.symbol_data(symbol).name)
        }))
    }

    /// Gives every copy its rules. `body` says what becomes of a rule, if anything, in a context.
    pub(super) fn finish(
        mut self,
        limits: &mut Limits,
        mut body: impl FnMut(&mut Self, RuleId, C, &mut Limits) -> Result<Option<Vec<Op>>>,
    ) -> Result<Rewritten> {
        let (grammar, mut rule_origins) = (self.grammar, Vec::new());
        while let Some((symbol, context)) = self.todo.pop_front() {
            let lhs = self.copies[&(symbol, context)];
            for &id in grammar.rules_of(symbol) {
                let ops = body(&mut self, id, context, limits)?;
                limits.spend(1 + ops.as_ref().map_or(0, Vec::len))?;
                if let Some(ops) = ops {
                    let written = grammar.rule_data(id);
                    self.draft.rule(lhs, Body::from_ops(&ops), written.place).weight =
                        written.weight;
                    rule_origins.push(id);
                }
            }
        }
        let Copier { draft, symbol_origins, .. } = self;
        let grammar = Grammar::from_checked(draft, grammar.start);
        Ok(Rewritten { grammar, symbol_origins, rule_origins, tails: Vec::new() })
    }
}
