//! Grammars as they are typed from a slide: nothing is quoted, and often nothing is spaced.

pub(crate) mod latex;
mod layout;
mod pieces;
mod punctuation;
mod style;

use crate::grammar::{Result, Sym};
use crate::notation::assemble::Rules;
use crate::notation::syntax::{ELLIPSES, Preamble, Weights, class, only_char};
use layout::RawAlternative;
use pieces::DefinedNames;
use style::Style;

pub(crate) fn read(text: &str, rules: &mut Rules<'_>) -> Result<Option<Sym>> {
    let mut text = text.replace(['’', '′', '´'], "'");
    if latex::has_arrow(&text) {
        text = latex::plain(&text);
    }
    let text = text.replace("\\varepsilon", "ε").replace("\\epsilon", "ε").replace("\\lambda", "λ");
    let preamble = Preamble::of(&text);
    let weights = Weights::of(preamble.rules, false, &mut rules.doubts);
    let mut alternatives = layout::alternatives(preamble.rules, weights, &mut rules.doubts)?;
    punctuation::drop_terminators(&mut alternatives, &mut rules.doubts);
    let names = DefinedNames::new(alternatives.iter().map(|alternative| alternative.lhs));
    let mut pieces: Vec<_> = alternatives.iter().map(|each| names.pieces(each.text)).collect();
    punctuation::settle_empty_signs(&alternatives, &mut pieces, &names, &mut rules.doubts);
    let style = Style::new(&names, &pieces);
    for (index, alternative) in alternatives.iter().enumerate() {
        let lhs = rules.draft.nonterminal(alternative.lhs, Some(alternative.lhs_place));
        let place = alternative.text.place();
        if let Some(between) = index.checked_sub(1).and_then(|at| elided(&alternatives[at..])) {
            for c in between {
                rules.literal(c.encode_utf8(&mut [0; 4]), place);
                rules.end(lhs, place)?;
            }
            continue;
        }
        // In a treebank's `, -> ,` the tag is spelled like its word.
        if alternative.text.rest() == alternative.lhs
            && !alternative.lhs.contains(char::is_alphanumeric)
        {
            rules.literal(alternative.lhs, place);
        } else {
            style.add(&pieces[index], rules);
        }
        rules.end(lhs, place)?.weight = alternative.weight;
    }
    Ok(preamble.start.map(|(name, place)| rules.draft.nonterminal(name, Some(place))))
}

/// What the second alternative stands for, if the first three are like `0 | ... | 9`.
fn elided(alternatives: &[RawAlternative<'_>]) -> Option<Vec<char>> {
    let [first, dots, last, ..] = alternatives else { return None };
    (ELLIPSES.contains(&dots.text.rest()) && first.lhs == last.lhs).then_some(())?;
    class::between(only_char(first.text.rest())?, only_char(last.text.rest())?)
}
