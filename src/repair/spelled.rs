//! A grammar with its terminals spelled out, for texts whose tokens are characters.
//!
//! Without a lexer an edit can fall inside a terminal, as the `a` that `flse` lacks. So each
//! terminal becomes a nonterminal over single characters, and the search needs no other case.

use crate::grammar::derive::copy::finish;
use crate::grammar::{Body, Draft, Kind, Op, Sym};
use crate::language::by_characters;
use crate::{Limit, Parser, Result};

/// A parser for the same texts whose terminals are one character long. Also gives each of the old
/// terminals with each of the new ones that it is made of.
pub(super) fn spell_out(parser: &Parser) -> Result<(Parser, Vec<(Sym, Sym)>)> {
    // Precedence speaks of whole terminals, so it is taken as it has been applied.
    let old = &parser.engine.tables.resolved.grammar;
    let mut draft = Draft::default();
    draft.lexing.split = parser.lexer.split;
    for symbol in old.syms() {
        draft.nonterminal(&symbol.index().to_string(), None);
    }
    for rule in &old.data().rules {
        draft.rule(rule.lhs, rule.body.clone(), None).weight = rule.weight;
    }
    let is_weighted = old.is_weighted();
    let is_used = old.data().used_symbols();
    let mut parts = Vec::new();
    for terminal in old.syms().filter(|&symbol| is_used[symbol] && old.is_terminal(symbol)) {
        if old.symbol_data(terminal).kind == Kind::End {
            continue;
        }
        let (mut ops, classes) = by_characters(parser, terminal);
        for op in &mut ops {
            if let Op::Symbol(class) = *op {
                *op = draft.class(&classes[class], None);
            }
        }
        let body = Body::from_ops(&ops);
        parts.extend(body.symbols().map(|part| (terminal, part)));
        draft.rule(terminal, body, None).weight = is_weighted.then_some(1.0);
    }
    let grammar = finish(draft, old.start, is_weighted);
    match Parser::builder(&grammar).limits(parser.limits.clone()).build() {
        Ok(spelled) => Ok((spelled, parts)),
        Err(_) => {
            parser.limits.check_cancel()?;
            Err(parser.limits.exceeded(Limit::Expansion).into())
        }
    }
}
