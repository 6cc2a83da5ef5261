//! Which shapes can lie on the edges of each symbol's trees.

use fixedbitset::FixedBitSet;

use super::shape::{Shape, Shapes};
use crate::grammar::Grammar;
use crate::grammar::budget::ExpansionBudget;
use crate::grammar::diagnostic::GrammarError;
use crate::grammar::symbol::Sym;
use crate::util::graph::components;
use crate::util::index::Lists;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    pub(super) fn opposite(self) -> Side {
        match self {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }

    /// The position and the symbol at this end of a shape, if a symbol stands there.
    pub(super) fn end(self, shape: &Shape<'_>) -> Option<(usize, Sym)> {
        let position = match self {
            Side::Left => 0,
            Side::Right => shape.items.len().checked_sub(1)?,
        };
        Some((position, shape.symbol_at(position)?))
    }
}

/// By side and symbol: a set of shapes.
pub(super) struct Edges([Vec<FixedBitSet>; 2]);

impl Edges {
    pub(super) fn new(
        grammar: &Grammar,
        shapes: &Shapes<'_>,
        budget: &mut ExpansionBudget<'_>,
    ) -> Result<Edges, GrammarError> {
        budget.spend_bits(2 * grammar.symbol_count(), shapes.bits)?;
        Ok(Edges([Side::Left, Side::Right].map(|side| sets(grammar, shapes, side))))
    }

    pub(super) fn of(&self, side: Side, symbol: Sym) -> &FixedBitSet {
        &self.0[side as usize][symbol]
    }

    /// Whether two shapes can be awaited at one point of the input.
    pub(super) fn begin_together(&self, one: usize, other: usize) -> bool {
        self.0[Side::Left as usize].iter().any(|set| set[one] && set[other])
    }
}

fn sets(grammar: &Grammar, shapes: &Shapes<'_>, side: Side) -> Vec<FixedBitSet> {
    let steps: Vec<_> =
        shapes.all.iter().filter_map(|shape| Some((shape.lhs.0, side.end(shape)?.1.0))).collect();
    let graph = Lists::grouped(grammar.symbol_count(), &steps);
    let found = components(&graph);
    let mut sets = vec![FixedBitSet::new(); grammar.symbol_count()];
    for members in found.members() {
        let mut set = FixedBitSet::with_capacity(shapes.bits);
        for &member in members {
            set.extend(shapes.of(Sym(member)).filter_map(|(at, _)| shapes.bit[at]));
            graph.get(member as usize).iter().for_each(|&next| set.union_with(&sets[Sym(next)]));
        }
        members.iter().for_each(|&member| sets[Sym(member)] = set.clone());
    }
    sets
}
