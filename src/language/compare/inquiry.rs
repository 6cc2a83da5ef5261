//! The methods of comparing, in turns.
//!
//! Each round gives every method four times the steps of the last. Steps and not time are counted, so
//! that without a timeout the answer is the same on every machine.

use super::joint::Joint;
use super::judge::{Judge, unless_too_costly};
use super::letters::Sides;
use super::lexers;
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

/// What is known of the sentences that only one grammar has.
#[derive(Debug, Default)]
struct Direction {
    /// There is none below this length.
    clear_below: usize,
    /// There is none at all, over the sampled letters.
    is_within: bool,
    /// That also holds over the strict ones.
    is_proved: bool,
    /// The shortest length at which there is one as a list of tokens, but not as a text.
    doubt: Option<usize>,
    /// By plan: how many of its attempts at a proof have come to their ends.
    attempts: [usize; PLANS.len()],
}

/// The two grammars over common letters.
struct Common {
    joint: Joint,
    samples: Vec<[Spelled; 2]>,
    strict: Option<Joint>,
}

pub(super) struct Inquiry<'i> {
    judge: Judge,
    goal: Goal,
    limits: Limits,
    on_progress: &'i mut dyn FnMut(usize),
    are_lexers_alike: bool,
    directions: [Direction; 2],
    /// Below this length each sentence has as many trees in both.
    counts_agree_below: usize,
    /// Whether that is so at all lengths, if the sentences are the same.
    counts_agree: bool,
    /// Whether prints can tell no more.
    are_prints_over: bool,
    /// The longest length that was cleared by prints alone.
    cleared_by_chance: Option<usize>,
    probes: [Option<Probes>; 2],
    remarks: Vec<String>,
}

impl<'i> Inquiry<'i> {
    pub(super) fn new(judge: Judge, goal: Goal, on_progress: &'i mut dyn FnMut(usize)) -> Self {
        Inquiry {
            limits: judge.timed[0].limits.clone(),
            are_lexers_alike: lexers::are_alike(judge.timed.each_ref()),
            judge,
            goal,
            on_progress,
            directions: Default::default(),
            counts_agree_below: 0,
            counts_agree: false,
            are_prints_over: false,
            cleared_by_chance: None,
            probes: [None, None],
            remarks: Vec::new(),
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
            let may_go_on = self.goal.has_deadline && !self.has_difference() && !self.is_exhausted(round);
            if self.is_settled() || round + 1 >= ROUNDS && !may_go_on {
                break;
            }
        }
        Ok(())
    }

    fn common(&mut self) -> Result<Option<Common>> {
        let parsers = self.judge.timed.each_ref();
        let outlines = parsers.map(|parser| Outline::new(&parser.engine.tables));
        let limits = &self.limits;
        let sides = Sides { parsers, terminals: outlines.each_ref().map(Outline::terminals), limits };
        let Some(letters) = sides.letters(self.are_lexers_alike)? else {
            self.remarks.push("the two have no common kind of token, so only samples were tried".into());
            return Ok(None);
        };
        let strict = letters.strict.map(|strict| Joint::new(&outlines, &strict, limits)).transpose()?;
        let joint = Joint::new(&outlines, &letters.sampled, limits)?;
        Ok(Some(Common { joint, samples: letters.samples, strict }))
    }

    fn compare_rules(&mut self, common: &Common) -> Result<()> {
        if !common.joint.has_equal_rules(&self.limits)? {
            return Ok(());
        }
        let is_strictly_so = common.strict.as_ref().map_or(Ok(true), |it| it.has_equal_rules(&self.limits))?;
        for direction in &mut self.directions {
            direction.is_within = true;
            direction.is_proved = is_strictly_so && self.are_lexers_alike;
        }
        self.counts_agree = is_strictly_so;
        self.counts_agree_below = usize::MAX;
        self.are_prints_over = true;
        Ok(())
    }

    fn has_difference(&self) -> bool {
        self.judge.witnesses.iter().any(Option::is_some) || self.judge.count_difference.is_some()
    }

    /// The first length at which a sentence may be only in one grammar.
    fn clear_below(&self, side: usize) -> usize {
        let direction = &self.directions[side];
        if direction.is_within { usize::MAX } else { direction.clear_below }
    }

    /// Whether a shorter sentence than any found may be only in one grammar.
    fn is_open(&self, side: usize) -> bool {
        let witness = self.judge.witnesses[side].as_ref();
        self.clear_below(side) < witness.map_or(usize::MAX, |it| it.tokens().len())
    }

    fn are_counts_open(&self) -> bool {
        self.judge.counts_trees && !self.counts_agree && !self.has_difference()
    }

    fn is_settled(&self) -> bool {
        let is_known = |side: usize| self.directions[side].is_proved || self.judge.witnesses[side].is_some();
        is_known(0) && is_known(1) && !self.are_counts_open()
    }

    /// Whether more time would only try more samples.
    fn is_exhausted(&self, round: usize) -> bool {
        let is_tried = |it: &Direction| it.is_within || it.attempts == PLANS.map(|plan| plan.attempts());
        let is_checked = self.checked_length() == Some(self.goal.max_length);
        is_checked && (round > ROUNDS || self.directions.iter().all(is_tried))
    }

    fn checked_length(&self) -> Option<usize> {
        let of_counts = if self.judge.counts_trees { self.counts_agree_below } else { usize::MAX };
        let witnesses = self.judge.witnesses.iter().flatten().map(|it| it.tokens().len());
        let below = witnesses.fold(self.clear_below(0).min(self.clear_below(1)).min(of_counts), usize::min);
        below.checked_sub(1).map(|length| length.min(self.goal.max_length))
    }

    fn report_progress(&mut self) {
        self.checked_length().into_iter().for_each(&mut self.on_progress);
    }

    fn list(&mut self, common: &Common, listing: &mut Listing, effort: usize) -> Result<()> {
        while listing.length <= self.goal.max_length && (self.is_open(0) || self.is_open(1)) {
            let length = listing.length;
            let Some(suspects) = listing.next(&common.joint, LISTING_STEPS * effort)? else { break };
            for (side, words) in suspects.iter().enumerate() {
                let direction = &mut self.directions[side];
                if words.is_empty() && direction.clear_below == length {
                    direction.clear_below += 1;
                } else if !words.is_empty() && !self.try_words(common, side, words)? {
                    self.directions[side].doubt.get_or_insert(length);
                }
            }
            self.report_progress();
        }
        Ok(())
    }

    /// Says whether there is now a witness for the grammar, as short as the last of these words.
    fn try_words(&mut self, common: &Common, side: usize, words: &[Vec<u32>]) -> Result<bool> {
        for given in [Given::AsText, Given::AsTokens] {
            for word in words {
                if !self.judge.has_witness(side, word.len()) {
                    match given {
                        Given::AsText => self.judge.try_word(side, word, &common.samples)?,
                        Given::AsTokens => self.judge.try_tokens(word, &common.samples)?,
                    };
                }
                if self.judge.has_witness(side, word.len()) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn prove(&mut self, common: &Common, side: usize, effort: usize) -> Result<()> {
        let starts = |joint: &Joint| [joint.starts[side], joint.starts[1 - side]];
        for (row, plan) in PLANS.iter().enumerate() {
            for attempt in self.directions[side].attempts[row]..plan.attempts() {
                if self.directions[side].is_within || self.judge.witnesses[side].is_some() {
                    break;
                }
                let steps = PROOF_STEPS * effort;
                let over = |joint: &Joint| proof::attempt(&joint.layout, starts(joint), (plan, attempt), steps, &self.limits);
                let outcome = over(&common.joint)?;
                if outcome.is_proved && self.are_lexers_alike {
                    let strictly = common.strict.as_ref().map(over).transpose()?;
                    self.directions[side].is_proved = strictly.is_none_or(|it| it.is_proved);
                }
                self.directions[side].is_within = outcome.is_proved;
                self.try_words(common, side, &outcome.suspects)?;
                if !outcome.is_finished {
                    // The next one would take more steps still.
                    break;
                }
                self.directions[side].attempts[row] += 1;
            }
        }
        if side == 1 && self.directions.iter().all(|it| it.is_proved) && self.are_counts_open() {
            self.counts_agree = self.judge.timed.iter().all(is_unambiguous);
        }
        Ok(())
    }

    fn print(&mut self, common: &Common, effort: usize) -> Result<()> {
        let is_wanted = self.is_open(0) || self.is_open(1) || self.are_counts_open();
        if self.are_prints_over || !is_wanted {
            return Ok(());
        }
        let limits = self.limits.clone();
        let Some(mut prints) = Prints::new(&common.joint, PRINT_STEPS * effort, &limits) else {
            self.are_prints_over = true;
            let remark = "a cycle gives some sentences infinitely many trees, so only samples were counted";
            self.remarks.extend(self.judge.counts_trees.then(|| remark.into()));
            return Ok(());
        };
        loop {
            let longest = self.goal.max_length.min(self.counts_agree_below * 3 / 2 + 4);
            let Some(agreement) = prints.agreement(longest)? else { return Ok(()) };
            let agreed = agreement.iter().take_while(|&&agrees| agrees).count();
            self.counts_agree_below = agreed;
            for direction in self.directions.iter_mut().filter(|it| it.clear_below < agreed) {
                direction.clear_below = agreed;
                if self.judge.counts_trees || !direction.is_within {
                    self.cleared_by_chance = Some(agreed - 1);
                }
            }
            self.report_progress();
            if agreed <= longest && (self.is_open(0) || self.is_open(1) || self.are_counts_open()) {
                let Some(word) = prints.word(agreed)? else { return Ok(()) };
                let (judge, samples) = (&mut self.judge, &common.samples);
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
        let is_known = self.directions[side].is_proved || self.judge.witnesses[side].is_some();
        // With equal lexers, a text tells no more than its tokens. That leaves the ones not proved.
        if is_known && !(side == 0 && self.are_counts_open()) {
            return Ok(());
        }
        let probes = match &mut self.probes[side] {
            Some(probes) => probes,
            none => none.insert(Probes::new(&self.judge, side, self.are_lexers_alike)?),
        };
        match round {
            0 => probes.try_shortest(&mut self.judge),
            1 => probes.try_covering(&mut self.judge),
            _ => probes.try_random(&mut self.judge, 1 << round),
        }
    }

    pub(super) fn finish(mut self, stop: Option<String>) -> Comparison {
        let is_within = [0, 1].map(|side| self.directions[side].is_proved);
        let has_same_sentences = is_within == [true; 2];
        let is_proved = has_same_sentences && !self.has_difference() && !self.are_counts_open();
        let checked_length = if is_proved { Some(self.goal.max_length) } else { self.checked_length() };
        if is_proved {
            self.remarks.clear();
        } else if !self.has_difference() {
            self.explain_doubts(checked_length);
        }
        self.remarks.extend(stop);
        for side in 0..2 {
            let is_shortest = !self.is_open(side);
            self.judge.witnesses[side].iter_mut().for_each(|it| it.is_shortest = is_shortest);
        }
        let Judge { witnesses, count_difference, .. } = self.judge;
        Comparison { witnesses, count_difference, is_within, is_proved, checked_length, remarks: self.remarks }
    }

    fn explain_doubts(&mut self, checked_length: Option<usize>) {
        let [first, second] = &self.directions;
        if first.is_within && second.is_within && !(first.is_proved && second.is_proved) {
            let remark = "the rules agree on a sample of each kind of token at any length, but the lexers are not proved to be the same";
            self.remarks.push(remark.into());
        } else if !self.are_lexers_alike && checked_length.is_some() {
            self.remarks.push("the lexers differ, and each kind of token was tried with one sample".into());
        }
        if let Some(length) = first.doubt.into_iter().chain(second.doubt).min() {
            self.remarks.push(format!(
                "some lists of {length} tokens are in one grammar only, but the lexers read their texts in other ways"
            ));
        }
        if self.cleared_by_chance.is_some() && self.cleared_by_chance >= checked_length {
            let remark = "the longest sentences were compared by a random hash, which errs less than once in 10^15 times";
            self.remarks.push(remark.into());
        }
        let tried: usize = self.probes.iter().flatten().map(|probes| probes.tried).sum();
        self.remarks.extend((tried > 0).then(|| format!("both parsers also agree on {tried} sample texts")));
    }
}

/// Whether a short search proves that no text has two trees.
fn is_unambiguous(parser: &crate::Parser) -> bool {
    let mut search = parser.search_ambiguity().by_conflict().max_length(0);
    search.next().is_none() && search.is_proved()
}
