//! A shortest sentence, by Knuth's generalisation of Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::LOG10_2;
use std::ops::Range;

use num_bigint::BigUint;

use super::circuit::{Circuit, Gate};
use crate::grammar::budget::check_cancel;
use crate::grammar::diagnostic::GrammarError;
use crate::grammar::symbol::Sym;
use crate::limits::{Limit, Limits};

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
) -> Result<Option<Shortest>, GrammarError> {
    let size = circuit.gates.len();
    let mut missing = circuit.thresholds();
    // A length is dropped once it is passed on: together they can be quadratic in the grammar.
    let mut sums = vec![BigUint::ZERO; size];
    let mut bits_held = 0;
    let mut best_input = vec![0; size];
    let mut is_empty = vec![false; size];
    let own_length = |at: usize| BigUint::from(circuit.gates[at] == Gate::Terminal);
    let ready = (0..size).filter(|&at| useful[at] && missing[at] == 0);
    let mut queue: BinaryHeap<_> = ready.map(|at| Reverse((own_length(at), at))).collect();
    while let Some(Reverse((length, gate))) = queue.pop() {
        check_cancel(limits)?;
        limits.check(Limit::Digits, (length.bits() as f64 * LOG10_2) as usize)?;
        is_empty[gate] = length == BigUint::ZERO;
        if gate == start.index() {
            let is_short = length <= BigUint::from(LONGEST_SPELLED);
            let sentence = is_short.then(|| spell(circuit, gate, &best_input, &is_empty));
            return Ok(Some(Shortest { length, sentence }));
        }
        for output in circuit.outputs.get(gate).iter().map(|&output| output as usize) {
            if !useful[output] || missing[output] == 0 {
                continue;
            }
            let sum = &mut sums[output];
            bits_held -= sum.bits();
            *sum += &length;
            if let Gate::Repeat { min, .. } = circuit.gates[output] {
                *sum *= min;
            }
            bits_held += sum.bits();
            limits.check(Limit::Memory, (bits_held / 8) as usize)?;
            best_input[output] = gate;
            missing[output] -= 1;
            if missing[output] == 0 {
                queue.push(Reverse((std::mem::take(sum), output)));
            }
        }
        if circuit.gates[gate] != Gate::Terminal {
            bits_held -= length.bits();
        }
    }
    Ok(None)
}

/// Walks each gate once; where it comes again, its terminals are copied.
fn spell(circuit: &Circuit, start: usize, best_input: &[usize], is_empty: &[bool]) -> Vec<Sym> {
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
            Visit::Enter(gate) if let Some(range) = spelled[gate].clone() => {
                sentence.extend_from_within(range);
            }
            Visit::Enter(gate) => {
                todo.push(Visit::Leave(gate, sentence.len()));
                let best = || Visit::Enter(best_input[gate]);
                match circuit.gates[gate] {
                    Gate::Terminal => sentence.push(Sym::new(gate)),
                    Gate::Any => todo.push(best()),
                    Gate::Repeat { min, .. } => todo.extend((0..min).map(|_| best())),
                    Gate::All => {
                        let inputs = circuit.inputs.get(gate).iter().rev();
                        todo.extend(inputs.map(|&input| Visit::Enter(input as usize)));
                    }
                }
            }
        }
    }
    sentence
}
