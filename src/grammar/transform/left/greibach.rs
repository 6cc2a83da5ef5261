//! The last step to Greibach normal form.

use super::substitute::substituted;
use crate::grammar::transform::binary::separate;
use crate::grammar::transform::plain::Plain;
use crate::grammar::{Result, Sym};
use crate::util::components;

/// Makes each rule begin with its only terminal. There must be no left recursion, and no nullable
/// symbol on a right-hand side.
pub(in crate::grammar::transform) fn substitute(plain: &mut Plain) -> Result<()> {
    let found = components(&plain.first_symbols());
    debug_assert!(!found.cyclic.contains(&true));
    let is_terminal = plain.terminals();
    let mut by_lhs = plain.take_by_lhs();
    for lhs in found.order.into_iter().map(Sym) {
        let rules = std::mem::take(&mut by_lhs[lhs]);
        let rules_of = |first: Sym| (!is_terminal[first]).then(|| &by_lhs[first]);
        by_lhs[lhs] = substituted(rules, rules_of, &mut plain.limits)?;
    }
    plain.rules.extend(by_lhs.into_iter().flatten());
    plain.remove_useless();
    // The same rules are only written again.
    plain.limits = plain.limits.unspent();
    separate(plain, 1)
}
