//! The automaton of a difference, over characters.

use crate::grammar::GrammarError;
use crate::grammar::automata::automaton::{Automata, State};
use crate::grammar::budget::ExpansionBudget;
use crate::grammar::build::draft::Draft;
use crate::grammar::derive::rewritten::Rewritten;
use crate::grammar::lexical::regex::merge_ranges;
use crate::grammar::rule::{Body, Op};
use crate::grammar::symbol::{Kind, Sym, SymbolData};
use crate::notation::syntax::class::{self, RangeList};
use crate::util::graph::reachable;
use crate::util::index::{Lists, narrow};
use rustc_hash::FxHashMap;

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
    /// Makes the two sides rules of one nonterminal, over stretches of characters that no terminal
    /// tells apart. A state of its automaton names the first rule that it completes. Also says
    /// whether the sides have any text in common.
    pub(crate) fn of_difference(
        left: &[Op],
        right: &[Op],
        draft: &Draft,
        budget: &mut ExpansionBudget<'_>,
    ) -> Result<(Dfa, bool), GrammarError> {
        // Stretch `i` begins at `cuts[i]`, and is the symbol of index `i`.
        let mut cuts: Vec<u64> = Vec::new();
        for id in terminals(left).chain(terminals(right)) {
            let ranges = steps(&draft.symbols()[id]).concat();
            budget.spend(ranges.len())?;
            cuts.extend(ranges.iter().flat_map(|&(low, high)| [low.into(), u64::from(high) + 1]));
        }
        cuts.sort_unstable();
        cuts.dedup();
        let mut both = Draft::default();
        cuts.iter().for_each(|cut| _ = both.literal(&cut.to_string(), None));
        let either = both.nonterminal("", None);
        for side in [right, left] {
            let body = Body::from_ops(&over_stretches(side, &cuts, draft, budget)?);
            both.rule(either, body, None).weight = Some(1.0);
        }
        let both = Rewritten::unchanged(&both.finish_derived(either));
        let automata = Automata::new(&both, budget.limits)?;
        budget.spend(automata.len() + automata.edges.values().len())?;

        let completes_left_alone =
            |state: usize| automata.accept[state].is_some_and(|a| a.rule.index() == 1);
        let accepts: Vec<bool> = (0..automata.len()).map(completes_left_alone).collect();
        let edges_of = |state: usize| automata.edges(State::new(state)).iter();
        let backwards: Vec<(u32, u32)> = (0..automata.len())
            .flat_map(|from| edges_of(from).map(move |edge| (edge.target.0, narrow(from))))
            .collect();
        let ends = (0..automata.len()).filter(|&state| accepts[state]).map(narrow);
        let alive = reachable(&Lists::grouped(automata.len(), &backwards), ends);
        let edges = (0..automata.len()).map(|from| {
            by_target(edges_of(from).filter(|edge| alive[edge.target]).filter_map(|edge| {
                let stretch = edge.symbol.index();
                let range = class::characters(cuts[stretch], cuts[stretch + 1] - 1)?;
                Some((edge.target.index(), range))
            }))
        });
        // Where both rules end, their weights add.
        let removes_some = automata.accept.iter().flatten().any(|ended| ended.weight > Some(1.0));
        Ok((Dfa { edges: edges.collect(), accepts }, removes_some))
    }

    pub(crate) fn matches(&self, text: &str) -> bool {
        let step = |state: usize, c: char| {
            let reads =
                |ranges: &RangeList| ranges.iter().any(|&(low, high)| low <= c && c <= high);
            self.edges[state].iter().find(|(_, ranges)| reads(ranges)).map(|(target, _)| *target)
        };
        text.chars().try_fold(0, step).is_some_and(|state| self.accepts[state])
    }

    /// Merges the states that accept the same texts (Moore's algorithm), which keeps the expression
    /// short. Long chains would take quadratic time, and are left as they are.
    pub(crate) fn minimal(self) -> Dfa {
        const MOST_ROUNDS: usize = 64;
        let mut blocks = vec![0; self.accepts.len()];
        for _ in 0..MOST_ROUNDS {
            let mut merged = Dfa { accepts: Vec::new(), edges: Vec::new() };
            let mut numbers = FxHashMap::default();
            let refined: Vec<usize> = (self.edges.iter().zip(&self.accepts))
                .map(|(edges, &accepts)| {
                    let to_blocks = by_target(edges.iter().flat_map(|(target, ranges)| {
                        ranges.iter().map(|&range| (blocks[*target], range))
                    }));
                    *numbers.entry((accepts, to_blocks)).or_insert_with_key(|(_, to_blocks)| {
                        merged.accepts.push(accepts);
                        merged.edges.push(to_blocks.clone());
                        merged.edges.len() - 1
                    })
                })
                .collect();
            if refined == blocks {
                return merged;
            }
            blocks = refined;
        }
        self
    }
}

/// The same operand, with each terminal spelled out in the stretches between `cuts`.
fn over_stretches(
    ops: &[Op],
    cuts: &[u64],
    draft: &Draft,
    budget: &mut ExpansionBudget<'_>,
) -> Result<Vec<Op>, GrammarError> {
    let stretch = |number: u64| cuts.partition_point(|&cut| cut < number);
    let mut spelled = Vec::new();
    for &op in ops {
        let Op::Symbol(id) = op else {
            spelled.push(op);
            continue;
        };
        let steps = steps(&draft.symbols()[id]);
        for ranges in &steps {
            let begin = spelled.len();
            for &(low, high) in ranges {
                let stretches = stretch(low.into())..stretch(u64::from(high) + 1);
                budget.spend(stretches.len())?;
                spelled.extend(stretches.map(|index| Op::Symbol(Sym::new(index))));
            }
            spelled.push(Op::Choice(narrow(spelled.len() - begin)));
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
