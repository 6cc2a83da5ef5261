//! Signs that may be no terminals: one that ends a rule, and one that stands for the empty word.

use rustc_hash::FxHashSet;

use super::layout::RawAlternative;
use super::pieces::{DefinedNames, Piece, PieceKind};
use crate::grammar::Place;
use crate::notation::syntax::{
    Cursor, Doubts, EMPTY_SIGNS, ENDS_RULE, IS_EMPTY, is_epsilon, is_space,
};

/// Drops the `;`, `.` or `,` after a rule, where that is the punctuation of the text around it.
pub(super) fn drop_terminators(alternatives: &mut [RawAlternative<'_>], doubts: &mut Doubts) {
    let mut lasts: Vec<_> = alternatives.iter_mut().filter(|each| each.ends_rule).collect();
    let ended = lasts.iter().filter(|last| last.text.rest().ends_with([';', '.', ','])).count();
    let all = lasts.len();
    let ends_list = lasts.iter().rev().skip(1).all(|last| last.text.rest().ends_with(','));
    let are_all_ended = ended > 1 && (ended == all || ends_list);
    for (index, last) in lasts.iter_mut().enumerate() {
        let text = last.text.rest();
        let Some(before) = text.strip_suffix([';', '.', ',']) else { continue };
        let sign = &text[before.len()..];
        let place = Place::new(
            last.text.place().line(),
            last.text.place().column() + before.chars().count(),
        );
        // `Mr.` and `p.m.` are words.
        let word = before.rsplit(is_space).next().unwrap_or_default();
        let is_word = word.contains('.')
            || word.len() > 1
                && word.starts_with(char::is_uppercase)
                && word.ends_with(char::is_lowercase);
        let is_attached = !word.is_empty() && (sign != ";" || all == 1);
        let is_terminator = is_epsilon(before.trim_end())
            || (are_all_ended || is_attached)
                && doubts.guess(
                    ENDS_RULE,
                    are_all_ended || !is_word && (index + 1 == all || 2 * ended > all),
                    sign,
                    place,
                );
        if is_terminator {
            last.text = Cursor::placed(before.trim_end(), last.text.place());
        }
    }
}

/// Warns of a lone `#`, and of its like where an empty alternative would be usual: beside others
/// that are no single terminal. The word `empty` is taken to mean it there.
pub(super) fn settle_empty_signs<'t>(
    alternatives: &[RawAlternative<'t>],
    pieces: &mut [Vec<Piece<'t>>],
    names: &DefinedNames<'t>,
    doubts: &mut Doubts,
) {
    let is_word = |text: &str| text.eq_ignore_ascii_case("empty");
    let is_sign = |text: &str| (EMPTY_SIGNS.contains(&text) || is_word(text)) && !names.has(text);
    if pieces.iter().any(Vec::is_empty)
        || !alternatives.iter().any(|each| is_sign(each.text.rest()))
    {
        return;
    }
    let (mut with_others, mut lexical) = (FxHashSet::default(), FxHashSet::default());
    for (alternative, pieces) in alternatives.iter().zip(&*pieces) {
        match pieces[..] {
            _ if is_sign(alternative.text.rest()) => false,
            [only]
                if only.shape != PieceKind::Name
                    && !names.cut(only.text).any(|part| names.is_capital_name(part)) =>
            {
                lexical.insert(alternative.lhs)
            }
            _ => with_others.insert(alternative.lhs),
        };
    }
    for (alternative, pieces) in alternatives.iter().zip(pieces) {
        let text = alternative.text.rest();
        let is_likely = text == "#"
            || with_others.contains(alternative.lhs) && !lexical.contains(alternative.lhs);
        if is_sign(text)
            && is_likely
            && doubts.guess(IS_EMPTY, is_word(text), text, alternative.text.place())
        {
            pieces.clear();
        }
    }
}
