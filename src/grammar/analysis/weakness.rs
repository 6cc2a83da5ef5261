//! The signs that a grammar is not the one that its author meant.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::circuit::Circuit;
use crate::grammar::Symbol;
use crate::grammar::{Grammar, Sym, WarningKind};
use crate::util::{components, reachable};

impl Grammar {
    /// Whether the language is empty, and how many other faults there are: nonterminals that are
    /// out of reach or derive nothing, and rules or exceptions that do nothing. Linear in the rules.
    pub(crate) fn weakness(&self) -> (bool, usize) {
        let circuit = Circuit::of(self);
        let (productive, reached) =
            (circuit.productive(), reachable(&circuit.inputs, [self.start.0]));
        let names = || self.syms().filter(|&id| !self.is_terminal(id));
        let idle_rules = self.data().rules.iter().filter(|rule| rule.is_idle());
        let is_fault = |kind| {
            use WarningKind::{Duplicate, IdleException, Prose};
            matches!(kind, Duplicate | Prose | IdleException)
        };
        let faults = names().filter(|&id| !productive[id]).count()
            + names().filter(|&id| !reached[id]).count()
            + idle_rules.count()
            + self.warnings().iter().filter(|warning| is_fault(warning.kind())).count();
        (!productive[self.start], faults)
    }

    /// The nonterminals with rules to which the start symbol does not lead, so that neither a parse
    /// nor a search for ambiguity looks at them. Those come first that could be meant as the start.
    /// Linear in the rules.
    ///
    /// ```
    /// let grammar: cyk_forest::Grammar = "Bit -> '0' | '1'\nPair -> Bit Bit\nRow -> Pair+".parse()?;
    /// assert!(grammar.out_of_reach().iter().map(|symbol| symbol.name()).eq(["Row", "Pair"]));
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    pub fn out_of_reach(&self) -> Vec<Symbol<'_>> {
        let reached = reachable(&Circuit::of(self).inputs, [self.start.0]);
        let all = self.other_starts().into_iter().chain(self.syms().filter(|&id| !reached[id]));
        let once = IndexSet::<Sym, FxBuildHasher>::from_iter(all);
        once.into_iter()
            .filter(|&id| !self.rules_of(id).is_empty())
            .map(|id| self.symbol(id))
            .collect()
    }

    /// The nonterminals that could be meant as the start: those out of its reach, to which no rule
    /// leads from above. Those that lead to the start come first.
    pub(crate) fn other_starts(&self) -> Vec<Sym> {
        let circuit = Circuit::of(self);
        let component = components(&circuit.inputs).of;
        let mut is_below = vec![false; circuit.gates.len()];
        for gate in 0..circuit.gates.len() {
            for &input in circuit.inputs.get(gate) {
                let below = component[input as usize];
                is_below[below as usize] |= below != component[gate];
            }
        }
        let reached = reachable(&circuit.inputs, [self.start.0]);
        let is_top = |&id: &Sym| !reached[id] && !is_below[component[id] as usize];
        let mut tops: Vec<Sym> =
            self.syms().filter(|&id| !self.is_terminal(id)).filter(is_top).collect();
        let above_start = reachable(&circuit.outputs, [self.start.0]);
        tops.sort_by_key(|&id| !above_start[id]);
        tops
    }
}
