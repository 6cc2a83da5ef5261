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

    /// The share of a word among all.
    pub(super) fn of_word(&self, word: Word) -> f64 {
        self.of_next(&[], word, false)
    }

    /// How likely a word is after some others. If it `is_counted` there, that one time is left out,
    /// so that an error does not vouch for itself.
    fn of_next(&self, before: &[Word], word: Word, is_counted: bool) -> f64 {
        let mut likelihood = self.alphabet.share(word);
        let mut earlier = before.iter().rev();
        let mut next_run = Some(0);
        while let Some(run) = next_run {
            let Followers { mut all, mut different } = self.followers[run as usize];
            let mut count = self.counts.get(&(run, word)).copied().unwrap_or(0);
            if is_counted && count > 0 {
                count -= 1;
                all -= 1;
                different -= u32::from(count == 0);
            }
            if all > 0 {
                let weight = f64::from(different) * crate::repair::tune("WB", 1.0);
                likelihood = (f64::from(count) + weight * likelihood) / (f64::from(all) + weight);
            }
            if run == 0 && !before.is_empty() {
                likelihood = (likelihood * crate::repair::tune("FIT", 1.0)).min(crate::repair::tune("CAP", 1.0));
            }
            next_run = earlier.next().and_then(|&it| self.longer.get(&(run, it)).copied());
        }
        likelihood
    }

    /// The logarithm of how much likelier the text gets with some words in place of some offsets.
    pub(super) fn gain(&self, offsets: Range<u32>, new: &[Word]) -> f64 {
        let first = self.text.partition_point(|token| token.end <= offsets.start);
        let end = self.text.partition_point(|token| token.start < offsets.end).max(first);
        let old = Vec::from_iter((first..end).map(|position| self.word_at(position)));
        let of_words = |middle: &[Word], is_counted: bool| {
            let before = (1..=CONTEXT).rev().map(|back| self.word_at(first.wrapping_sub(back)));
            let after = (end..=self.text.len()).take(CONTEXT).map(|it| self.word_at(it));
            let words = Vec::from_iter(before.chain(middle.iter().copied()).chain(after));
            let of_last = |run: &[Word]| self.of_next(&run[..CONTEXT], run[CONTEXT], is_counted);
            words.windows(CONTEXT + 1).map(|run| of_last(run).ln()).sum::<f64>()
        };
        of_words(new, false) - of_words(&old, true)
    }
}
