//! Precedence declarations, compiled into rules, so that the parser never hears of them.
//!
//! The declarations remove actions from the [LALR(1) automaton](super::lalr). A tree is allowed if
//! a parser that builds it needs none of those. Whether it may shift a token depends on its state.
//! Whether it may reduce a rule depends on its state and on the next token. So each nonterminal is
//! copied for both, and the copies that come out alike are merged.
//!
//! Take `E -> E '+' E | E '*' E | 'n'`, with `%left '+'` and then `%left '*'`.
//!
//! 1. [`copies`] makes one `E` for each state that awaits one. The `E` after a `+` may not shift
//!    another `+`, so it cannot be a sum. The `E` after a `*` can only be `n`.
//! 2. [`next`] copies those for what follows them. A sum may not be reduced before a `*`, so the `E`
//!    before a `*` cannot be a sum either. It is then merged with the `E` after a `+`.
//! 3. [`rules`] writes out the three that are left, which are the usual sum, term and factor.
//!
//! Lark's LALR parser removes actions too, by a rule of its own, and goes the same way.
//!
//! ANTLR has no declarations. Its precedence is the [`order`] of the alternatives, and its rules can
//! ask for the [`end`] of the text. Both are compiled into copies too, without an automaton.

mod copier;
mod copies;
mod end;
mod next;
mod order;
mod rules;

use super::{Grammar, Lalr, Rewritten, RuleData};
use crate::Limits;
use crate::grammar::Result;
use copies::Copies;

/// A grammar whose rules alone give the trees that this one allows, one for one and with the same
/// weights. Also gives the automaton, if that was needed.
///
/// Each of the user's nonterminals stands for itself as a whole text.
pub(crate) fn resolve(grammar: &Grammar, limits: &Limits) -> Result<(Rewritten, Option<Lalr>)> {
    if !grammar.has_conditions() {
        return Ok((Rewritten::unchanged(grammar), None));
    }
    let limits = &mut limits.clone();
    if grammar.lexicon().is_some() && !grammar.data().resolves_as_lark {
        let ordered = order::apply(grammar, limits)?;
        let ended = end::apply(&ordered.grammar, limits)?;
        return Ok((ordered.then(ended), None));
    }
    let lalr = Lalr::new(grammar, limits)?;
    if !lalr.has_resolved && !grammar.data().rules.iter().any(RuleData::needs_end) {
        return Ok((Rewritten::unchanged(grammar), Some(lalr)));
    }
    let mut sets = lalr.sets.clone();
    let by_state = Copies::by_state(&lalr, &mut sets).merged(limits)?;
    let copies = next::by_next_token(&by_state, &lalr.items, &mut sets, limits)?.merged(limits)?;
    Ok((rules::write(grammar, &lalr.items, &copies, limits)?, Some(lalr)))
}
