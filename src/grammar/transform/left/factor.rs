//! Left factoring: `A -> x y | x z` becomes `A -> x A'` and `A' -> y | z`.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::grammar::transform::plain::Plain;
use crate::grammar::transform::weights::restore_probabilities;
use crate::grammar::{Result, Sym};
use crate::util::Magnitude;

/// What is left of a rule after the symbols that were factored out, and the rule's weight.
type Rest<'r> = (&'r [Sym], Magnitude);

pub(in crate::grammar::transform) fn factor(plain: &mut Plain) -> Result<()> {
    let old_symbols = plain.symbol_count();
    for rules in plain.take_by_lhs().iter().filter(|rules| !rules.is_empty()) {
        let owner = rules[0].lhs;
        let whole = Vec::from_iter(rules.iter().map(|rule| (&rule.rhs[..], rule.weight)));
        let mut todo = VecDeque::from([(owner, whole)]);
        while let Some((lhs, rests)) = todo.pop_front() {
            for alike in by_first_symbol(rests) {
                if let [(only, weight)] = alike[..] {
                    plain.add(lhs, only.to_vec(), weight)?;
                    continue;
                }
                let prefix = common_prefix(&alike);
                let tail = plain.primed(owner);
                plain.add(lhs, [prefix, &[tail]].concat(), Magnitude::ONE)?;
                let rests = alike.iter().map(|&(rest, weight)| (&rest[prefix.len()..], weight));
                todo.push_back((tail, rests.collect()));
            }
        }
    }
    restore_probabilities(plain, old_symbols)
}

fn by_first_symbol(rests: Vec<Rest<'_>>) -> impl Iterator<Item = Vec<Rest<'_>>> {
    let mut groups = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
    rests.into_iter().for_each(|rest| groups.entry(rest.0.first()).or_default().push(rest));
    groups.into_values()
}

fn common_prefix<'r>(alike: &[Rest<'r>]) -> &'r [Sym] {
    let model = alike[0].0;
    let is_shared = |&at: &usize| alike.iter().all(|(rest, _)| rest.get(at) == Some(&model[at]));
    &model[..(0..model.len()).take_while(is_shared).count()]
}
