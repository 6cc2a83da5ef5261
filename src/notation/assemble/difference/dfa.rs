//! The automaton of a difference, over characters.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::Limits;
use crate::grammar::automata::merge;
use crate::grammar::{
    Automata, Body, Draft, Kind, Network, Op, Result, Rewritten, Sym, SymbolData, Vertex,
};
use crate::util::{Letters, RangeList, merge_ranges, narrow};

pub(crate) fn terminals(ops: &[Op]) -> impl Iterator<Item = Sym> {
    ops.iter().filter_map(|op| if let Op::Symbol(id) = op { Some(*id) } else { None })
}

/// What a terminal reads: one of a set of characters at each step.
fn steps(terminal: &SymbolData) -> Vec<RangeList> {
    match &terminal.kind {
        Kind::Class(ranges) => vec![ranges.to_vec()],
        _ => terminal.name.chars().map(|c| vec![(c, c)]).collect(),
    }
}

/// A deterministic automaton over characters, which starts in state 0.
#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    pub(crate) accepts: Vec<bool>,
    /// By state: each target from which something is accepted, and the characters that lead there.
    pub(crate) edges: Vec<Vec<(usize, RangeList)>>,
}

impl Dfa {
    /// Makes the two sides rules of one nonterminal, over [`Letters`].
    /// A state of its automaton names the first rule that it completes. Also says
    /// whether the sides have any text in common.
    pub(crate) fn of_difference(
        left: &[Op],
        right: &[Op],
        draft: &Draft,
        limits: &mut Limits,
    ) -> Result<(Dfa, bool)> {
        let mut classes = IndexSet::<RangeList, FxBuildHasher>::default();
        for id in terminals(left).chain(terminals(right)) {
            let steps = steps(&draft.symbols()[id]);
            limits.spend(steps.iter().map(Vec::len).sum())?;
            classes.extend(steps);
        }
        let letters = Letters::new(classes.iter().map(Vec::as_slice), |ranges| ranges[0], limits)?;
        // Each letter is the terminal of its own number.
        let mut both = Draft::default();
        (0..letters.ranges.len()).for_each(|letter| _ = both.literal(&letter.to_string(), None));
        let either = both.nonterminal("", None);
        let letters_of = |class: &RangeList| {
            letters.of_class.get(classes.get_index_of(class).expect("it is listed"))
        };
        for side in [right, left] {
            let body = Body::from_ops(&over_letters(side, draft, letters_of, limits)?);
            both.rule(either, body, None).weight = Some(1.0);
        }
        let both = Rewritten::unchanged(&both.finish_derived(either));
        let automata = Automata::new(&both, limits)?;
        limits.spend(automata.len() + automata.edges.values().len())?;

        let mut network = Network::of_automata(&both.grammar, &automata);
        for (point, accept) in network.points().zip(&automata.accept) {
            network.accepts[point] = accept.is_some_and(|first| first.rule.index() == 1);
        }
        network.trim();
        // Where both rules end, their weights add.
        let removes_some = automata.accept.iter().flatten().any(|ended| ended.weight > Some(1.0));
        Ok((Dfa::minimal(&network, &letters, limits)?, removes_some))
    }

    /// Merges the points that accept the same texts, which keeps the expression short.
    fn minimal(network: &Network, letters: &Letters, limits: &mut Limits) -> Result<Dfa> {
        let class_of = merge::classes(network, |point| network.accepts[point], limits)?;
        let state = |point: Vertex| class_of[point].index() - network.tokens;
        let mut dfa = Dfa { accepts: Vec::new(), edges: Vec::new() };
        for point in network.points() {
            if state(point) == dfa.accepts.len() {
                let edges = network.links(point).iter().flat_map(|link| {
                    letters.ranges[link.child].iter().map(|&range| (state(link.target), range))
                });
                dfa.edges.push(by_target(edges));
                dfa.accepts.push(network.accepts[point]);
            }
        }
        Ok(dfa)
    }

    pub(crate) fn matches(&self, text: &str) -> bool {
        let step = |state: usize, c: char| {
            let reads =
                |ranges: &RangeList| ranges.iter().any(|&(low, high)| low <= c && c <= high);
            self.edges[state].iter().find(|(_, ranges)| reads(ranges)).map(|(target, _)| *target)
        };
        text.chars().try_fold(0, step).is_some_and(|state| self.accepts[state])
    }
}

/// The same operand, with each terminal spelled out in letters.
fn over_letters<'l>(
    ops: &[Op],
    draft: &Draft,
    letters_of: impl Fn(&RangeList) -> &'l [u32],
    limits: &mut Limits,
) -> Result<Vec<Op>> {
    let mut spelled = Vec::new();
    for &op in ops {
        let Op::Symbol(id) = op else {
            spelled.push(op);
            continue;
        };
        let steps = steps(&draft.symbols()[id]);
        for letters in steps.iter().map(&letters_of) {
            limits.spend(letters.len())?;
            spelled.extend(letters.iter().map(|&letter| Op::Symbol(Sym(letter))));
            spelled.push(Op::Choice(narrow(letters.len())));
        }
        spelled.push(Op::Sequence(narrow(steps.len())));
    }
    Ok(spelled)
}

/// One edge for each target, in their order.
fn by_target(edges: impl Iterator<Item = (usize, (char, char))>) -> Vec<(usize, RangeList)> {
    let mut edges: Vec<_> = edges.collect();
    edges.sort_unstable();
    let same_target = edges.chunk_by(|a, b| a.0 == b.0);
    same_target.map(|same| (same[0].0, merge_ranges(same.iter().map(|edge| edge.1)))).collect()
}
