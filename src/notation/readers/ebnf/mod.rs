//! BNF, W3C EBNF and ISO EBNF. Real files borrow freely from all three, so they share one reader.
//!
//! The text is cut into tokens, the meaning of each sign is settled with the whole file in view,
//! and the tokens become rules. The notation decides only what the three disagree on: in BNF a word
//! without rules is a terminal, in W3C EBNF `[ab]` is a class, and in ISO EBNF names have spaces.

mod bare;
mod body;
mod brackets;
mod comments;
mod directives;
mod heads;
mod layout;
mod lexer;
mod ranges;
mod token;

use crate::grammar::GrammarError;
use crate::grammar::symbol::Sym;
use crate::notation::assemble::regular;
use crate::notation::assemble::rules::Rules;
use crate::notation::name::Notation;
use heads::Survey;

pub(crate) fn read(
    text: &str,
    notation: Notation,
    rules: &mut Rules<'_>,
) -> Result<Option<Sym>, GrammarError> {
    let Survey { style, mut names } = Survey::of(text, notation);
    let mut definitions = lexer::definitions(text, &style, &names, &mut rules.doubts)?;
    for definition in &mut definitions {
        ranges::join(&mut definition.body, &names, &mut rules.doubts)?;
    }
    let quoting = bare::quoting(&definitions, &style, &names);
    layout::drop_terminators(&mut definitions, &style, quoting, &mut rules.doubts);
    layout::settle_commas(&mut definitions, &style, &mut rules.doubts);
    if notation == Notation::Bnf {
        bare::settle_signs(&mut definitions, &style, quoting, &mut rules.doubts);
    }
    layout::part_lines(&mut definitions, &mut rules.doubts);
    body::add_all(&definitions, &style, &mut names, rules)?;
    regular::resolve_exceptions(rules)?;
    directives::apply(rules)?;
    body::define_end_of_text(rules);
    Ok(None)
}
