//! Sentences that need one side of a conflict. If a declaration takes that side away and such a
//! sentence is then rejected, the declaration does harm.

use super::actions::{Actions, Fork, Task};
use super::explorer::{Explorer, Terrain};
use super::{FIRST_ALLOWANCE, automaton, most_allowance};
use crate::Limits;
use crate::chart::Tables;
use crate::grammar::{RuleId, Sym};
use crate::language::bounds::UNBOUNDED;
use crate::language::search::alphabet::Alphabet;

/// Of more conflicts than this, only so many are tried, evenly spread.
const MOST_TRIED: usize = 400;

/// The conflicts between a shift and a reduction. It takes each terminal for a token of its own.
#[derive(Debug)]
pub(in crate::language) struct Probe {
    terrain: Terrain,
    forks: Vec<(RuleId, Sym, Fork)>,
}

impl Probe {
    /// `None` if the conflicts cannot be listed.
    pub(in crate::language) fn new(tables: &Tables, limits: &Limits) -> Option<Probe> {
        let lalr = automaton(tables, most_allowance(limits), limits);
        let lalr = lalr.filter(|lalr| !lalr.states.has_merges)?;
        let alphabet = Alphabet::of_terminals(tables.grammar.symbol_count(), |it| {
            tables.grammar.is_terminal(it)
        });
        let matches = alphabet.first_letters_of_all()?;
        let mut actions = Actions::new(lalr, &matches);
        let forks = actions.forks(limits).ok()??.into_iter().filter_map(|fork| {
            let [shift, reduction] = fork.actions;
            let token =
                actions.sets.members(shift.next).next().filter(|_| shift.task == Task::Shift);
            Some((actions.rule(reduction)?, Sym(token?), fork))
        });
        Some(Probe { forks: forks.collect(), terrain: Terrain::new(actions, limits).ok()? })
    }

    /// The terminals that a symbol can begin with, and that are in conflict with this rule.
    pub(in crate::language) fn rivals(&self, rule: RuleId, symbol: Sym) -> Vec<Sym> {
        let lalr = &self.terrain.actions.lalr;
        let Some(begin) = lalr.items.begins[symbol] else { return Vec::new() };
        let tokens = self.forks.iter().filter(|fork| fork.0 == rule).map(|fork| fork.1);
        let mut tokens =
            Vec::from_iter(tokens.filter(|token| lalr.sets.contains(lalr.firsts[begin], token.0)));
        tokens.sort_unstable();
        tokens.dedup();
        tokens.retain(|token| token.0 != lalr.items.end.0);
        tokens
    }

    /// For each side of each wanted conflict, a shortest sentence that takes it, as its terminals.
    pub(in crate::language) fn sentences(
        &mut self,
        is_wanted: impl Fn(RuleId, Sym) -> bool,
        limits: &Limits,
    ) -> Option<Vec<Vec<Sym>>> {
        let Probe { terrain, forks } = self;
        let wanted = Vec::from_iter(forks.iter().filter(|fork| is_wanted(fork.0, fork.1)));
        let mut sentences = Vec::new();
        for (.., fork) in wanted.iter().step_by(wanted.len().div_ceil(MOST_TRIED).max(1)) {
            for action in fork.actions {
                let one_way = Fork { actions: [action; 2], ..*fork };
                let mut explorer = Explorer::new(&one_way, terrain, UNBOUNDED);
                while !explorer.is_over() && explorer.steps < FIRST_ALLOWANCE {
                    if let Some(witness) = explorer.step(limits).ok()? {
                        sentences
                            .push(witness.tokens.iter().map(|token| Sym(token[0].0)).collect());
                        break;
                    }
                }
                limits.check_cancel().ok()?;
            }
        }
        sentences.sort_unstable();
        sentences.dedup();
        Some(sentences)
    }
}
