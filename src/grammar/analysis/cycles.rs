//! Recursion that makes a language infinite, recursion that adds nothing, and left recursion.

use super::circuit::{Circuit, Gate, filtered};
use crate::util::{Lists, components};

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
pub(crate) fn cyclic(circuit: &Circuit, nullable: &[bool]) -> Vec<bool> {
    let count = |at| circuit.inputs.get(at).iter().filter(|&&i| !nullable[i as usize]).count();
    let not_nullable: Vec<usize> = (0..circuit.gates.len()).map(count).collect();
    let stands_alone = |at: usize, input: usize| match circuit.gates[at] {
        Gate::Terminal | Gate::Any => true,
        Gate::All => not_nullable[at] == usize::from(!nullable[input]),
        Gate::Repeat { min, .. } => min <= 1 || nullable[input],
    };
    components(&filtered(&circuit.inputs, stands_alone)).cyclic
}

/// By gate: the inputs that it can begin with. A cycle of these is left recursion.
pub(crate) fn left_corners(circuit: &Circuit, nullable: &[bool]) -> Lists<u32> {
    let mut corners = Lists::default();
    for (&gate, inputs) in circuit.gates.iter().zip(circuit.inputs.iter()) {
        let lets_through = |&&input: &&u32| gate == Gate::Any || nullable[input as usize];
        let passed = inputs.iter().take_while(lets_through).count();
        corners.push(inputs.iter().copied().take(passed + 1));
    }
    corners
}
