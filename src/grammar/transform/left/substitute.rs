//! Replacing the first symbol of a rule by each of that symbol's own rules.

use crate::Limits;
use crate::grammar::transform::plain::{PlainRule, merged};
use crate::grammar::{Result, Sym};

/// Substitutes until `rules_of` gives nothing for the first symbol of any rule. The rules that it
/// gives must not be left-recursive.
pub(super) fn substituted<'r>(
    mut todo: Vec<PlainRule>,
    rules_of: impl Fn(Sym) -> Option<&'r Vec<PlainRule>>,
    limits: &mut Limits,
) -> Result<Vec<PlainRule>> {
    let mut done = Vec::new();
    todo.reverse();
    while let Some(rule) = todo.pop() {
        let Some(inner_rules) = rule.rhs.first().and_then(|&first| rules_of(first)) else {
            done.push(rule);
            continue;
        };
        for inner in inner_rules.iter().rev() {
            limits.spend(inner.rhs.len() + rule.rhs.len())?;
            let rhs = [&inner.rhs[..], &rule.rhs[1..]].concat();
            let weight = (rule.weight * inner.weight).normal();
            todo.push(PlainRule { lhs: rule.lhs, rhs, weight });
        }
    }
    Ok(merged(done))
}
