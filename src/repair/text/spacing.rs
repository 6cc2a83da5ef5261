//! Where a text has space between its tokens, so that what is put in looks like the rest.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::repair::alphabet::Word;
use crate::repair::likelihood::Occurrence;
use crate::util::is_word_char;

/// A token with its text.
#[derive(Clone, Debug)]
pub(super) struct Spelling<'t> {
    pub(super) word: Word,
    pub(super) text: Cow<'t, str>,
}

/// Each number says how much more often something is so than not.
#[derive(Debug, Default)]
pub(super) struct Spacing {
    /// That two words touch.
    pairs: FxHashMap<[Word; 2], i32>,
    /// That a word touches the one before it, and the one after it.
    touches_left: FxHashMap<Word, i32>,
    touches_right: FxHashMap<Word, i32>,
    /// That a word begins a line, rather than ends one.
    begins_line: FxHashMap<Word, i32>,
    has_no_space: bool,
}

impl Spacing {
    pub(super) fn of(text: &str, tokens: &[Occurrence]) -> Spacing {
        let mut spacing = Spacing { has_no_space: tokens.len() > 1, ..Spacing::default() };
        for [left, right] in tokens.array_windows() {
            let gap = &text[left.end as usize..right.start as usize];
            let vote = if gap.is_empty() { 1 } else { -1 };
            spacing.has_no_space &= gap.is_empty();
            if gap.contains('\n') {
                *spacing.begins_line.entry(left.word).or_default() -= 1;
                *spacing.begins_line.entry(right.word).or_default() += 1;
                continue;
            }
            *spacing.pairs.entry([left.word, right.word]).or_default() += vote;
            *spacing.touches_right.entry(left.word).or_default() += vote;
            *spacing.touches_left.entry(right.word).or_default() += vote;
        }
        spacing
    }

    /// Whether two tokens on one line would be written without space.
    pub(super) fn touch(&self, left: &Spelling<'_>, right: &Spelling<'_>) -> bool {
        if let Some(&votes) = self.pairs.get(&[left.word, right.word]).filter(|&&it| it != 0) {
            return votes > 0;
        }
        // It is the signs that hold on to their neighbours. A name stands as its neighbour likes.
        let clings = |token: &Spelling<'_>, habits: &FxHashMap<Word, i32>, usual: &str| {
            let by_custom = token.text.len() == 1 && usual.contains(&*token.text);
            !token.text.contains(is_word_char)
                && habits.get(&token.word).map_or(by_custom, |&it| it > 0)
        };
        self.has_no_space
            || clings(left, &self.touches_right, "([{.")
            || clings(right, &self.touches_left, ")]}.,;:")
    }

    /// Whether a token that falls between two lines belongs to the second.
    pub(super) fn begins_line(&self, token: &Spelling<'_>) -> bool {
        match self.begins_line.get(&token.word) {
            Some(&votes) if votes != 0 => votes > 0,
            _ => token.text.starts_with(char::is_alphabetic),
        }
    }
}
