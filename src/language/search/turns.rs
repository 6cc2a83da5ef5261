//! The two searches taking turns, and the order in which their findings are told.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::cuts;
use super::outward::Outward;
use super::results::{Conflict, Finding, Proof};
use super::word_table::WordTable;
use crate::grammar::Policy;
use crate::language::bounds::UNBOUNDED;
use crate::language::join::join;
use crate::{Error, Limit, Limits, Parser, Result};

/// The table may take so many steps before any conflict is explored, which is enough for most small
/// grammars. Once it is full, the conflicts get as many more.
const HEAD_START: usize = 500_000;
/// The steps for which a finding is kept back, in case a shorter one turns up.
const PATIENCE: usize = 5_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub(super) max_length: usize,
    pub(super) by_conflict: bool,
}

/// What outlasts the work.
#[derive(Debug, Default)]
pub(super) struct Outcome {
    pub(super) checked_length: Option<usize>,
    pub(super) proof: Option<Proof>,
    pub(super) conflicts: Vec<Conflict>,
    /// Whether a text has been told that can be cut in two ways. No proof covers those.
    pub(super) has_two_cuts: bool,
}

#[derive(Clone, Copy, Debug)]
enum Turn {
    Table,
    Outward,
}

#[derive(Debug)]
pub(super) struct Turns {
    parser: Parser,
    limits: Limits,
    table: WordTable,
    outward: Outward,
    /// The outward findings that are not yet told, by their length and then by their time.
    kept_back: BTreeMap<(usize, usize), Finding>,
    /// The texts with two cuts that are not yet told, the shortest last; none until they are sought.
    cuts: Option<Vec<Finding>>,
    /// The steps that both searches had taken at the first outward finding.
    first_kept: Option<usize>,
    /// Whether the parser has denied a finding of the table, which may have hidden a true one.
    is_in_doubt: bool,
    has_found: bool,
    /// An error that is told after what was found before it.
    failure: Option<Error>,
}

impl Turns {
    pub(super) fn new(parser: &Parser, limits: Limits) -> Result<Turns> {
        Ok(Turns {
            parser: parser.clone(),
            table: WordTable::new(parser, &limits)?,
            outward: Outward::new(parser),
            limits,
            kept_back: BTreeMap::new(),
            cuts: (parser.grammar().lexer_policy() != Some(Policy::Dynamic)).then(Vec::new),
            first_kept: None,
            is_in_doubt: false,
            has_found: false,
            failure: None,
        })
    }

    pub(super) fn next_finding(
        &mut self,
        goal: Goal,
        outcome: &mut Outcome,
        on_progress: &mut dyn FnMut(usize),
    ) -> Result<Option<Finding>> {
        loop {
            if let Some(finding) = self.confirm_overlap()? {
                return Ok(Some(finding));
            }
            outcome.proof = self.proof();
            let checked = match self.floor() {
                floor if floor > goal.max_length || floor == UNBOUNDED => Some(goal.max_length),
                floor => floor.checked_sub(1),
            };
            if let Some(length) = checked.filter(|_| checked > outcome.checked_length) {
                outcome.checked_length = checked;
                on_progress(length);
            }
            let turn = self.next_turn(goal, outcome);
            if let Some(finding) = self.release(outcome, turn.is_none()) {
                return Ok(Some(finding));
            }
            if (turn.is_none() || self.steps() > HEAD_START)
                && let Some(finding) = self.next_cut(goal)
            {
                outcome.has_two_cuts = true;
                return Ok(Some(finding));
            }
            self.failure = match turn {
                Some(Turn::Table) => self.table.advance(&mut self.limits).err(),
                Some(Turn::Outward) => self.go_outward(goal, &mut outcome.conflicts).err(),
                None => {
                    self.share_floor(&mut outcome.conflicts);
                    return self.failure.take().map_or(Ok(None), Err);
                }
            };
        }
    }

    /// A text with two cuts and a new cause.
    fn next_cut(&mut self, goal: Goal) -> Option<Finding> {
        let found = self.cuts.get_or_insert_with(|| {
            let mut found = Vec::new();
            // This search promises nothing, and a limit that stops it stops the others too.
            let _ = cuts::search(&self.parser, &mut found, &self.limits);
            found.retain(|finding| finding.tokens().len() <= goal.max_length);
            found.sort_by_key(|finding| Reverse(finding.tokens().text().len()));
            found
        });
        std::iter::from_fn(|| found.pop()).find(|finding| self.table.claim(finding.rules))
    }

    fn confirm_overlap(&mut self) -> Result<Option<Finding>> {
        while let Some(overlap) = self.table.take_overlap() {
            let (texts, span) = self.table.sentence(&overlap, &self.limits)?;
            let tokens = join(&self.parser, &texts)?;
            let finding = Finding::shortest(&self.parser, tokens, overlap.rules, span)?;
            if finding.is_some() {
                self.has_found = true;
                return Ok(finding);
            }
            self.is_in_doubt = true;
        }
        Ok(None)
    }

    /// Each cause that a shorter sentence shows has been told.
    fn floor(&self) -> usize {
        let of_table =
            self.table.next_total().filter(|_| !self.is_in_doubt && self.failure.is_none());
        self.past_longest(of_table.unwrap_or(0).max(self.outward.floor))
    }

    fn proof(&self) -> Option<Proof> {
        if !self.table.has_sentence() {
            return Some(Proof::NoSentence);
        }
        let is_all_checked = self.floor() == UNBOUNDED && !self.has_found;
        self.outward.proof.or(is_all_checked.then_some(Proof::Finite))
    }

    fn next_turn(&self, goal: Goal, outcome: &Outcome) -> Option<Turn> {
        if self.failure.is_some()
            || outcome.proof.is_some()
            || self.outward.floor > self.reach(goal)
        {
            return None;
        }
        let is_full = |total: usize| total > goal.max_length || total == UNBOUNDED;
        let can_fill = !self.table.next_total().is_some_and(is_full);
        let inner = self.table.steps();
        let outer = self.outward.steps;
        if goal.by_conflict && !outcome.conflicts.is_empty() {
            // Here the table only helps by showing that there is nothing to find.
            let has_room = self.limits.check(Limit::Memory, 4 * self.table.bytes()).is_ok();
            let can_help = !self.has_found && !self.is_in_doubt;
            return match can_fill {
                _ if self.outward.is_over() => None,
                false if can_help => None,
                true if can_help && has_room && 4 * inner + HEAD_START < outer => Some(Turn::Table),
                _ => Some(Turn::Outward),
            };
        }
        let is_due = match (self.outward.is_building(), can_fill) {
            _ if goal.by_conflict => true,
            (true, true) => outer <= inner,
            (true, false) => !self.has_found || outer <= inner + HEAD_START,
            (false, true) => outer + HEAD_START <= inner,
            (false, false) => outer <= inner + HEAD_START,
        };
        if is_due && !self.outward.is_over() {
            Some(Turn::Outward)
        } else {
            can_fill.then_some(Turn::Table)
        }
    }

    /// The length of the longest sentences to look at.
    fn reach(&self, goal: Goal) -> usize {
        goal.max_length.min(self.table.longest())
    }

    /// What holds for all sentences holds for those of each conflict.
    fn share_floor(&self, conflicts: &mut [Conflict]) {
        let floor = if self.has_found { 0 } else { self.floor() };
        for conflict in conflicts.iter_mut().filter(|conflict| conflict.example.is_none()) {
            conflict.floor = self.past_longest(conflict.floor.max(floor));
        }
    }

    fn past_longest(&self, floor: usize) -> usize {
        if floor > self.table.longest() { UNBOUNDED } else { floor }
    }

    fn go_outward(&mut self, goal: Goal, conflicts: &mut Vec<Conflict>) -> Result<()> {
        // A list that grows can take twice its size for a moment.
        let memory = usize::try_from(self.limits.get(Limit::Memory)).unwrap_or(usize::MAX);
        let room = memory.saturating_sub(self.table.bytes()) / 4;
        let reach = (self.reach(goal), room);
        let alphabet = &self.table.alphabet;
        if let Some(finding) =
            self.outward.advance(&self.parser, alphabet, reach, conflicts, &mut self.limits)?
        {
            self.has_found = true;
            self.first_kept.get_or_insert(self.steps());
            self.kept_back.insert((finding.tokens().len(), self.steps()), finding);
        }
        Ok(())
    }

    fn steps(&self) -> usize {
        self.table.steps() + self.outward.steps
    }

    /// The shortest outward finding with a new cause, once there is no reason to keep it back.
    fn release(&mut self, outcome: &Outcome, is_over: bool) -> Option<Finding> {
        let can_wait = !is_over && self.steps() < self.first_kept? + PATIENCE;
        let floor = outcome.checked_length.map_or(0, |checked| checked.saturating_add(1));
        while let Some(first) = self.kept_back.first_entry() {
            let length = first.key().0;
            if length > floor && can_wait {
                break;
            }
            let mut finding = first.remove();
            if length >= floor && self.table.claim(finding.rules) {
                finding.is_shortest = length == floor;
                return Some(finding);
            }
        }
        None
    }
}
