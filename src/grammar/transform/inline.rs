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

/// By symbol.
struct Replacements(Vec<Option<Replacement>>);

impl Replacements {
    fn of(&self, rule: &PlainRule) -> Replacement {
        let mut whole = Replacement { parts: Vec::new(), length: 0, weight: rule.weight };
        for &symbol in &rule.rhs {
            let inner = self.0[symbol].as_ref();
            whole.length = whole.length.saturating_add(inner.map_or(1, |inner| inner.length));
            whole.weight =
                (whole.weight * inner.map_or(Magnitude::ONE, |inner| inner.weight)).normal();
            match inner {
                Some(inner) if inner.parts.len() < 2 => whole.parts.extend(&inner.parts),
                _ => whole.parts.push(symbol),
            }
        }
        whole
    }

    fn applied(&self, rule: &PlainRule, limits: &mut Limits) -> Result<PlainRule> {
        let Replacement { parts: mut todo, length, weight } = self.of(rule);
        limits.spend(length)?;
        let mut rhs = Vec::with_capacity(length);
        while let Some(symbol) = todo.pop() {
            match &self.0[symbol] {
                Some(inner) => todo.extend(&inner.parts),
                None => rhs.push(symbol),
            }
        }
        rhs.reverse();
        Ok(PlainRule { lhs: rule.lhs, rhs, weight })
    }
}

pub(super) fn inline(plain: &mut Plain) -> Result<()> {
    let graph = plain.graph(|_| true);
    let found = components(&graph);
    let mut is_used = vec![false; graph.len()];
    graph.values().iter().for_each(|&symbol| is_used[Sym(symbol)] = true);
    let mut by_lhs = plain.take_by_lhs();
    let mut replacements = Replacements(vec![None; graph.len()]);
    for lhs in found.order.into_iter().map(Sym) {
        let may_go = is_used[lhs] && !found.cyclic[lhs] && lhs != plain.start;
        let mut rules = std::mem::take(&mut by_lhs[lhs]);
        if !may_go || rules.len() > 1 {
            // Rules that become equal merge, and so may leave a single one.
            let applied = rules.iter().map(|rule| replacements.applied(rule, &mut plain.limits));
            rules = merged(applied.collect::<Result<_, _>>()?);
        }
        match &rules[..] {
            [only] if may_go => replacements.0[lhs] = Some(replacements.of(only)),
            _ => plain.rules.extend(rules),
        }
    }
    Ok(())
}
