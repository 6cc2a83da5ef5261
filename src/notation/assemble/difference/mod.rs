//! The difference of two regular expressions, as a third.

mod dfa;
mod elimination;

use crate::Limits;
use crate::grammar::{Draft, Kind, Op, Place, Result, SymbolData, Warning, WarningKind};
use crate::util::{RangeList, narrow};
use dfa::{Dfa, terminals};

/// What matches the texts of `left` that are not texts of `right`. Both are operands over the
/// literals and classes of `draft`.
pub(crate) fn difference(
    left: &[Op],
    right: &[Op],
    draft: &mut Draft,
    limits: &mut Limits,
    place: Option<Place>,
) -> Result<Vec<Op>> {
    let (dfa, removes_some) = Dfa::of_difference(left, right, draft, limits)?;
    // Prose on either side has had its own warning.
    if !removes_some && [left, right].iter().all(|side| terminals(side).next().is_some()) {
        let message = "this `-` removes nothing, since no text matches both of its sides";
        let warning = Warning::new(WarningKind::IdleException, message, place);
        draft.warnings.push(warning.with_hint("if it is a terminal, put it in quotes"));
    }
    let only_chooses = |op: &Op| matches!(op, Op::Symbol(_) | Op::Choice(_) | Op::Sequence(0 | 1));
    if !left.iter().all(only_chooses) {
        return elimination::expression(&dfa, draft, limits, place);
    }
    // A set of terminals stays one: a class for its single characters, and whole literals.
    let last_steps = dfa.edges[0].iter().filter(|(target, _)| dfa.accepts[*target]);
    let singles: RangeList = last_steps.flat_map(|(_, ranges)| ranges.iter().copied()).collect();
    let is_kept = |SymbolData { name, kind, .. }: &SymbolData| {
        *kind == Kind::Literal && name.chars().nth(1).is_some() && dfa.matches(name)
    };
    let mut ops: Vec<Op> =
        terminals(left).filter(|&id| is_kept(&draft.symbols()[id])).map(Op::Symbol).collect();
    if !singles.is_empty() {
        ops.push(draft.class(&singles, place));
    }
    if dfa.accepts[0] {
        ops.push(Op::Sequence(0));
    }
    ops.push(Op::Choice(narrow(ops.len())));
    Ok(ops)
}
