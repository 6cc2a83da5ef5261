//! The tokens that each gate of a circuit can begin with, and those that can follow it.

use super::circuit::{Circuit, Gate};
use super::cycles::left_corners;
use crate::Limits;
use crate::grammar::{Grammar, Result, SetId, Sets, Sym, Symbol};
use crate::util::{Lists, components};

/// A token is the number of a terminal, or this for the end of the text.
const END: u32 = u32::MAX;

/// Every list is by gate.
pub(super) struct Lookahead<'g> {
    pub(super) grammar: &'g Grammar,
    pub(super) circuit: Circuit,
    pub(super) nullable: Vec<bool>,
    /// Gates that can begin with each other have the same number.
    pub(super) left_group: Vec<u32>,
    sets: Sets,
    firsts: Vec<SetId>,
    follows: Vec<SetId>,
}

impl<'g> Lookahead<'g> {
    pub(super) fn new(grammar: &'g Grammar, limits: &mut Limits) -> Result<Self> {
        let circuit = Circuit::of(grammar);
        let nullable = circuit.nullable();
        let corners = left_corners(&circuit, &nullable);
        let mut sets = Sets::new();
        let own = Vec::from_iter(grammar.terminals().map(|it| (it.id.0, sets.of([it.id.0]))));
        let firsts = sets.gather(&corners, &own, limits)?;
        let left_group = components(&corners).of;
        let follows = Vec::new();
        let mut all = Lookahead { grammar, circuit, nullable, left_group, sets, firsts, follows };
        all.follows = all.find_follows(limits)?;
        Ok(all)
    }

    fn find_follows(&mut self, limits: &mut Limits) -> Result<Vec<SetId>> {
        let mut own = vec![(self.grammar.start.0, self.sets.of([END]))];
        // Each pair is an input, and a gate that can end with it.
        let mut endings = Vec::new();
        for (gate, &kind) in (0..).zip(&self.circuit.gates) {
            let (mut after, mut can_be_last) = (SetId::NONE, true);
            for &input in self.circuit.inputs.get(gate as usize).iter().rev() {
                let (first, is_nullable) =
                    (self.firsts[input as usize], self.nullable[input as usize]);
                let follows_itself = matches!(kind, Gate::Repeat { max, .. } if max != Some(1));
                own.push((input, if follows_itself { first } else { after }));
                endings.extend(can_be_last.then_some((input, gate)));
                if kind == Gate::All {
                    after = if is_nullable { self.sets.union([first, after]) } else { first };
                    can_be_last &= is_nullable;
                    self.sets.pay(limits)?;
                }
            }
        }
        self.sets.gather(&Lists::grouped(self.circuit.gates.len(), &endings), &own, limits)
    }

    pub(super) fn first(&self, gate: u32) -> impl Iterator<Item = u32> {
        self.sets.members(self.firsts[gate as usize])
    }

    pub(super) fn follow(&self, gate: u32) -> impl Iterator<Item = u32> {
        self.sets.members(self.follows[gate as usize])
    }

    pub(super) fn can_begin(&self, gate: u32, token: u32) -> bool {
        self.sets.contains(self.firsts[gate as usize], token)
    }

    /// The terminals among some tokens, sorted by name, and whether the end is among them too.
    pub(super) fn terminals(
        &self,
        tokens: impl IntoIterator<Item = u32>,
        limits: &mut Limits,
    ) -> Result<(Vec<Symbol<'g>>, bool)> {
        let (ends, others): (Vec<u32>, Vec<u32>) = tokens.into_iter().partition(|&it| it == END);
        limits.spend(others.len())?;
        limits.take(others.len() * size_of::<Symbol<'_>>())?;
        let mut terminals = Vec::from_iter(others.iter().map(|&it| self.grammar.symbol(Sym(it))));
        terminals.sort_by_key(|terminal| terminal.name());
        Ok((terminals, !ends.is_empty()))
    }
}
