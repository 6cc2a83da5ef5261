//! The methods of comparing, in turns.
//!
//! Each round gives every method four times the steps of the last. Steps and not time are counted, so
//! that without a timeout the answer is the same on every machine.

use super::joint::Joint;
use super::judge::{Judge, unless_too_costly};
use super::knowledge::{Direction, Knowledge};
use super::letters::Sides;
use super::listing::Listing;
use super::prints::Prints;
use super::probes::Probes;
use super::proof::{self, PLANS};
use super::verdict::{Comparison, Given};
use crate::language::join::Spelled;
use crate::language::outline::Outline;
use crate::{Limits, Result};

/// Unless there is time to use up, there are so many rounds.
const ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 12;
/// The steps of each method in the first round.
const LISTING_STEPS: usize = 200_000;
const PRINT_STEPS: usize = 20_000_000;
const PROOF_STEPS: usize = 4_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub(super) max_length: usize,
    /// Whether it goes on for as long as it may.
    pub(super) has_deadline: bool,
}

/// The two grammars over common letters.
struct Common {
    joint: Joint,
    samples: Vec<[Spelled; 2]>,
    strict: Option<Joint>,
}

pub(super) struct Inquiry<'i> {
    known: Knowledge,
    goal: Goal,
    limits: Limits,
    on_progress: &'i mut dyn FnMut(usize),
    /// Whether prints can tell no more.
    are_prints_over: bool,
    probes: [Option<Probes>; 2],
}

impl<'i> Inquiry<'i> {
    pub(super) fn new(judge: Judge, goal: Goal, on_progress: &'i mut dyn FnMut(usize)) -> Self {
        Inquiry {
            limits: judge.timed[0].limits.clone(),
            known: Knowledge::new(judge, goal.max_length),
            goal,
            on_progress,
            are_prints_over: false,
            probes: [None, None],
        }
    }

    pub(super) fn run(&mut self) -> Result<()> {
        let common = self.common()?;
        let mut listing = common.as_ref().map(|it| Listing::new(&it.joint, &self.limits));
        if let Some(common) = &common {
            self.compare_rules(common)?;
        }
        for round in 0..MOST_ROUNDS {
            if let Some(common) = &common {
                let effort = 1 << (2 * round);
                if let Some(own) = &mut listing
                    && unless_too_costly(self.list(common, own, effort))?.is_none()
                {
                    listing = None;
                }
                self.prove(common, 0, effort)?;
                self.prove(common, 1, effort)?;
                self.are_prints_over |= unless_too_costly(self.print(common, effort))?.is_none();
            }
            unless_too_costly(self.probe(0, round))?;
            unless_too_costly(self.probe(1, round))?;
            let may_go_on =
                self.goal.has_deadline && !self.known.has_difference() && !self.is_exhausted(round);
            if self.known.is_settled() || round + 1 >= ROUNDS && !may_go_on {
                break;
            }
        }
        Ok(())
    }

    fn common(&mut self) -> Result<Option<Common>> {
        let parsers = self.known.judge.timed.each_ref();
        let outlines = parsers.map(|parser| Outline::new(&parser.engine.tables));
        let limits = &self.limits;
        let sides =
            Sides { parsers, terminals: outlines.each_ref().map(Outline::terminals), limits };
        let Some(letters) = sides.letters(self.known.are_lexers_alike)? else {
            self.known
                .remarks
                .push("the two have no common kind of token, so only samples were tried".into());
            return Ok(None);
        };
        let strict =
            letters.strict.map(|strict| Joint::new(&outlines, &strict, limits)).transpose()?;
        let joint = Joint::new(&outlines, &letters.sampled, limits)?;
        Ok(Some(Common { joint, samples: letters.samples, strict }))
    }

    fn compare_rules(&mut self, common: &Common) -> Result<()> {
        if !common.joint.has_equal_rules(&self.limits)? {
            return Ok(());
        }
        let is_strictly_so =
            common.strict.as_ref().map_or(Ok(true), |it| it.has_equal_rules(&self.limits))?;
        for direction in &mut self.known.directions {
            direction.is_within = true;
            direction.is_proved = is_strictly_so && self.known.are_lexers_alike;
        }
        self.known.counts_agree = is_strictly_so;
        self.known.counts_agree_below = usize::MAX;
        self.are_prints_over = true;
        Ok(())
    }

    /// Whether more time would only try more samples.
    fn is_exhausted(&self, round: usize) -> bool {
        let is_tried =
            |it: &Direction| it.is_within || it.attempts == PLANS.map(|plan| plan.attempts());
        let is_checked = self.known.checked_length() == Some(self.goal.max_length);
        is_checked && (round > ROUNDS || self.known.directions.iter().all(is_tried))
    }

    fn report_progress(&mut self) {
        self.known.checked_length().into_iter().for_each(&mut self.on_progress);
    }

    fn list(&mut self, common: &Common, listing: &mut Listing, effort: usize) -> Result<()> {
        while listing.length <= self.goal.max_length
            && (self.known.is_open(0) || self.known.is_open(1))
        {
            let length = listing.length;
            let Some(suspects) = listing.next(&common.joint, LISTING_STEPS * effort)? else {
                break;
            };
            for (side, words) in suspects.iter().enumerate() {
                let direction = &mut self.known.directions[side];
                if words.is_empty() && direction.clear_below == length {
                    direction.clear_below += 1;
                } else if !words.is_empty() && !self.try_words(common, side, words)? {
                    self.known.directions[side].doubt.get_or_insert(length);
                }
            }
            if !self.known.judge.counts_trees {
                self.known.cleared_by_chance.take_if(|longest| *longest <= length);
            }
            self.report_progress();
        }
        Ok(())
    }

    /// Says whether there is now a witness for the grammar, as short as the last of these words.
    fn try_words(&mut self, common: &Common, side: usize, words: &[Vec<u32>]) -> Result<bool> {
        for given in [Given::AsText, Given::AsTokens] {
            for word in words {
                if !self.known.judge.has_witness(side, word.len()) {
                    match given {
                        Given::AsText => self.known.judge.try_word(side, word, &common.samples)?,
                        Given::AsTokens => self.known.judge.try_tokens(word, &common.samples)?,
                    };
                }
                if self.known.judge.has_witness(side, word.len()) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn prove(&mut self, common: &Common, side: usize, effort: usize) -> Result<()> {
        let starts = |joint: &Joint| [joint.starts[side], joint.starts[1 - side]];
        for (row, plan) in PLANS.iter().enumerate() {
            for attempt in self.known.directions[side].attempts[row]..plan.attempts() {
                if self.known.directions[side].is_within
                    || self.known.judge.witnesses[side].is_some()
                {
                    break;
                }
                let steps = PROOF_STEPS * effort;
                let over = |joint: &Joint| {
                    proof::attempt(
                        &joint.layout,
                        starts(joint),
                        (plan, attempt),
                        steps,
                        &self.limits,
                    )
                };
                let outcome = over(&common.joint)?;
                if outcome.is_proved && self.known.are_lexers_alike {
                    let strictly = common.strict.as_ref().map(over).transpose()?;
                    self.known.directions[side].is_proved = strictly.is_none_or(|it| it.is_proved);
                }
                self.known.directions[side].is_within = outcome.is_proved;
                self.try_words(common, side, &outcome.suspects)?;
                if !outcome.is_finished {
                    // The next one would take more steps still.
                    break;
                }
                self.known.directions[side].attempts[row] += 1;
            }
        }
        if side == 1
            && self.known.directions.iter().all(|it| it.is_proved)
            && self.known.are_counts_open()
        {
            self.known.counts_agree = self.known.judge.timed.iter().all(is_unambiguous);
        }
        Ok(())
    }

    fn print(&mut self, common: &Common, effort: usize) -> Result<()> {
        let is_wanted =
            self.known.is_open(0) || self.known.is_open(1) || self.known.are_counts_open();
        if self.are_prints_over || !is_wanted {
            return Ok(());
        }
        let limits = self.limits.clone();
        let Some(mut prints) = Prints::new(&common.joint, PRINT_STEPS * effort, &limits) else {
            self.are_prints_over = true;
            let remark =
                "a cycle gives some sentences infinitely many trees, so only samples were counted";
            self.known.remarks.extend(self.known.judge.counts_trees.then(|| remark.into()));
            return Ok(());
        };
        loop {
            let longest = self.goal.max_length.min(self.known.counts_agree_below * 3 / 2 + 4);
            let Some(agreement) = prints.agreement(longest)? else { return Ok(()) };
            let agreed = agreement.iter().take_while(|&&agrees| agrees).count();
            self.known.counts_agree_below = agreed;
            for direction in self.known.directions.iter_mut().filter(|it| it.clear_below < agreed) {
                direction.clear_below = agreed;
                if self.known.judge.counts_trees || !direction.is_within {
                    self.known.cleared_by_chance = Some(agreed - 1);
                }
            }
            self.report_progress();
            if agreed <= longest
                && (self.known.is_open(0) || self.known.is_open(1) || self.known.are_counts_open())
            {
                let Some(word) = prints.word(agreed)? else { return Ok(()) };
                let (judge, samples) = (&mut self.known.judge, &common.samples);
                if !judge.try_word(0, &word, samples)? && !judge.try_word(1, &word, samples)? {
                    judge.try_tokens(&word, samples)?;
                }
            }
            if agreed <= longest || longest == self.goal.max_length {
                self.are_prints_over = true;
                return Ok(());
            }
        }
    }

    fn probe(&mut self, side: usize, round: usize) -> Result<()> {
        let is_known =
            self.known.directions[side].is_proved || self.known.judge.witnesses[side].is_some();
        // With equal lexers, a text tells no more than its tokens. That leaves the ones not proved.
        if is_known && !(side == 0 && self.known.are_counts_open()) {
            return Ok(());
        }
        let probes = match &mut self.probes[side] {
            Some(probes) => probes,
            none => none.insert(Probes::new(&self.known.judge, side, self.known.are_lexers_alike)?),
        };
        match round {
            0 => probes.try_shortest(&mut self.known.judge),
            1 => probes.try_covering(&mut self.known.judge),
            _ => probes.try_random(&mut self.known.judge, 1 << round),
        }
    }

    pub(super) fn finish(self, stop: Option<String>) -> Comparison {
        let samples = self.probes.iter().flatten().map(|probes| probes.tried).sum();
        self.known.into_comparison(samples, stop)
    }
}

/// Whether a short search proves that no text has two trees.
fn is_unambiguous(parser: &crate::Parser) -> bool {
    let mut search = parser.search_ambiguity().by_conflict().max_length(0);
    search.next().is_none() && search.is_proved()
}
