//! Classes for the words that a treebank lacks, by their shape and their ending.
//!
//! The endings are those that many rare words have, so they suit any language. A word is in the class
//! of its longest such ending. So if `s` and `es` are both endings, the class of `s` is the words in
//! which no `e` comes before it. Every word is in exactly one class.

use std::collections::{BTreeMap, BTreeSet};

const LONGEST_ENDING: usize = 3;
/// An ending gets a class if so many rare words have it.
const FEWEST_WORDS: usize = 20;
/// A large treebank needs more words for a class, so that it gets no more classes than this.
const MOST_CLASSES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Shape {
    /// It has a digit somewhere. The others go by their first character.
    Number,
    Capital,
    Letter,
    Sign,
}

impl Shape {
    pub(super) fn of(word: &str) -> Shape {
        match word.chars().next() {
            _ if word.contains(|c: char| c.is_ascii_digit()) => Shape::Number,
            Some(first) if first.is_uppercase() => Shape::Capital,
            Some(first) if first.is_alphabetic() => Shape::Letter,
            _ => Shape::Sign,
        }
    }
}

/// A shape, and an ending that comes after the first character.
pub(super) type Class<'t> = (Shape, &'t str);

pub(super) struct Classes<'t>(BTreeSet<Class<'t>>);

/// The classes that a word could be in, from the shortest ending on.
fn candidates(word: &str) -> impl Iterator<Item = Class<'_>> {
    let shape = Shape::of(word);
    let starts = word.char_indices().rev().map(|it| it.0).take_while(|&start| start > 0);
    let starts = starts.take(if shape == Shape::Number { 0 } else { LONGEST_ENDING });
    [word.len()].into_iter().chain(starts).map(move |start| (shape, &word[start..]))
}

impl<'t> Classes<'t> {
    pub(super) fn new(rare_words: impl Iterator<Item = &'t str>) -> Self {
        let mut counts = BTreeMap::<Class<'t>, usize>::new();
        rare_words.flat_map(candidates).for_each(|class| *counts.entry(class).or_default() += 1);
        let mut sizes = Vec::from_iter(counts.values().copied());
        sizes.sort_unstable_by(|one, other| other.cmp(one));
        let fewest = sizes.get(MOST_CLASSES).map_or(0, |size| size + 1).max(FEWEST_WORDS);
        let frequent = counts.into_iter().filter(|it| it.1 >= fewest).map(|it| it.0);
        let shapes = [Shape::Number, Shape::Capital, Shape::Letter, Shape::Sign];
        Classes(frequent.chain(shapes.map(|shape| (shape, ""))).collect())
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Class<'t>> {
        self.0.iter().copied()
    }

    pub(super) fn of(&self, word: &'t str) -> Class<'t> {
        let known = candidates(word).take_while(|class| self.0.contains(class));
        known.last().expect("each shape has a class")
    }

    /// The regular expression for the words of a class.
    pub(super) fn pattern(&self, (shape, ending): Class<'_>) -> String {
        let first = match shape {
            Shape::Number => return r"\S*[0-9]\S*".to_owned(),
            Shape::Capital => r"\p{Lu}",
            Shape::Letter => r"[\pL--\p{Lu}]",
            Shape::Sign => r"[^\pL\s0-9]",
        };
        let before =
            self.all().filter(|it| it.0 == shape).filter_map(|it| it.1.strip_suffix(ending));
        let excluded = String::from_iter(before.filter(|it| it.chars().count() == 1).map(escaped));
        match excluded.is_empty() {
            true => format!(r"{first}[^\s0-9]*{}", escaped(ending)),
            false => format!(r"{first}([^\s0-9]*[^\s0-9{excluded}])?{}", escaped(ending)),
        }
    }
}

fn escaped(text: &str) -> String {
    regex_syntax::escape(text).replace('/', r"\/")
}
