//! The rules that give each tag its words.
//!
//! A word that was seen twice as a noun may well be a verb too, and a noun that was only seen as an
//! object can be a subject. Smoothing moves a little of a word's count to such tags.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::classes::{Class, Classes, Shape};

/// Counts by the number of a tag, in the order in which the tags were first seen.
type Tags = IndexMap<usize, f64, FxBuildHasher>;

/// A word that was seen at most so often borrows tags from its class.
const MOST_TO_BORROW: usize = 10;
/// So many sightings are borrowed.
const BORROWED: f64 = 0.5;
/// With so many sightings, a word's own parents count as much as those of its tag in general.
const SIGHTINGS_TO_TRUST: f64 = 10.0;
/// An estimate below this share of the highest of its word or rule is dropped, to keep the grammar small.
pub(super) const LEAST_SHARE: f64 = 0.02;

/// What a rule for a tag reads.
pub(super) enum Entry<'t> {
    Word(&'t str),
    Pattern(String),
}

#[derive(Default)]
pub(super) struct Lexicon<'t> {
    words: IndexMap<&'t str, Tags, FxBuildHasher>,
    sightings: FxHashMap<&'t str, usize>,
    /// By tag: its label in the treebank. Tags under different parents share one.
    labels: FxHashMap<usize, &'t str>,
    /// By label: its tags.
    variants: FxHashMap<&'t str, Tags>,
}

impl<'t> Lexicon<'t> {
    /// Counts one sighting of a word, which is shared among some tags with one label.
    pub(super) fn count(&mut self, word: &'t str, label: &'t str, tags: &[(usize, f64)]) {
        *self.sightings.entry(word).or_default() += 1;
        for &(tag, share) in tags {
            *self.words.entry(word).or_default().entry(tag).or_default() += share;
            *self.variants.entry(label).or_default().entry(tag).or_default() += share;
            self.labels.insert(tag, label);
        }
    }

    /// Each word and class, with its count for each tag. The words that were seen at most `rare` times
    /// are counted once more, for their classes.
    pub(super) fn entries(&self, rare: usize, smooths: bool) -> Vec<(Entry<'t>, Tags)> {
        let rare_words = self.words.iter().filter(|&(word, _)| self.sightings[word] <= rare);
        let classes = Classes::new(rare_words.clone().map(|(&word, _)| word));
        let mut of_class = FxHashMap::<Class<'t>, Tags>::default();
        let mut of_shape = FxHashMap::<Shape, Tags>::default();
        let mut of_any = Tags::default();
        for (&word, tags) in rare_words {
            add(of_class.entry(classes.of(word)).or_default(), tags);
            add(of_shape.entry(Shape::of(word)).or_default(), tags);
            add(&mut of_any, tags);
        }
        if of_any.is_empty() {
            self.words.values().for_each(|tags| add(&mut of_any, tags));
        }
        // A class without a word of its own gets one sighting from the words most like it.
        for class in classes.all().filter(|_| rare > 0) {
            let others = of_shape.get(&class.0).unwrap_or(&of_any);
            of_class.entry(class).or_insert_with(|| scaled_to(others, 1.0));
        }

        let mut entries = Vec::new();
        for (&word, own) in &self.words {
            let mut tags = own.clone();
            let of_its_class = of_class.get(&classes.of(word));
            if let Some(borrowed) =
                of_its_class.filter(|_| smooths && self.sightings[word] <= MOST_TO_BORROW)
            {
                add(&mut tags, &scaled_to(borrowed, BORROWED));
                tags = scaled_to(&tags, sum(own));
            }
            entries.push((Entry::Word(word), if smooths { self.spread(&tags, own) } else { tags }));
        }
        for class in classes.all().filter(|_| rare > 0) {
            let own = &of_class[&class];
            let tags = if smooths { self.spread(own, &Tags::default()) } else { own.clone() };
            entries.push((Entry::Pattern(classes.pattern(class)), tags));
        }
        entries
    }

    /// Spreads counts over the parents that their labels have. Tags that were `seen` are never dropped.
    fn spread(&self, tags: &Tags, seen: &Tags) -> Tags {
        let mut by_label = IndexMap::<&str, f64, FxBuildHasher>::default();
        tags.iter()
            .for_each(|(tag, count)| *by_label.entry(self.labels[tag]).or_default() += count);
        let mut spread = Tags::default();
        for (label, count) in by_label {
            let trust = count / (count + SIGHTINGS_TO_TRUST);
            let variants = &self.variants[label];
            let in_general = (1.0 - trust) * count / sum(variants);
            for (&tag, frequency) in variants {
                spread.insert(tag, trust * tags.get(&tag).unwrap_or(&0.0) + in_general * frequency);
            }
        }
        let highest = spread.values().copied().fold(0.0, f64::max);
        spread.retain(|tag, count| *count >= LEAST_SHARE * highest || seen.contains_key(tag));
        spread
    }
}

fn sum(tags: &Tags) -> f64 {
    tags.values().sum()
}

fn add(tags: &mut Tags, more: &Tags) {
    more.iter().for_each(|(&tag, count)| *tags.entry(tag).or_default() += count);
}

fn scaled_to(tags: &Tags, total: f64) -> Tags {
    let factor = total / sum(tags);
    tags.iter().map(|(&tag, count)| (tag, factor * count)).collect()
}
