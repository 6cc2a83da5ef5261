//! Trying a cure out: the changed grammar is compiled, and parses some sentences of the old one.

use std::sync::Arc;

use super::Cure;
use crate::chart::{Chart, Engine, Goal, Tables};
use crate::forest::{Cause, Forest, Node};
use crate::grammar::rule::{Operator, RuleId};
use crate::grammar::symbol::Sym;
use crate::input::{Lattice, Lexeme, Text};
use crate::language::budget::Budget;
use crate::language::search::Probe;
use crate::util::index::Lists;

/// Whether the cause's sentence loses a reading and is still accepted, and whether a
/// sentence for each side of each conflict that the cure can touch is too. `None` at a limit.
pub(super) fn passes(
    cure: &Cure,
    rule: RuleId,
    cause: &Cause<'_>,
    probe: &mut Probe,
    budget: &Budget,
) -> Option<bool> {
    let (forest, grammar) = (cause.forest(), cause.forest().grammar());
    let cured = cure.applied(grammar, rule);
    let engine = Arc::new(Engine::new(Tables::new(&cured, &budget.limits).ok()?));
    // The terminals keep their numbers, so no lexer is needed.
    let parse = |lexemes: Lists<Lexeme>| {
        let lattice = Lattice::new(vec![0..0; lexemes.len()], lexemes, Vec::new());
        let filled =
            engine.fill(lattice.finish(Text::default(), &cured), &budget.limits, Goal::Parse);
        Chart { filled: Arc::new(filled.ok()?), limits: budget.limits.clone() }.forest()
    };

    let (example, offset) = (cause.example(), forest.span().start);
    let is_as_bad = |node: Node<'_>| {
        node.symbol().id == example.symbol().id
            && (node.span().start + offset..node.span().end + offset) == example.span()
            && node.alternative_count() >= example.alternative_count()
    };
    // Operators that stand apart can still compete by way of those between them.
    let is_usual = cause.suspect().is_some();
    let left = parse(lexemes_of(forest))?;
    if left.nodes().ok()?.any(is_as_bad)
        && !(is_usual && left.count().ok()? < forest.count().ok()?)
    {
        return Some(false);
    }

    let operators = Vec::from_iter(cure.levels.iter().flat_map(|level| &level.operators));
    let is_declared = |symbol: Sym| operators.contains(&&Operator::Terminal(symbol));
    let is_touched = |reduced: RuleId, token: Sym| {
        let data = grammar.rule_data(reduced);
        reduced == rule
            || data.body.symbols().chain([token]).any(is_declared)
            || data.precedence.as_ref().is_some_and(|operator| operators.contains(&operator))
    };
    Some(probe.sentences(is_touched, budget)?.into_iter().all(|sentence| {
        let mut lexemes = Lists::default();
        sentence.into_iter().for_each(|terminal| lexemes.push([Lexeme::single(terminal)]));
        parse(lexemes).is_some()
    }))
}

/// By token of a forest: the terminals that start there and end within the forest.
fn lexemes_of(forest: &Forest) -> Lists<Lexeme> {
    let (mut lexemes, span) = (Lists::default(), forest.span());
    for position in span.clone() {
        let all = forest.tokens().lexemes(position).iter().copied();
        lexemes.push(all.filter(|lexeme| position + lexeme.length as usize <= span.end));
    }
    lexemes
}
