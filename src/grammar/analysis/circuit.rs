//! A grammar as a graph of "all of" and "any of" gates, on which each property of its symbols is
//! one linear pass. A repeat stays one gate, however many times it repeats.

use crate::grammar::{Grammar, Kind, Op, Sym, SymbolData};
use crate::util::{Lists, derivable, narrow, reachable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gate {
    Terminal,
    /// A nonterminal or a choice.
    Any,
    /// A sequence.
    All,
    /// Its one input, so many times; `max` is never 0.
    Repeat {
        min: u32,
        max: Option<u32>,
    },
}

/// One way for a gate to derive a word: from these inputs in a row, so many times.
#[derive(Clone, Copy)]
pub(crate) struct Step<'c> {
    pub(crate) gate: usize,
    pub(crate) inputs: &'c [u32],
    pub(crate) times: u32,
}

/// The first gates are the symbols, each at its own index.
pub(crate) struct Circuit {
    pub(crate) gates: Vec<Gate>,
    pub(crate) inputs: Lists<u32>,
    /// By gate: those that it is an input of, once for each time.
    pub(crate) outputs: Lists<u32>,
}

impl Circuit {
    pub(crate) fn of(grammar: &Grammar) -> Circuit {
        let rules = grammar.data().rules.iter().map(|rule| (rule.lhs, rule.body.ops()));
        Circuit::new(grammar.data().symbols(), rules)
    }

    pub(crate) fn new(
        symbols: &[SymbolData],
        rules: impl Iterator<Item = (Sym, impl IntoIterator<Item = Op>)>,
    ) -> Circuit {
        let gate = |symbol: &SymbolData| match symbol.kind {
            Kind::Nonterminal => Gate::Any,
            _ => Gate::Terminal,
        };
        let mut gates: Vec<Gate> = symbols.iter().map(gate).collect();
        let mut wires: Vec<(u32, u32)> = Vec::new();
        let mut operands: Vec<u32> = Vec::new();
        for (lhs, ops) in rules {
            for op in ops {
                let (gate, wired) = match op {
                    Op::Symbol(symbol) => {
                        operands.push(symbol.0);
                        continue;
                    }
                    Op::Sequence(_) => (Gate::All, true),
                    Op::Choice(_) => (Gate::Any, true),
                    Op::Repeat { max: Some(0), .. } => (Gate::All, false),
                    Op::Repeat { min, max } => (Gate::Repeat { min, max }, true),
                };
                let new = narrow(gates.len());
                gates.push(gate);
                let taken = operands.drain(operands.len() - op.arity()..);
                wires.extend(taken.filter(|_| wired).map(|input| (new, input)));
                operands.push(new);
            }
            wires.extend(operands.pop().map(|body| (lhs.0, body)));
        }
        let inputs = Lists::grouped(gates.len(), &wires);
        wires.iter_mut().for_each(|wire| *wire = (wire.1, wire.0));
        Circuit { outputs: Lists::grouped(gates.len(), &wires), inputs, gates }
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = Step<'_>> + Clone {
        self.gates.iter().enumerate().flat_map(|(gate, &kind)| {
            let all = self.inputs.get(gate);
            let ways = if kind == Gate::Any { all.len() } else { 1 };
            (0..ways).map(move |way| match kind {
                Gate::Any => Step { gate, inputs: &all[way..=way], times: 1 },
                Gate::Terminal | Gate::All => Step { gate, inputs: all, times: 1 },
                Gate::Repeat { min: 0, .. } => Step { gate, inputs: &[], times: 0 },
                Gate::Repeat { min, .. } => Step { gate, inputs: all, times: min },
            })
        })
    }

    /// By gate: whether it derives some word.
    pub(crate) fn productive(&self) -> Vec<bool> {
        self.derives(true)
    }

    /// By gate: whether it derives the empty word.
    pub(crate) fn nullable(&self) -> Vec<bool> {
        self.derives(false)
    }

    fn derives(&self, with_terminals: bool) -> Vec<bool> {
        let steps =
            self.steps().filter(|it| with_terminals || self.gates[it.gate] != Gate::Terminal);
        derivable(self.gates.len(), steps.map(|step| (step.gate, step.inputs.iter().copied())))
    }

    /// By gate: whether it derives a word that is not empty.
    pub(crate) fn solid(&self, productive: &[bool]) -> Vec<bool> {
        let terminals = (0..).zip(&self.gates).filter(|(_, gate)| **gate == Gate::Terminal);
        let upward = filtered(&self.outputs, |_, output| productive[output]);
        reachable(&upward, terminals.map(|(at, _)| at))
    }

    /// By gate: whether it is in the tree of some sentence.
    pub(crate) fn useful(&self, start: Sym, productive: &[bool]) -> Vec<bool> {
        let downward = filtered(&self.inputs, |_, input| productive[input]);
        reachable(&downward, productive[start].then_some(start.0))
    }
}

/// The edges of a graph that pass a test of their two ends.
pub(crate) fn filtered(graph: &Lists<u32>, keep: impl Fn(usize, usize) -> bool) -> Lists<u32> {
    let mut kept = Lists::default();
    for from in 0..graph.len() {
        kept.push(graph.get(from).iter().copied().filter(|&to| keep(from, to as usize)));
    }
    kept
}
