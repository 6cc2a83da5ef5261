//! What repairs need to know of a grammar's terminals: which can be put in, as what text, at what cost.

use super::spelled::spell_out;
use crate::chart::Cheapest;
use crate::grammar::{Kind, Sym};
use crate::input::Lexeme;
use crate::language::Examples;
use crate::lexer::{Duty, Modes};
use crate::{Parser, Result};

/// What a token counts as when likely neighbours are judged: the most telling of its terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Word(pub(super) u32);

impl Word {
    pub(super) const UNKNOWN: Word = Word(u32::MAX);
    /// It stands before the text and after it.
    pub(super) const EDGE: Word = Word(u32::MAX - 1);

    pub(super) fn terminal(self) -> Option<Sym> {
        (self != Word::UNKNOWN && self != Word::EDGE).then_some(Sym(self.0))
    }
}

#[derive(Debug)]
pub(super) struct Alphabet {
    /// The parser that the search runs.
    pub(super) parser: Parser,
    /// Whether its terminals are the characters of the user's.
    pub(super) is_spelled: bool,
    examples: Examples,
    /// The terminals that have a sample text.
    pub(super) insertable: Vec<Sym>,
    /// By symbol: the cost of putting it in or taking it out.
    costs: Vec<u32>,
    /// Whether any cost is not 1.
    pub(super) has_costs: bool,
    /// By symbol: what its sample counts as.
    words: Vec<Word>,
    /// By symbol: its share of the places at which rules name a terminal.
    shares: Vec<f64>,
    /// The terminals that match a text in quotes, each with a quote that it can have.
    pub(super) quotes: Vec<(char, Sym)>,
    /// If ANTLR's lexer has several modes: those in which it skips space.
    pub(super) spaced_modes: Vec<u32>,
    pub(super) cheapest: Cheapest,
}

impl Alphabet {
    /// Of two costs for one terminal, the later holds.
    pub(super) fn new(
        user: &Parser,
        given_costs: &[(Sym, u32)],
        is_spelled: bool,
    ) -> Result<Alphabet> {
        let mut given_costs = given_costs.to_vec();
        let mut parser = user.clone();
        if is_spelled {
            let parts;
            (parser, parts) = spell_out(user)?;
            let of_parts = |&(terminal, cost): &(Sym, u32)| {
                parts.iter().filter(move |it| it.0 == terminal).map(move |it| (it.1, cost))
            };
            given_costs = given_costs.iter().flat_map(of_parts).collect();
        }
        let grammar = parser.grammar();
        let mut costs = vec![1; grammar.symbol_count()];
        for (terminal, cost) in given_costs {
            costs[terminal] = cost;
        }

        let mut insertable = parser.lexer.all_terminals();
        let examples = Examples::new(&parser, &insertable)?;
        insertable.retain(|&terminal| examples.text(terminal).is_some());
        let priced = Vec::from_iter(insertable.iter().map(|&it| (it, costs[it])));
        let mut alphabet = Alphabet {
            cheapest: Cheapest::new(&parser.engine.tables, &priced, &parser.limits)?,
            has_costs: costs.iter().any(|&cost| cost != 1),
            words: grammar.syms().map(|symbol| Word(symbol.0)).collect(),
            shares: shares(&parser),
            quotes: Vec::new(),
            spaced_modes: spaced_modes(&parser),
            parser,
            is_spelled,
            examples,
            insertable,
            costs,
        };
        alphabet.read_samples()?;
        alphabet.find_quotes()?;
        Ok(alphabet)
    }

    /// Finds out what the sample of each pattern counts as, since several may match it.
    fn read_samples(&mut self) -> Result<()> {
        let Parser { lexer, limits, .. } = &self.parser;
        // With modes, what else matches a text depends on where it stands.
        if lexer.grammar.lexicon().is_some_and(|lexicon| lexicon.modes > 1) {
            return Ok(());
        }
        for &terminal in self.insertable.iter() {
            if self.is_free_text(terminal) {
                let (terminals, _) = lexer.read_whole(self.sample(terminal), limits)?;
                let lexemes = Vec::from_iter(terminals.into_iter().map(Lexeme::single));
                if !lexemes.is_empty() {
                    self.words[terminal] = self.word_of(&lexemes);
                }
            }
        }
        Ok(())
    }

    fn find_quotes(&mut self) -> Result<()> {
        let Parser { lexer, limits, .. } = &self.parser;
        for quote in ['"', '\'', '`'] {
            let (closed, _) = lexer.read_whole(&format!("{quote}a{quote}"), limits)?;
            let (open, _) = lexer.read_whole(&format!("{quote}a"), limits)?;
            let is_string = |it: &Sym| !open.contains(it) && self.examples.text(*it).is_some();
            self.quotes.extend(closed.into_iter().filter(is_string).map(|it| (quote, it)));
        }
        Ok(())
    }

    pub(super) fn sample(&self, terminal: Sym) -> &str {
        match self.parser.lexer.layout.as_ref().and_then(|layout| layout.duty(terminal)) {
            Some(Duty::Newline) => "\n",
            Some(Duty::Indent | Duty::Dedent) => "",
            _ => self.examples.text(terminal).expect("only terminals with a sample are put in"),
        }
    }

    pub(super) fn cost(&self, terminal: Sym) -> u32 {
        self.costs[terminal]
    }

    /// Whether it matches many texts, as a name or a number does.
    pub(super) fn is_free_text(&self, terminal: Sym) -> bool {
        self.parser.grammar().symbol_data(terminal).kind.is_free_text()
    }

    pub(super) fn word(&self, terminal: Sym) -> Word {
        self.words[terminal]
    }

    /// A literal tells more than a class, a small class more than a large one, and that more than a
    /// pattern.
    pub(super) fn word_of(&self, lexemes: &[Lexeme]) -> Word {
        let breadth = |terminal: Sym| match &self.parser.grammar().symbol_data(terminal).kind {
            Kind::Class(ranges) => ranges.iter().map(|it| 1 + it.1 as u32 - it.0 as u32).sum(),
            kind if kind.is_pattern() => u32::MAX,
            _ => 0,
        };
        let terminals = lexemes.iter().map(|lexeme| lexeme.terminal);
        terminals.min_by_key(|&it| (breadth(it), it)).map_or(Word::UNKNOWN, |it| Word(it.0))
    }

    /// How likely a word is before anything is known of the text.
    pub(super) fn share(&self, word: Word) -> f64 {
        let even = 1.0 / (self.insertable.len() + 2) as f64;
        word.terminal().map_or(even, |terminal| self.shares[terminal].max(even / 8.0))
    }
}

fn spaced_modes(parser: &Parser) -> Vec<u32> {
    let modes = parser.grammar().lexicon().map_or(0, |lexicon| lexicon.modes);
    let scanner = &mut *parser.lexer.scanner();
    let skips_space = |&mode: &u32| {
        scanner.modes = Modes::entered(mode);
        modes > 1 && !parser.lexer.skipped_space(scanner).is_empty()
    };
    (0..modes).filter(skips_space).collect()
}

fn shares(parser: &Parser) -> Vec<f64> {
    let mentions = parser.engine.tables.mentions();
    let of_terminals = parser.grammar().terminals().map(|it| f64::from(mentions[it.id]));
    let all = of_terminals.sum::<f64>().max(1.0);
    mentions.iter().map(|&count| f64::from(count) / all).collect()
}
