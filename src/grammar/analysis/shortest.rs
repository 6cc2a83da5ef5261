//! A shortest sentence.

use std::f64::consts::LOG10_2;
use std::ops::Range;

use num_bigint::BigUint;

use super::circuit::{Circuit, Gate, Step};
use crate::grammar::{Result, Sym};
use crate::util::Agenda;
use crate::{Limit, Limits};

/// The most terminals in a sentence that is spelled out.
const LONGEST_SPELLED: u32 = 1_000;

pub(super) struct Shortest {
    pub(super) length: BigUint,
    pub(super) sentence: Option<Vec<Sym>>,
}

/// `None` if `start` derives nothing. Only `useful` gates are measured.
pub(super) fn shortest(
    circuit: &Circuit,
    start: Sym,
    useful: &[bool],
    limits: &Limits,
) -> Result<Option<Shortest>> {
    let steps = Vec::from_iter(circuit.steps().filter(|step| useful[step.gate]));
    let size = circuit.gates.len();
    let mut agenda = Agenda::new(size, steps.iter().map(|step| step.inputs.iter().copied()));
    // A length is dropped after its last use: together they can be quadratic in the grammar.
    let mut uses_left = vec![0usize; size];
    steps.iter().flat_map(|step| step.inputs).for_each(|&input| uses_left[input as usize] += 1);
    let mut lengths = vec![BigUint::ZERO; size];
    let mut bits_held = 0;
    let mut best: Vec<Option<&Step<'_>>> = vec![None; size];
    let mut is_empty = vec![false; size];
    while let Some((length, step)) = agenda.cheapest(|step| {
        let Step { gate, inputs, times } = steps[step];
        let mut length = BigUint::from(circuit.gates[gate] == Gate::Terminal);
        for input in inputs.iter().map(|&input| input as usize) {
            length += &lengths[input] * times;
            uses_left[input] -= 1;
            if uses_left[input] == 0 {
                bits_held -= std::mem::take(&mut lengths[input]).bits();
            }
        }
        bits_held += length.bits();
        [length]
    }) {
        limits.check_memory((bits_held / 8) as usize)?;
        let gate = steps[step].gate;
        if best[gate].is_some() {
            bits_held -= length.bits();
            continue;
        }
        limits.check(Limit::Digits, (length.bits() as f64 * LOG10_2) as usize)?;
        best[gate] = Some(&steps[step]);
        is_empty[gate] = length == BigUint::ZERO;
        if gate == start.index() {
            let is_short = length <= BigUint::from(LONGEST_SPELLED);
            let sentence = is_short.then(|| spell(circuit, gate, &best, &is_empty));
            return Ok(Some(Shortest { length, sentence }));
        }
        lengths[gate] = length;
        agenda.found(gate);
    }
    Ok(None)
}

/// Walks each gate once; where it comes again, its terminals are copied.
fn spell(
    circuit: &Circuit,
    start: usize,
    best: &[Option<&Step<'_>>],
    is_empty: &[bool],
) -> Vec<Sym> {
    enum Visit {
        Enter(usize),
        Leave(usize, usize),
    }
    let mut sentence = Vec::new();
    let mut spelled: Vec<Option<Range<usize>>> = vec![None; circuit.gates.len()];
    let mut todo = vec![Visit::Enter(start)];
    while let Some(step) = todo.pop() {
        match step {
            Visit::Leave(gate, from) => spelled[gate] = Some(from..sentence.len()),
            Visit::Enter(gate) if is_empty[gate] => {}
            Visit::Enter(gate) if circuit.gates[gate] == Gate::Terminal => {
                sentence.push(Sym::new(gate))
            }
            Visit::Enter(gate) if let Some(range) = spelled[gate].clone() => {
                sentence.extend_from_within(range);
            }
            Visit::Enter(gate) => {
                todo.push(Visit::Leave(gate, sentence.len()));
                let Step { inputs, times, .. } = best[gate].expect("it is part of a sentence");
                for _ in 0..*times {
                    todo.extend(inputs.iter().rev().map(|&input| Visit::Enter(input as usize)));
                }
            }
        }
    }
    sentence
}
