//! The search outward from the conflicts of the LALR(1) automaton.
//!
//! Two trees of one sentence are two runs of an LR parser, and where the runs part, the parser has a
//! conflict. So a grammar without conflicts is unambiguous, and in any other it is enough to look
//! around each conflict. That costs the same however deep in a large grammar the conflict lies.
//!
//! [`actions`] lists the conflicts, and an [`explorer`] searches from one of them. It keeps its
//! parsers in [`stacks`], and [`distances`] guide it towards short sentences. This file gives each
//! conflict its turns. A [`probe`] uses the same parts to try out advice.

mod actions;
mod distances;
mod explorer;
mod probe;
mod stacks;

use std::collections::VecDeque;
use std::sync::Arc;

pub(in crate::language) use probe::Probe;

use super::alphabet::Alphabet;
use super::results::{Conflict, Finding, Proof};
use crate::chart::Tables;
use crate::grammar::{Lalr, Sym};
use crate::language::bounds::UNBOUNDED;
use crate::language::join::join;
use crate::{Limit, Limits, Parser, Result};
use actions::{Actions, Fork};
use explorer::{Explorer, Terrain, Witness};

/// Work that runs out of its allowance begins anew in its next turn, with this many times as much.
/// So nothing is kept between turns, and little is done twice.
const GROWTH: usize = 4;
const FIRST_ALLOWANCE: usize = 4096;
/// A situation takes about as long as this many steps of the table of words, and a parse as this.
const STEPS_PER_SITUATION: usize = 8;
const STEPS_PER_PARSE: usize = 2000;

#[derive(Debug)]
enum Phase {
    /// The automaton is still to be built, within this allowance.
    Building(usize),
    Exploring(Box<Explorers>),
    /// Each conflict has its verdict, or the grammar does not suit this search.
    Over,
}

#[derive(Debug)]
struct Explorers {
    terrain: Terrain,
    /// By conflict.
    forks: Vec<Fork>,
    /// The conflicts that have no verdict yet, each with its next allowance.
    turns: VecDeque<(usize, usize)>,
}

#[derive(Debug)]
pub(super) struct Outward {
    phase: Phase,
    pub(super) proof: Option<Proof>,
    /// No shorter sentence has two trees.
    pub(super) floor: usize,
    /// The work done, in steps of the table of words.
    pub(super) steps: usize,
}

impl Outward {
    pub(super) fn new(parser: &Parser) -> Outward {
        let tables = &parser.engine.tables;
        // A try costs this much at least, so the table may first do as much.
        let steps = if tables.lalr.is_some() { 0 } else { 16 * tables.labels as usize };
        let phase = Phase::Building(16 * steps.max(FIRST_ALLOWANCE));
        Outward { phase, proof: None, floor: 0, steps }
    }

    pub(super) fn is_building(&self) -> bool {
        matches!(self.phase, Phase::Building(_))
    }

    pub(super) fn is_over(&self) -> bool {
        matches!(self.phase, Phase::Over)
    }

    /// Takes one turn, in which it may use `room` bytes.
    pub(super) fn advance(
        &mut self,
        parser: &Parser,
        alphabet: &Alphabet,
        (max_length, room): (usize, usize),
        conflicts: &mut Vec<Conflict>,
        limits: &mut Limits,
    ) -> Result<Option<Finding>> {
        let explorers = match &mut self.phase {
            Phase::Building(allowance) => {
                let allowance = *allowance;
                self.phase = self.build(parser, alphabet, allowance, conflicts, limits)?;
                return Ok(None);
            }
            Phase::Exploring(explorers) => &mut **explorers,
            Phase::Over => return Ok(None),
        };
        let Explorers { terrain, forks, turns } = explorers;
        let Some((number, allowance)) = turns.pop_front() else { return Ok(None) };
        let conflict = &mut conflicts[number];
        let mut explorer = Explorer::new(&forks[number], terrain, max_length);
        while conflict.example.is_none() && !explorer.is_over() && explorer.bytes() < room {
            if explorer.steps > allowance {
                turns.push_back((number, allowance.saturating_mul(GROWTH)));
                break;
            }
            limits.check_cancel()?;
            if let Some(witness) = explorer.step(limits)? {
                conflict.example = confirm(&witness, parser, alphabet, limits)?;
                explorer.steps += STEPS_PER_PARSE / STEPS_PER_SITUATION;
            }
            conflict.floor = conflict.floor.max(explorer.floor());
        }
        conflict.floor = conflict.floor.max(explorer.floor());
        self.steps += STEPS_PER_SITUATION * explorer.steps;
        let example = conflict.example.clone();
        // The turns go round in the order of the conflicts, and this is done once in each round.
        if turns.front().is_none_or(|&(next, _)| next <= number) {
            self.floor = conflicts.iter().map(|c| c.floor).min().unwrap_or(UNBOUNDED);
            self.proof = (self.floor == UNBOUNDED).then_some(Proof::HarmlessConflicts);
        }
        if turns.is_empty() {
            self.phase = Phase::Over;
        }
        Ok(example)
    }

    fn build(
        &mut self,
        parser: &Parser,
        alphabet: &Alphabet,
        allowance: usize,
        conflicts: &mut Vec<Conflict>,
        limits: &Limits,
    ) -> Result<Phase> {
        let most = most_allowance(limits);
        let lalr = automaton(&parser.engine.tables, allowance.min(most), limits);
        limits.check_cancel()?;
        let Some(lalr) = lalr else {
            self.steps += allowance;
            let again = Phase::Building(allowance.saturating_mul(GROWTH));
            return Ok(if allowance < most { again } else { Phase::Over });
        };

        let matches = alphabet.first_letters_of_all().filter(|_| !lalr.states.has_merges);
        let Some(matches) = matches else { return Ok(Phase::Over) };
        let mut actions = Actions::new(lalr.clone(), &matches);
        let Some(mut forks) = actions.forks(limits)? else { return Ok(Phase::Over) };
        if !forks.is_empty() {
            if !alphabet.has_single_letters() {
                return Ok(Phase::Over);
            }
            let terrain = Terrain::new(actions, limits)?;
            let is_reached = |point| terrain.distances.context(point) < UNBOUNDED;
            forks.retain(|fork| lalr.states.kernel(fork.state).any(is_reached));
            *conflicts =
                forks.iter().map(|fork| describe(fork, &terrain.actions, parser)).collect();
            if !forks.is_empty() {
                let turns = (0..forks.len()).map(|number| (number, FIRST_ALLOWANCE)).collect();
                return Ok(Phase::Exploring(Box::new(Explorers { terrain, forks, turns })));
            }
        }
        self.floor = UNBOUNDED;
        self.proof = Some(if lalr.has_resolved { Proof::Resolved } else { Proof::NoConflict });
        Ok(Phase::Over)
    }
}

/// The most expansion that is spent on an automaton which the parser itself does not need.
fn most_allowance(limits: &Limits) -> usize {
    // A unit of expansion takes less than 64 bytes.
    let most = (limits.get(Limit::Expansion) / 3).min(limits.get(Limit::Memory) / 64);
    usize::try_from(most).unwrap_or(usize::MAX)
}

/// The automaton that precedence was derived from, or else a new one if the allowance is enough.
fn automaton(tables: &Tables, allowance: usize, limits: &Limits) -> Option<Arc<Lalr>> {
    tables.lalr.clone().or_else(|| {
        let mut own = limits.clone().with(Limit::Expansion, allowance as u64);
        Lalr::new(&tables.resolved.grammar, &mut own).ok().map(Arc::new)
    })
}

/// A conflict in the user's terms.
fn describe(fork: &Fork, actions: &Actions, parser: &Parser) -> Conflict {
    let lalr = &actions.lalr;
    let reductions = fork.actions.iter().filter_map(|&action| actions.rule(action));
    let tables = &parser.engine.tables;
    let as_written =
        |rule| if tables.lalr.is_some() { rule } else { tables.resolved.rule_origin(rule) };
    let mut tokens = Vec::from_iter(fork.actions.iter().flat_map(|a| actions.sets.members(a.next)));
    tokens.sort_unstable();
    tokens.dedup();
    Conflict {
        grammar: parser.grammar().clone(),
        reductions: reductions.map(as_written).collect(),
        tokens: tokens.into_iter().map(|t| (t != lalr.items.end.0).then_some(Sym(t))).collect(),
        floor: 0,
        example: None,
    }
}

/// The finding that a witness is, if the parser agrees.
fn confirm(
    witness: &Witness,
    parser: &Parser,
    alphabet: &Alphabet,
    limits: &mut Limits,
) -> Result<Option<Finding>> {
    let texts = witness.tokens.iter().map(|token| alphabet.text_of(token.map(|t| Sym(t.0))));
    let Some(texts) = texts.collect::<Option<Vec<_>>>() else { return Ok(None) };
    let finding = Finding::around(parser, join(parser, &texts)?, witness.position)?;
    limits.take(finding.as_ref().map_or(0, |found| found.forest().chart_bytes()))?;
    Ok(finding)
}
