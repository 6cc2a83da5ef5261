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
mod spelled;
mod token;

use crate::grammar::{Result, Sym};
use crate::notation::assemble::{Rules, regular};
use crate::notation::name::Notation;
use crate::notation::syntax::is_prime;
use heads::Survey;
use token::{Definition, Token, TokenKind};

pub(crate) fn read(text: &str, notation: Notation, rules: &mut Rules<'_>) -> Result<Option<Sym>> {
    let Survey { style, mut names } = Survey::of(text, notation);
    let mut definitions = lexer::definitions(text, &style, &names, &mut rules.doubts)?;
    for definition in &mut definitions {
        ranges::join(&mut definition.body, &names, &mut rules.doubts)?;
    }
    rules.doubts.foreign += foreign_pieces(&definitions, notation);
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
    spelled::warn_of_spaces(rules);
    Ok(None)
}

/// How many pieces of the rules belong to ABNF, or in W3C EBNF to ISO EBNF.
fn foreign_pieces(definitions: &[Definition<'_>], notation: Notation) -> usize {
    let tokens = || definitions.iter().flat_map(|rule| &rule.body);
    let has_classes = tokens().any(|token| matches!(token.kind, TokenKind::Class(_)));
    let is_of_abnf = |token: &Token<'_>| {
        token.is(&["/"]) || token.kind == TokenKind::Prose && token.text.starts_with('<')
    };
    let is_of_iso = |token: &Token<'_>| token.is(&["{"]) || !has_classes && token.is(&["[", ","]);
    let is_spaced_option = |pair: &[Token<'_>]| pair[0].is(&["["]) && pair[1].is_spaced;
    let of_iso = tokens().filter(|token| is_of_iso(token)).count()
        + definitions
            .iter()
            .flat_map(|rule| rule.body.windows(2))
            .filter(|pair| is_spaced_option(pair))
            .count()
        + definitions.iter().filter(|rule| rule.name.ends_with(is_prime)).count();
    match notation {
        Notation::W3c => of_iso,
        Notation::Iso if definitions.iter().all(|rule| rule.sign == "=") => {
            tokens().filter(|token| is_of_abnf(token)).count()
        }
        _ => 0,
    }
}
