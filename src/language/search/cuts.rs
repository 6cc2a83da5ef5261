//! The search for a text that Lark's dynamic lexer can cut into tokens in two ways.
//!
//! With `sign: "<" | "<<"`, no sequence of tokens has two trees, but the text `<<` has. So the
//! [word table](super::word_table) is filled again, with characters for letters. It knows neither
//! that a pattern takes all it can, nor what is ignored. So it is filled in two spellings, for a
//! fixed amount of work, and the parser says which of its findings are true.

use regex_syntax::hir::{Hir, Repetition};

use super::alphabet::Alphabet;
use super::results::Finding;
use super::word_table::WordTable;
use crate::grammar::{Split, Sym};
use crate::language::outline::Outline;
use crate::lexer::terminal_hir;
use crate::{Limits, Parser, Result, Tokens};

/// For each spelling.
const MOST_STEPS: usize = 1_000_000;
const MOST_CHARACTERS: usize = 48;

/// Adds what it finds to a list, which keeps that if a limit is passed.
pub(super) fn search(parser: &Parser, found: &mut Vec<Finding>, limits: &Limits) -> Result<()> {
    // First the tokens touch. Then space ends each pattern, and may follow each string.
    fill(parser, "", found, limits)?;
    match &*parser.lexer.separator {
        "" => Ok(()),
        space => fill(parser, space, found, limits),
    }
}

fn fill(parser: &Parser, space: &str, found: &mut Vec<Finding>, limits: &Limits) -> Result<()> {
    let limits = &mut limits.clone();
    let outline = Outline::new(&parser.engine.tables);
    let spelled = |terminal: Sym| spelling(parser, terminal, space);
    let alphabet = Alphabet::of_spellings(parser, &outline.terminals(), spelled, limits)?;
    let mut table = WordTable::over(outline, alphabet, limits)?;
    while table.has_sentence()
        && table.steps() < MOST_STEPS
        && table.next_total().is_none_or(|total| total <= MOST_CHARACTERS)
    {
        table.advance(limits)?;
        while let Some(overlap) = table.take_overlap() {
            let (letters, _) = table.sentence(&overlap, limits)?;
            let text = String::from_iter(letters.iter().map(|letter| &*letter.text));
            let tokens = parser.tokenize(text.strip_suffix(space).unwrap_or(&text))?;
            if let Some(position) = first_long_terminal(&tokens) {
                found.extend(Finding::around(parser, tokens, position)?);
            }
        }
    }
    Ok(())
}

fn spelling(parser: &Parser, terminal: Sym, space: &str) -> Hir {
    let grammar = parser.grammar();
    let data = grammar.symbol_data(terminal);
    let own = terminal_hir(data, &grammar.data().lexing, Split::Auto);
    let min = u32::from(data.kind.is_pattern());
    let sub = Box::new(Hir::literal(space.as_bytes()));
    Hir::concat(vec![own, Hir::repetition(Repetition { min, max: Some(1), greedy: true, sub })])
}

/// Where a terminal begins that other terminals cut in pieces.
fn first_long_terminal(tokens: &Tokens) -> Option<usize> {
    (0..tokens.len()).find(|&position| tokens.lexemes(position).iter().any(|it| it.length > 1))
}
