//! The left-corner transform, which removes left recursion in polynomial size.
//!
//! The new symbol `A/B` derives what is left of an `A` that has begun with a `B`. `A/A` is called
//! `A'`, and can be empty. Each rule that an `A` can begin with gives one new rule:
//!
//! ```text
//! B -> x y    gives    A   -> x y A/B    if x is not in the group of A
//! B -> C y    gives    A/C -> y A/B      if C is
//! ```

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::grammar::transform::plain::{Plain, PlainRule};
use crate::grammar::{Result, Sym};
use crate::util::Magnitude;

/// Leaves no rule that begins with a symbol of its own group, other than those of the new symbols.
/// `groups` is by symbol, and the rules of one without a group stay.
pub(super) fn transform(plain: &mut Plain, groups: &[Option<u32>]) -> Result<()> {
    let begins_in_group = |rule: &PlainRule| {
        let is_inside = |&first: &Sym| groups[first] == groups[rule.lhs];
        groups[rule.lhs].is_some() && rule.rhs.first().is_some_and(is_inside)
    };
    // A symbol that only begins the rules of its group is not used in the result.
    let mut is_needed = vec![false; plain.symbol_count()];
    is_needed[plain.start] = true;
    for rule in &plain.rules {
        let kept = &rule.rhs[usize::from(begins_in_group(rule))..];
        kept.iter().for_each(|&symbol| is_needed[symbol] = true);
    }

    let by_lhs = plain.take_by_lhs();
    for goal in (0..by_lhs.len()).map(Sym::new) {
        if groups[goal].is_none() {
            plain.rules.extend_from_slice(&by_lhs[goal]);
        } else if is_needed[goal] {
            add_rules(plain, goal, &by_lhs, begins_in_group)?;
        }
    }
    Ok(())
}

fn add_rules(
    plain: &mut Plain,
    goal: Sym,
    by_lhs: &[Vec<PlainRule>],
    begins_in_group: impl Fn(&PlainRule) -> bool,
) -> Result<()> {
    let tail = plain.primed(goal);
    // By a symbol that the goal can begin with: the symbol for what is left after it.
    let mut rests = IndexMap::<Sym, Sym, FxBuildHasher>::from_iter([(goal, tail)]);
    let mut done = 0;
    while let Some((&corner, &rest)) = rests.get_index(done) {
        for rule in &by_lhs[corner] {
            let (lhs, body) = match rule.rhs.split_first().filter(|_| begins_in_group(rule)) {
                Some((&first, body)) => {
                    let named = || plain.named(&[plain.name(goal), plain.name(first)].join("/"));
                    (*rests.entry(first).or_insert_with(named), body)
                }
                None => (goal, &rule.rhs[..]),
            };
            plain.add(lhs, [body, &[rest]].concat(), rule.weight)?;
        }
        done += 1;
    }
    plain.add(tail, Vec::new(), Magnitude::ONE)
}
