//! How likely a sequence of words is, judged by what the rest of the same text does.
//!
//! It counts the text's runs of up to four words, and blends the longer with the shorter ones as
//! Witten and Bell do. Where the text tells nothing, the grammar's mentions of each terminal decide.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, Word};

/// So many words before a word are looked at.
const CONTEXT: usize = 3;
/// Of a longer text, only the first so many words are counted.
const MOST_COUNTED: usize = 1 << 18;
/// Of the runs that touch a long gap, only so many are left out.
const MOST_LEFT_OUT: usize = 8;
/// Only some words fit at any place, so each of those is so much likelier there than its share says.
const FITTING: f64 = 3.0;

/// A word after those before it.
type Run = [Word; CONTEXT + 1];

/// A token of the text, with its offsets.
#[derive(Clone, Copy, Debug)]
pub(super) struct Occurrence {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) word: Word,
}

/// What follows a run of words.
#[derive(Clone, Copy, Debug, Default)]
struct Followers {
    all: u32,
    different: u32,
}

pub(super) struct Likelihood<'a> {
    alphabet: &'a Alphabet,
    pub(super) text: Vec<Occurrence>,
    /// A tree of the runs, read backwards: from a run and the word before it to the longer run.
    /// The empty run has the number 0.
    longer: FxHashMap<(u32, Word), u32>,
    /// By run.
    followers: Vec<Followers>,
    /// How often a word follows a run.
    counts: FxHashMap<(u32, Word), u32>,
}

impl<'a> Likelihood<'a> {
    pub(super) fn new(alphabet: &'a Alphabet, text: Vec<Occurrence>) -> Self {
        let mut model = Likelihood {
            alphabet,
            text,
            longer: FxHashMap::default(),
            followers: vec![Followers::default()],
            counts: FxHashMap::default(),
        };
        for position in 0..=model.text.len().min(MOST_COUNTED) {
            let word = model.word_at(position);
            let mut run = 0;
            model.count(run, word);
            for back in 1..=CONTEXT {
                let earlier = model.word_at(position.wrapping_sub(back));
                let fresh = model.followers.len() as u32;
                run = *model.longer.entry((run, earlier)).or_insert(fresh);
                if run == fresh {
                    model.followers.push(Followers::default());
                }
                model.count(run, word);
            }
        }
        model
    }

    fn count(&mut self, run: u32, word: Word) {
        let count = self.counts.entry((run, word)).or_default();
        let followers = &mut self.followers[run as usize];
        followers.all += 1;
        followers.different += u32::from(*count == 0);
        *count += 1;
    }

    fn word_at(&self, position: usize) -> Word {
        self.text.get(position).map_or(Word::EDGE, |token| token.word)
    }

    pub(super) fn size(&self) -> usize {
        size_of_val(&self.text[..]) + 16 * (self.longer.capacity() + self.counts.capacity())
    }

    /// The number of tokens that end by an offset.
    pub(super) fn position(&self, offset: u32) -> usize {
        self.text.partition_point(|token| token.end <= offset)
    }

    /// How likely the last word of a run is after the others, if some runs of the text are left out.
    fn of_last(&self, words: &Run, left_out: &[Run]) -> f64 {
        let word = words[CONTEXT];
        let mut likelihood = (self.alphabet.share(word) * FITTING).min(1.0);
        let mut followers = Vec::new();
        let mut run = 0;
        for first in (0..=CONTEXT).rev() {
            let alike = left_out.iter().filter(|it| it[first..CONTEXT] == words[first..CONTEXT]);
            followers.clear();
            followers.extend(alike.map(|it| it[CONTEXT]));
            likelihood = self.blended(likelihood, run, word, &followers);
            let earlier = first.checked_sub(1).and_then(|it| self.longer.get(&(run, words[it])));
            let Some(&longer) = earlier else { break };
            run = longer;
        }
        likelihood
    }

    /// Blends a likelihood with how often a word follows a run, not counting some of its followers.
    fn blended(&self, likelihood: f64, run: u32, word: Word, left_out: &[Word]) -> f64 {
        let count = |word: Word| {
            let all = self.counts.get(&(run, word)).copied().unwrap_or(0);
            all - left_out.iter().filter(|&&it| it == word).count() as u32
        };
        let is_gone =
            |&at: &usize| !left_out[..at].contains(&left_out[at]) && count(left_out[at]) == 0;
        let Followers { all, different } = self.followers[run as usize];
        let all = f64::from(all) - left_out.len() as f64;
        let different = f64::from(different) - (0..left_out.len()).filter(is_gone).count() as f64;
        if all == 0.0 {
            return likelihood;
        }
        (f64::from(count(word)) + different * likelihood) / (all + different)
    }

    pub(super) fn gap(&self, offsets: Range<u32>) -> Gap<'_> {
        let first = self.position(offsets.start);
        let end = self.text.partition_point(|token| token.start < offsets.end).max(first);
        let mut gap = Gap { model: self, positions: first..end, old: Vec::new() };
        gap.old = gap.runs_with(&Vec::from_iter((first..end).map(|it| self.word_at(it))));
        gap
    }
}

/// A part of the text that is edited. The runs that touch it are left out of the counts, so that an
/// error does not vouch for itself.
pub(super) struct Gap<'m> {
    model: &'m Likelihood<'m>,
    positions: Range<usize>,
    /// Those runs.
    old: Vec<Run>,
}

impl Gap<'_> {
    fn runs_with(&self, middle: &[Word]) -> Vec<Run> {
        let Gap { model, positions, .. } = self;
        let before = (1..=CONTEXT).rev().map(|it| model.word_at(positions.start.wrapping_sub(it)));
        let after = (positions.end..=model.text.len()).take(CONTEXT).map(|it| model.word_at(it));
        let words = Vec::from_iter(before.chain(middle.iter().copied()).chain(after));
        words.array_windows().copied().collect()
    }

    fn left_out(&self) -> &[Run] {
        let counted = (MOST_COUNTED + 1).saturating_sub(self.positions.start);
        &self.old[..self.old.len().min(counted).min(MOST_LEFT_OUT)]
    }

    /// The share of a word among all.
    pub(super) fn of_word(&self, word: Word) -> f64 {
        let left_out = Vec::from_iter(self.left_out().iter().map(|run| run[CONTEXT]));
        self.model.blended(self.model.alphabet.share(word), 0, word, &left_out)
    }

    /// The logarithm of how much likelier the text gets with some other words in the gap.
    pub(super) fn gain(&self, new: &[Word]) -> f64 {
        let of_run = |run: &Run| self.model.of_last(run, self.left_out()).ln();
        self.runs_with(new).iter().map(of_run).sum::<f64>()
            - self.old.iter().map(of_run).sum::<f64>()
    }
}
