//! What an LALR(1) parser can do in each state, and where it has a choice.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::{Lalr, LrState, RuleId, SetId, Sets, Vertex};
use crate::util::Lists;
use crate::{Limits, Result};

/// A grammar with more conflicts is so ambiguous that the table of words serves it better.
const MOST_CONFLICTS: usize = 50_000;

/// What a parser does next. Of two parsers, the one whose task is listed first goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Task {
    Choose,
    /// Goes back from this point of the top state to where its rule began, and reduces the rule.
    Reduce(Vertex),
    Shift,
    /// It has accepted the sentence.
    Done,
}

/// A task, and the next tokens that allow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Action {
    pub(super) task: Task,
    pub(super) next: SetId,
}

/// Two actions of one state that the same token allows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fork {
    pub(super) state: LrState,
    pub(super) actions: [Action; 2],
}

#[derive(Debug)]
pub(super) struct Actions {
    pub(super) lalr: Arc<Lalr>,
    pub(super) sets: Sets,
    /// The terminals that match some text, and the end.
    pub(super) any_token: SetId,
    pub(super) only_end: SetId,
    /// By token: those that can match the same text, itself included. Empty if none overlap.
    ties: Vec<SetId>,
    tied_sets: FxHashMap<SetId, SetId>,
}

impl Actions {
    /// `matches` pairs each terminal with every letter that it matches.
    pub(super) fn new(lalr: Arc<Lalr>, matches: &[(u32, u32)]) -> Actions {
        let (mut sets, end) = (lalr.sets.clone(), lalr.items.end.0);
        let any_token = sets.of(matches.iter().map(|&(token, _)| token).chain([end]));
        let letters = matches.iter().map(|&(_, letter)| letter as usize + 1).max().unwrap_or(0);
        let by_letter =
            Lists::grouped(letters, &Vec::from_iter(matches.iter().map(|m| (m.1, m.0))));
        let mut ties = Vec::new();
        if by_letter.iter().any(|tokens| tokens.len() > 1) {
            let by_letter = Vec::from_iter(by_letter.iter().map(|t| sets.of(t.iter().copied())));
            for (token, letters) in
                (0..).zip(Lists::grouped(lalr.items.network.tokens, matches).iter())
            {
                let own = sets.of([token]);
                ties.push(sets.union(letters.iter().map(|&l| by_letter[l as usize]).chain([own])));
            }
        }
        let only_end = sets.of([end]);
        Actions { lalr, sets, any_token, only_end, ties, tied_sets: FxHashMap::default() }
    }

    /// The user's rule that an action reduces.
    pub(super) fn rule(&self, action: Action) -> Option<RuleId> {
        let Task::Reduce(point) = action.task else { return None };
        Some(self.lalr.items.completes[self.lalr.states.items[point]]?.rule)
    }

    /// The actions of a state that one of these next tokens allows, the shift first.
    pub(super) fn of(&mut self, state: LrState, next: SetId) -> Vec<Action> {
        let lalr = &*self.lalr;
        let reductions = lalr.reductions(state).map(|point| {
            let is_root = lalr.items.is_of_root(lalr.states.items[point]);
            (Task::Reduce(point), if is_root { self.only_end } else { lalr.allowed[point] })
        });
        let all = [(Task::Shift, lalr.shifts[state])].into_iter().chain(reductions);
        let allowed = all.map(|(task, own)| Action { task, next: self.sets.meet(own, next) });
        allowed.filter(|action| !action.next.is_empty()).collect()
    }

    /// Those of `tokens` that can match the same text as one of `others`.
    pub(super) fn tied(&mut self, tokens: SetId, mut others: SetId) -> SetId {
        if !self.ties.is_empty() {
            others = *self.tied_sets.entry(others).or_insert_with(|| {
                let each = Vec::from_iter(self.sets.members(others).map(|t| self.ties[t as usize]));
                self.sets.union(each)
            });
        }
        self.sets.meet(tokens, others)
    }

    /// Every conflict, unless there are too many. As in Bison, a shift has one for each token, and
    /// two reductions have one for all the tokens that they share.
    pub(super) fn forks(&mut self, limits: &Limits) -> Result<Option<Vec<Fork>>> {
        let mut forks = Vec::new();
        for state in self.lalr.states.all() {
            let actions = self.of(state, self.any_token);
            let mut taken = SetId::NONE;
            for (at, &action) in actions.iter().enumerate() {
                limits.check_memory(self.sets.bytes())?;
                let mut pairs = Vec::new();
                if action.task == Task::Shift && !self.ties.is_empty() {
                    pairs = self.tied_shifts(action);
                }
                if !self.tied(action.next, taken).is_empty() {
                    for &rival in &actions[..at] {
                        pairs.extend(self.pairs(rival, action));
                    }
                }
                forks.extend(pairs.into_iter().map(|actions| Fork { state, actions }));
                if forks.len() > MOST_CONFLICTS {
                    return Ok(None);
                }
                taken = self.sets.union([taken, action.next]);
            }
        }
        Ok(Some(forks))
    }

    /// The conflicts of an action with a reduction.
    fn pairs(&mut self, rival: Action, reduction: Action) -> Vec<[Action; 2]> {
        let contested = self.tied(rival.next, reduction.next);
        let parts = match rival.task {
            Task::Shift => self.singletons(contested),
            _ => Vec::from_iter((!contested.is_empty()).then_some(contested)),
        };
        let pair = |next| {
            [
                Action { next, ..rival },
                Action { next: self.tied(reduction.next, next), ..reduction },
            ]
        };
        parts.into_iter().map(pair).collect()
    }

    /// The conflicts between terminals that overlap: one for each terminal, with all earlier ones.
    fn tied_shifts(&mut self, shift: Action) -> Vec<[Action; 2]> {
        let mut pairs = Vec::new();
        for token in Vec::from_iter(self.sets.members(shift.next)) {
            let rivals = self.sets.meet(self.ties[token as usize], shift.next);
            let earlier = Vec::from_iter(self.sets.members(rivals).take_while(|&t| t < token));
            if !earlier.is_empty() {
                let sets = [self.sets.of([token]), self.sets.of(earlier)];
                pairs.push(sets.map(|next| Action { next, ..shift }));
            }
        }
        pairs
    }

    pub(super) fn singletons(&mut self, tokens: SetId) -> Vec<SetId> {
        let tokens = Vec::from_iter(self.sets.members(tokens));
        tokens.into_iter().map(|token| self.sets.of([token])).collect()
    }
}
