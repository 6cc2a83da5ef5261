//! Proving that one grammar has every sentence of another, or finding one that it may lack.
//!
//! Call them the *inner* and the *outer* grammar. The [`effect`] of a word is what it does to the
//! outer one: from which points of its rules the word leads to which. There are only finitely many
//! effects, and that of a row of words follows from theirs. So [`inclusion`] can list the effects of
//! all words of the inner grammar. If each effect of a sentence leads from the outer start to an end,
//! that is a proof. If one does not, its word is a suspect, for the parsers to judge.
//!
//! An effect forgets the ways in which a word runs out of one rule and into the next. So the proof
//! works best where the two grammars group words alike, and [`flatten`] brings them closer.

mod body;
mod effect;
mod effort;
mod flatten;
mod inclusion;
mod plan;

use crate::grammar::Vertex;
use crate::language::table::Layout;
use crate::{Limits, Result};
use effort::{Effort, Halt};
use flatten::Machine;
pub(super) use plan::{PLANS, Plan};

/// What has come of one attempt.
#[derive(Debug, Default)]
pub(super) struct Outcome {
    pub(super) is_proved: bool,
    /// Whether more steps would change nothing.
    pub(super) is_finished: bool,
    /// Sentences of the inner grammar, as letters.
    pub(super) suspects: Vec<Vec<u32>>,
}

/// The starts are those of the inner and the outer grammar.
pub(super) fn attempt(
    layout: &Layout,
    starts: [Vertex; 2],
    (plan, attempt): (&Plan, usize),
    steps: usize,
    limits: &Limits,
) -> Result<Outcome> {
    let [inner_has_empty, outer_has_empty] =
        starts.map(|it| layout.bounds.shortest[it].length == 0);
    if inner_has_empty && !outer_has_empty {
        return Ok(Outcome { is_proved: false, is_finished: true, suspects: vec![Vec::new()] });
    }
    let mut outcome = Outcome::default();
    let effort = &mut Effort::new(steps, limits);
    let mut work = || {
        let mut machines = Vec::new();
        for (start, form) in starts.into_iter().zip(plan.forms[attempt]) {
            let mut machine = Machine::new(layout, start, effort)?;
            machine.reshape(form, effort)?;
            machines.push(machine);
        }
        inclusion::search(&machines[0], &machines[1], plan, &mut outcome.suspects, effort)
    };
    match work() {
        Ok(is_proved) => outcome = Outcome { is_proved, is_finished: true, ..outcome },
        Err(Halt::Spent) => {}
        Err(Halt::Stopped(error)) => return Err(error),
    }
    Ok(outcome)
}
