//! Trying a cure out: the changed grammar is compiled, and parses some sentences of the old one.

use std::sync::Arc;

use super::change::Cure;
use crate::Limits;
use crate::chart::{Chart, Engine, Filled, Goal, Tables};
use crate::forest::{Cause, Forest, Node};
use crate::grammar::{Operator, RuleId, Sym};
use crate::input::{Lexeme, Text, TokenList};
use crate::language::search::{Probe, census};
use crate::util::Lists;

#[derive(Debug)]
pub(super) struct Trial<'a, 'f> {
    cause: &'a Cause<'f>,
    /// Whether the cause is of a usual kind.
    is_usual: bool,
    /// The rule that a cure may replace.
    rule: RuleId,
    pub(super) probe: Probe,
    /// That of the unchanged grammar.
    census: Vec<u64>,
    limits: Limits,
}

impl<'a, 'f> Trial<'a, 'f> {
    /// `None` if the grammar's conflicts cannot be listed.
    pub(super) fn new(cause: &'a Cause<'f>, is_usual: bool, rule: RuleId) -> Option<Self> {
        let (tables, limits) = (cause.forest().tables(), cause.forest().limits().clone());
        let (probe, census) = (Probe::new(tables, &limits)?, census(tables, &limits).ok()?);
        Some(Trial { cause, is_usual, rule, probe, census, limits })
    }

    /// Whether a cure helps, and loses none of the sentences that are tried. `None` at a limit.
    pub(super) fn is_passed_by(&mut self, cure: &Cure) -> Option<bool> {
        let cured = cure.applied(self.cause.forest().grammar(), self.rule);
        let engine = Arc::new(Engine::new(Tables::new(&cured, &self.limits).ok()?));
        let is_promising = self.helps(&engine)? && self.keeps_short_sentences(&engine)?;
        Some(is_promising && self.keeps_both_sides(cure, &engine)?)
    }

    /// Whether the cause's sentence is still accepted, and has lost a reading.
    fn helps(&self, engine: &Arc<Engine>) -> Option<bool> {
        let (forest, example) = (self.cause.forest(), self.cause.example());
        let offset = forest.span().start;
        let is_as_bad = |node: Node<'_>| {
            node.symbol().id == example.symbol().id
                && (node.span().start + offset..node.span().end + offset) == example.span()
                && node.alternative_count() >= example.alternative_count()
        };
        let left = self.parse(engine, lexemes_of(forest))?;
        let is_gone = !left.nodes().ok()?.any(is_as_bad);
        // Operators that stand apart can still compete by way of those between them.
        Some(is_gone || (self.is_usual && left.count().ok()? < forest.count().ok()?))
    }

    fn keeps_short_sentences(&self, engine: &Engine) -> Option<bool> {
        let left = census(&engine.tables, &self.limits).ok()?;
        Some(left.iter().zip(&self.census).all(|(left, all)| left == all))
    }

    /// Whether a sentence is still accepted for each side of each conflict that the cure can touch.
    fn keeps_both_sides(&mut self, cure: &Cure, engine: &Arc<Engine>) -> Option<bool> {
        let operators = Vec::from_iter(cure.levels.iter().flat_map(|level| &level.operators));
        let is_declared = |symbol: Sym| operators.contains(&&Operator::Terminal(symbol));
        let is_touched = |reduced: RuleId, token: Sym| {
            let data = self.cause.forest().grammar().rule_data(reduced);
            reduced == self.rule
                || data.body.symbols().chain([token]).any(is_declared)
                || data.precedence.as_ref().is_some_and(|operator| operators.contains(&operator))
        };
        Some(self.probe.sentences(is_touched, &self.limits)?.into_iter().all(|sentence| {
            let mut lexemes = Lists::default();
            sentence.into_iter().for_each(|terminal| lexemes.push([Lexeme::single(terminal)]));
            self.parse(engine, lexemes).is_some()
        }))
    }

    /// The terminals keep their numbers in the changed grammar, so no lexer is needed.
    fn parse(&self, engine: &Arc<Engine>, lexemes: Lists<Lexeme>) -> Option<Forest> {
        let mut list = TokenList::default();
        for lexemes in lexemes.iter() {
            list.push(0..0, lexemes, false, &self.limits).ok()?;
        }
        let (tokens, limits) = (list.finish(Text::default(), &engine.tables.grammar), &self.limits);
        let filled = Arc::new(Filled::new(engine, tokens, limits, Goal::Parse).ok()?);
        Chart { filled, limits: limits.clone() }.forest()
    }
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
