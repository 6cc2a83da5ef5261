//! ANTLR 4 grammars.
//!
//! A [`file`] is cut into rules, and their bodies into [`pieces`]. Those of the lexer become
//! [`patterns`] that make [`tokens`], and those of the parser become [`rules`]. Code is skipped.

mod file;
mod patterns;
mod pieces;
mod properties;
mod recursion;
mod rules;
mod sets;
mod tokens;

use crate::grammar::{
    Draft, END, GrammarError, GrammarErrorKind, Kind, Place, Result, Sym, WarningKind,
};
use crate::notation::assemble::{Files, Rules};
use crate::notation::syntax::syntax;
use file::{File, GrammarKind};
use pieces::{Piece, is_token_name};
use rules::ParserRules;
use tokens::Tokens;

/// Returns the start symbol.
pub(crate) fn read(
    text: &str,
    files: &mut Files<'_>,
    rules: &mut Rules<'_>,
) -> Result<Option<Sym>> {
    let parser = File::read(files, text, Place::new(1, 1))?;
    let separate = match (parser.kind, parser.option("tokenVocab")) {
        (GrammarKind::Lexer, _) => {
            let error = GrammarError::new(GrammarErrorKind::NoRules, "this is only a lexer")
                .at(parser.place);
            return Err(error
                .with_hint("give the parser grammar, which finds this file by its `tokenVocab`"));
        }
        (GrammarKind::Parser, None) => {
            return Err(syntax("this parser grammar names no lexer", parser.place)
                .with_hint("add one, as in `options { tokenVocab = CalcLexer; }`"));
        }
        (GrammarKind::Combined, _) if parser.rules.keys().any(|name| is_token_name(name)) => None,
        (_, vocabulary) => {
            let load = |(path, place): (&str, Place)| {
                let name = path.rsplit(['/', '\\', ':']).next().unwrap_or(path);
                files.read(&format!("{name}.g4"), place, File::read)
            };
            vocabulary.map(load).transpose()?
        }
    };
    let lexer = separate.as_ref().unwrap_or(&parser);
    warn_of_code(&parser, lexer, &mut rules.draft);
    let (tokens, limits) = (Tokens::new(&parser, lexer, &mut rules.draft)?, rules.limits.clone());
    let mut reader = ParserRules { tokens, rules, limits };
    for (name, definition) in parser.rules.iter().filter(|rule| !is_token_name(rule.0)) {
        reader.add(name, definition)?;
    }
    // A token that the parser never takes still has a name to be refused by.
    reader.tokens.all_but(&[], &mut reader.rules.draft);
    Ok(start(&rules.draft))
}

/// Warns of the code that could make ANTLR read a text in another way.
fn warn_of_code(parser: &File, lexer: &File, draft: &mut Draft) {
    let mut warn =
        |message: &str, place| draft.warn(WarningKind::Ignored, message.to_owned(), Some(place));
    let pieces = |file: &'_ File, is_of_lexer: bool| {
        let rules = file.rules.iter().filter(|rule| is_token_name(rule.0) == is_of_lexer);
        let is_code =
            |placed: &&(Piece, Place)| matches!(placed.0, Piece::Action | Piece::Predicate);
        Vec::from_iter(rules.flat_map(|rule| &rule.1.body).filter(is_code).cloned())
    };
    let of_lexer = pieces(lexer, true);
    for (_, place) in
        pieces(parser, false).iter().chain(&of_lexer).filter(|it| it.0 == Piece::Predicate)
    {
        warn("this predicate is taken as true", *place);
    }
    if let Some(&(_, place)) = of_lexer.iter().find(|it| it.0 == Piece::Action) {
        warn("the lexer's actions are not run, so tokens that they change stay as they are", place);
    }
    if let Some((_, place)) = lexer.option("superClass") {
        warn("the superclass is not run, so tokens that it adds or changes are missing", place);
    }
}

/// The first rule that has `EOF` and that no other uses, if there is one.
fn start(draft: &Draft) -> Option<Sym> {
    let end = draft.find(END, |kind| *kind == Kind::End)?;
    let mut is_used = vec![false; draft.symbols().len()];
    for rule in &draft.rules {
        rule.body.symbols().for_each(|symbol| is_used[symbol] |= symbol != rule.lhs);
    }
    let mut tops = draft.rules.iter().filter(|rule| !is_used[rule.lhs]);
    tops.find(|rule| rule.body.symbols().any(|symbol| symbol == end)).map(|rule| rule.lhs)
}
