//! What a comparison has found out so far, and what is still open.

use super::judge::Judge;
use super::lexers;
use super::proof::PLANS;
use super::verdict::Comparison;

/// What is known of the sentences that only one grammar has.
#[derive(Debug, Default)]
pub(super) struct Direction {
    /// There is none below this length.
    pub(super) clear_below: usize,
    /// There is none at all, over the sampled letters.
    pub(super) is_within: bool,
    /// That also holds over the strict ones.
    pub(super) is_proved: bool,
    /// The shortest length at which there is one as a list of tokens, but not as a text.
    pub(super) doubt: Option<usize>,
    /// By plan: how many of its attempts at a proof have come to their ends.
    pub(super) attempts: [usize; PLANS.len()],
}

pub(super) struct Knowledge {
    /// It keeps the differences that the parsers have confirmed.
    pub(super) judge: Judge,
    max_length: usize,
    pub(super) are_lexers_alike: bool,
    pub(super) directions: [Direction; 2],
    /// Below this length each sentence has as many trees in both.
    pub(super) counts_agree_below: usize,
    /// Whether that is so at all lengths, if the sentences are the same.
    pub(super) counts_agree: bool,
    /// The longest length that was cleared by prints alone.
    pub(super) cleared_by_chance: Option<usize>,
    pub(super) remarks: Vec<String>,
}

impl Knowledge {
    pub(super) fn new(judge: Judge, max_length: usize) -> Knowledge {
        Knowledge {
            are_lexers_alike: lexers::are_alike(judge.timed.each_ref()),
            judge,
            max_length,
            directions: Default::default(),
            counts_agree_below: 0,
            counts_agree: false,
            cleared_by_chance: None,
            remarks: Vec::new(),
        }
    }

    pub(super) fn has_difference(&self) -> bool {
        self.judge.witnesses.iter().any(Option::is_some) || self.judge.count_difference.is_some()
    }

    /// The first length at which a sentence may be only in one grammar.
    fn clear_below(&self, side: usize) -> usize {
        let direction = &self.directions[side];
        if direction.is_within { usize::MAX } else { direction.clear_below }
    }

    /// Whether a shorter sentence than any found may be only in one grammar.
    pub(super) fn is_open(&self, side: usize) -> bool {
        let witness = self.judge.witnesses[side].as_ref();
        self.clear_below(side) < witness.map_or(usize::MAX, |it| it.tokens().len())
    }

    pub(super) fn are_counts_open(&self) -> bool {
        self.judge.counts_trees && !self.counts_agree && !self.has_difference()
    }

    pub(super) fn is_settled(&self) -> bool {
        let is_known =
            |side: usize| self.directions[side].is_proved || self.judge.witnesses[side].is_some();
        is_known(0) && is_known(1) && !self.are_counts_open()
    }

    pub(super) fn checked_length(&self) -> Option<usize> {
        let of_counts = if self.judge.counts_trees { self.counts_agree_below } else { usize::MAX };
        let witnesses = self.judge.witnesses.iter().flatten().map(|it| it.tokens().len());
        let below =
            witnesses.fold(self.clear_below(0).min(self.clear_below(1)).min(of_counts), usize::min);
        below.checked_sub(1).map(|length| length.min(self.max_length))
    }

    /// So many `samples` have been tried. `stop` says why the work was cut short.
    pub(super) fn into_comparison(mut self, samples: usize, stop: Option<String>) -> Comparison {
        let is_within = [0, 1].map(|side| self.directions[side].is_proved);
        let has_same_sentences = is_within == [true; 2];
        let is_proved = has_same_sentences && !self.has_difference() && !self.are_counts_open();
        let checked_length = if is_proved { Some(self.max_length) } else { self.checked_length() };
        if is_proved {
            self.remarks.clear();
        } else if !self.has_difference() {
            self.explain_doubts(checked_length);
            self.remarks.extend(
                (samples > 0).then(|| format!("both parsers also agree on {samples} sample texts")),
            );
        }
        self.remarks.extend(stop);
        for side in 0..2 {
            let is_shortest = !self.is_open(side);
            self.judge.witnesses[side].iter_mut().for_each(|it| it.is_shortest = is_shortest);
        }
        let Judge { witnesses, count_difference, .. } = self.judge;
        Comparison {
            witnesses,
            count_difference,
            is_within,
            is_proved,
            checked_length,
            remarks: self.remarks,
        }
    }

    fn explain_doubts(&mut self, checked_length: Option<usize>) {
        let [first, second] = &self.directions;
        if first.is_within && second.is_within && !(first.is_proved && second.is_proved) {
            let remark = "the rules agree at any length on a sample of each kind of token, \
                but the lexers are not proved to be the same";
            self.remarks.push(remark.into());
        } else if !self.are_lexers_alike && checked_length.is_some() {
            self.remarks
                .push("the lexers differ, and each kind of token was tried with one sample".into());
        }
        if let Some(length) = first.doubt.into_iter().chain(second.doubt).min() {
            self.remarks.push(format!(
                "some lists of {length} tokens are in one grammar only, \
                 but the lexers read their texts in other ways"
            ));
        }
        if self.cleared_by_chance.is_some() && self.cleared_by_chance >= checked_length {
            let remark = "the longest sentences were compared by a random hash, \
                which errs less than once in 10^15 times";
            self.remarks.push(remark.into());
        }
    }
}
