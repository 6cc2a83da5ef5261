//! Inlining nonterminals that have a single, non-recursive rule.

use super::plain::{Plain, PlainRule, merged};
use crate::Limits;
use crate::grammar::{Result, Sym};
use crate::util::{Magnitude, components};

/// What a symbol is replaced by. It is spelled out only where it lands, so a chain stays linear.
#[derive(Clone)]
struct Replacement {
    /// Each part that is replaced in turn has at least two parts of its own.
    parts: Vec<Sym>,
    /// The number of symbols once spelled out, and the product of the weights.
    length: usize,
    weight: Magnitude,
}

/// A rule's right-hand side as a replacement. `known` is by symbol.
fn replacement(rule: &PlainRule, known: &[Option<Replacement>]) -> Replacement {
    let mut whole = Replacement { parts: Vec::new(), length: 0, weight: rule.weight };
    for &symbol in &rule.rhs {
        let inner = known[symbol].as_ref();
        whole.length = whole.length.saturating_add(inner.map_or(1, |inner| inner.length));
        whole.weight = (whole.weight * inner.map_or(Magnitude::ONE, |inner| inner.weight)).normal();
        match inner {
            Some(inner) if inner.parts.len() < 2 => whole.parts.extend(&inner.parts),
            _ => whole.parts.push(symbol),
        }
    }
    whole
}

fn applied(
    rule: &PlainRule,
    known: &[Option<Replacement>],
    limits: &mut Limits,
) -> Result<PlainRule> {
    let Replacement { parts: mut todo, length, weight } = replacement(rule, known);
    limits.spend(length)?;
    let mut rhs = Vec::with_capacity(length);
    while let Some(symbol) = todo.pop() {
        match &known[symbol] {
            Some(inner) => todo.extend(&inner.parts),
            None => rhs.push(symbol),
        }
    }
    rhs.reverse();
    Ok(PlainRule { lhs: rule.lhs, rhs, weight })
}

pub(super) fn inline(plain: &mut Plain) -> Result<()> {
    let graph = plain.graph(|_| true);
    let found = components(&graph);
    let mut is_used = vec![false; graph.len()];
    graph.values().iter().for_each(|&symbol| is_used[Sym(symbol)] = true);
    let mut by_lhs = plain.take_by_lhs();
    let mut known = vec![None; graph.len()];
    for lhs in found.order.into_iter().map(Sym) {
        let may_go = is_used[lhs] && !found.cyclic[lhs] && lhs != plain.start;
        let mut rules = std::mem::take(&mut by_lhs[lhs]);
        if !may_go || rules.len() > 1 {
            // Rules that become equal merge, and so may leave a single one.
            let spelled = rules.iter().map(|rule| applied(rule, &known, &mut plain.limits));
            rules = merged(spelled.collect::<Result<_, _>>()?);
        }
        match &rules[..] {
            [only] if may_go => known[lhs] = Some(replacement(only, &known)),
            _ => plain.rules.extend(rules),
        }
    }
    Ok(())
}
