//! Grammars as they are typed from a slide: nothing is quoted, and often nothing is spaced.

mod layout;
mod pieces;
mod style;

use crate::grammar::GrammarError;
use crate::grammar::symbol::Sym;
use crate::notation::tools::class;
use crate::notation::tools::ebnf::Rules;
use crate::notation::tools::scan::{ELLIPSES, only_char};
use layout::RawAlternative;
use pieces::DefinedNames;
use style::Style;

pub(crate) fn read(text: &str, rules: &mut Rules<'_>) -> Result<Option<Sym>, GrammarError> {
    let text = text.replace(['’', '′', '´'], "'");
    let alternatives = layout::alternatives(&text, rules)?;
    let names = DefinedNames::new(alternatives.iter().map(|alternative| alternative.lhs));
    let pieces: Vec<_> = alternatives.iter().map(|each| names.pieces(each.text)).collect();
    let mut style = Style::new(&names, &pieces);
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
        style.add(&pieces[index], rules);
        rules.end(lhs, place)?.weight = alternative.weight;
    }
    Ok(None)
}

/// What the second alternative stands for, if the first three are like `0 | ... | 9`.
fn elided(alternatives: &[RawAlternative<'_>]) -> Option<Vec<char>> {
    let [first, dots, last, ..] = alternatives else { return None };
    (ELLIPSES.contains(&dots.text.rest()) && first.lhs == last.lhs).then_some(())?;
    class::between(only_char(first.text.rest())?, only_char(last.text.rest())?)
}
