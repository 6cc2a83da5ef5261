//! Recursion that makes a language infinite, and recursion that adds nothing.

use super::circuit::{Circuit, Gate, filtered};
use crate::util::components;

/// Whether no useful gate can be pumped.
pub(crate) fn is_finite(circuit: &Circuit, productive: &[bool], useful: &[bool]) -> bool {
    let solid = circuit.solid(productive);
    let found = components(&filtered(&circuit.inputs, |_, input| useful[input]));
    let pumps = |at: usize| {
        let solid_inputs = circuit.inputs.get(at).iter().filter(|&&i| solid[i as usize]).count();
        match circuit.gates[at] {
            Gate::Terminal | Gate::Any | Gate::Repeat { max: Some(1), .. } => false,
            Gate::All => found.cyclic[at] && solid_inputs > 1,
            Gate::Repeat { max, .. } => (found.cyclic[at] || max.is_none()) && solid_inputs > 0,
        }
    };
    !(0..circuit.gates.len()).any(|at| useful[at] && pumps(at))
}

/// By gate: whether it derives itself alone.
pub(super) fn cyclic(circuit: &Circuit, nullable: &[bool]) -> Vec<bool> {
    let count = |at| circuit.inputs.get(at).iter().filter(|&&i| !nullable[i as usize]).count();
    let not_nullable: Vec<usize> = (0..circuit.gates.len()).map(count).collect();
    let stands_alone = |at: usize, input: usize| match circuit.gates[at] {
        Gate::Terminal | Gate::Any => true,
        Gate::All => not_nullable[at] == usize::from(!nullable[input]),
        Gate::Repeat { min, .. } => min <= 1 || nullable[input],
    };
    components(&filtered(&circuit.inputs, stands_alone)).cyclic
}
