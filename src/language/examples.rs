//! Text for each terminal, which the parser's own lexer has read back as that terminal.

use std::ops::RangeInclusive;

use indexmap::IndexSet;
use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::join::Spelled;
use super::patterns::{Patterns, is_literal, plainest};
use crate::grammar::{Effect, Kind, Sym};
use crate::{Parser, Result};

/// How many random texts are tried for a terminal.
const TRIES: usize = 32;

#[derive(Debug)]
pub(crate) struct Examples {
    /// By number. Terminals may share one.
    pub(super) texts: IndexSet<Spelled, FxBuildHasher>,
    numbers: FxHashMap<Sym, usize>,
    pub(super) left_out: Vec<Sym>,
    /// Of the terminals that are not literals.
    patterns: Patterns,
}

impl Examples {
    pub(crate) fn new(parser: &Parser, terminals: &[Sym]) -> Result<Examples> {
        let grammar = parser.grammar();
        let others: Vec<Sym> =
            terminals.iter().copied().filter(|&terminal| !is_literal(grammar, terminal)).collect();
        let patterns = Patterns::new(parser, &others)?;
        let (texts, numbers, left_out) = Default::default();
        let mut examples = Examples { texts, numbers, left_out, patterns };
        for &terminal in terminals {
            match examples.choose(parser, terminal)? {
                Some(text) => {
                    let (number, _) =
                        examples.texts.insert_full(Spelled::new(parser, text, terminal));
                    examples.numbers.insert(terminal, number);
                }
                None => examples.left_out.push(terminal),
            }
        }
        Ok(examples)
    }

    /// The number of a terminal's example, unless it is left out.
    pub(super) fn number(&self, terminal: Sym) -> Option<usize> {
        self.numbers.get(&terminal).copied()
    }

    /// The lengths of a terminal in a generated sentence, unless it is left out.
    pub(super) fn lengths(&self, terminal: Sym) -> Option<RangeInclusive<usize>> {
        self.number(terminal).map(|_| 1..=1)
    }

    /// A terminal's example, unless it is left out.
    pub(crate) fn text(&self, terminal: Sym) -> Option<&str> {
        Some(&self.texts[self.number(terminal)?].text)
    }

    /// The example of a terminal that has one.
    pub(super) fn plainest(&self, terminal: Sym) -> &Spelled {
        &self.texts[self.numbers[&terminal]]
    }

    /// Any text of a terminal that has an example.
    pub(super) fn random<R: Rng + ?Sized>(
        &self,
        parser: &Parser,
        terminal: Sym,
        rng: &mut R,
    ) -> Result<Spelled> {
        let tries = if is_literal(parser.grammar(), terminal) { 0 } else { TRIES };
        for _ in 0..tries {
            if let Some((_, text)) =
                read(parser, terminal, &self.patterns.random_text(terminal, rng))?
            {
                return Ok(Spelled::new(parser, text, terminal));
            }
        }
        Ok(self.plainest(terminal).clone())
    }

    /// A short text that few other terminals match, so that a name does not look like a keyword.
    fn choose(&self, parser: &Parser, terminal: Sym) -> Result<Option<String>> {
        let (data, patterns) = (parser.grammar().symbol_data(terminal), &self.patterns);
        if parser.lexer.layout_terminal(&data.name) == Some(terminal) {
            return Ok(Some(data.name.to_string()));
        }
        if !data.kind.is_free_text() {
            let text = parser.lexer.literal_text(terminal);
            return Ok(read(parser, terminal, &text)?.map(|(_, text)| text));
        }
        let Some(classes) = patterns.shortest(terminal) else { return Ok(None) };
        let shortest: String =
            classes.iter().map(|&class| plainest(&patterns.classes[class]).1).collect();
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let others = (0..TRIES).map(|_| patterns.random_text(terminal, &mut rng));
        let mut readable = Vec::new();
        for text in std::iter::once(shortest.clone()).chain(others) {
            readable.extend(read(parser, terminal, &text)?);
        }
        let rank = |(ties, text): &(usize, String)| (!text.is_ascii(), *ties, text.len());
        let best = readable.into_iter().min_by_key(rank).map(|(_, text)| text);
        Ok(best.or(depends_on_neighbours(parser, terminal).then_some(shortest)))
    }
}

/// If the lexer reads all of a text as a terminal: how many terminals tie for it, and the text as
/// the lexer has cleaned it.
fn read(parser: &Parser, terminal: Sym, text: &str) -> Result<Option<(usize, String)>> {
    let (terminals, cleaned) = parser.lexer.read_whole(text, &parser.limits)?;
    Ok(terminals.contains(&terminal).then_some((terminals.len(), cleaned)))
}

/// Whether a token's rule has look-around or the like, so that no text need match it alone.
fn depends_on_neighbours(parser: &Parser, terminal: Sym) -> bool {
    let grammar = parser.grammar();
    let Kind::Token(token) = &grammar.symbol_data(terminal).kind else { return false };
    let mut rules = grammar.lexicon().into_iter().flat_map(|lexicon| &lexicon.rules);
    rules.any(|rule| rule.effect == Effect::Token(token.number) && rule.exactly.is_some())
}
