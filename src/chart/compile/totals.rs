//! What the weight of a prefix needs to know of the grammar alone.

use super::tables::Tables;
use crate::chart::CellId;
use crate::grammar::{Network, State, Sym, Vertex};
use crate::util::{Elimination, Magnitude, Slope};
use crate::{Error, Limits, Result};

#[derive(Debug)]
pub(crate) struct Totals {
    /// The weight of all sentences.
    pub(crate) language: Magnitude,
    /// By state: the weight of all ways to finish its rule.
    pub(crate) rests: Vec<Magnitude>,
    /// By symbol: its number among the nonterminals, if it is one.
    pub(crate) numbers: Vec<Option<usize>>,
    /// Spreads the weight with which a nonterminal is wanted to all that it can begin with.
    pub(crate) left_corners: Elimination,
}

impl Totals {
    /// `empty` gives the total weight of a cell over the empty span.
    pub(crate) fn new(
        tables: &Tables,
        empty: impl Fn(CellId) -> Magnitude,
        limits: &Limits,
    ) -> Result<Totals> {
        let (grammar, automata) = (&tables.resolved.grammar, &tables.automata);
        let network = Network::of_automata(grammar, automata);
        let state = |point: Vertex| State::new(point.index() - network.tokens);
        let ending = |point: Vertex| tables.magnitude(tables.completion(state(point)));
        let rests = network.totals(ending, limits)?.split_off(network.tokens);
        let language = automata.start[tables.start].map_or(Magnitude::ZERO, |start| rests[start]);
        if language.is_infinite() {
            return Err(Error::Diverges);
        }

        let mut next_number = 0..;
        let number = |it: Sym| if grammar.is_terminal(it) { None } else { next_number.next() };
        let numbers = Vec::from_iter(grammar.syms().map(number));
        let mut slopes = Vec::new();
        for (steps, &number) in tables.first_steps.iter().zip(&numbers) {
            let Some(row) = number else { continue };
            slopes.extend(steps.iter().map(|step| {
                let slope = empty(step.left) * rests[step.target];
                Slope { row, unknown: step.owner as usize, slope }
            }));
        }
        let left_corners = Elimination::new(tables.left_corners.len(), &slopes, limits)?;
        Ok(Totals { language, rests, numbers, left_corners })
    }
}
