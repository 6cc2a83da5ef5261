//! Tokens that lose to an earlier rule, in a lexer where the earliest of the longest matches wins.

use rustc_hash::{FxHashMap, FxHashSet};

use super::compiled::Lexer;
use super::scan::{Purpose, Scanner};
use crate::grammar::{LexerRule, Lexicon, Policy, Sym, Warning, WarningKind};

/// A search that has seen so many states gives up, and takes its rule to win somewhere.
const MOST_STATES: usize = 500;

impl Lexer {
    /// A warning for each token of the parser whose every text an earlier rule takes.
    pub(super) fn shadowed_tokens(&self, lexicon: &Lexicon) -> Vec<Warning> {
        let scanner = &mut *self.scanner();
        // By token: a rule that beats one of its own, and that one. None once any of its own wins.
        let mut losses: FxHashMap<Sym, Option<(&LexerRule, &LexerRule)>> = FxHashMap::default();
        for (number, rule) in (0..).zip(&lexicon.rules) {
            let (Purpose::Terminal(token), Some(mode)) =
                (self.expression(number).purpose, rule.mode)
            else {
                continue;
            };
            scanner.modes.current = mode;
            let loss = self.rival(scanner, lexicon, number, token).map(|rival| (rival, rule));
            let known = losses.entry(token).or_insert(loss);
            known.take_if(|_| loss.is_none());
        }
        let mut warnings = Vec::new();
        for lexeme in &self.everything {
            let Some(&Some((rival, rule))) = losses.get(&lexeme.terminal) else { continue };
            let token = self.grammar.symbol(lexeme.terminal);
            let message = format!(
                "{token} can never match: `{}` comes first, and takes its text",
                rival.name
            );
            let mut warning = Warning::new(WarningKind::Unmatchable, message, Some(rule.place));
            warning.name_file(&self.grammar.data().files);
            warnings.push(warning);
        }
        warnings.sort_by_key(Warning::place);
        warnings
    }

    /// A rule that beats the one of this number, if that loses on each of its texts.
    fn rival<'l>(
        &self,
        scanner: &mut Scanner,
        lexicon: &'l Lexicon,
        number: u32,
        token: Sym,
    ) -> Option<&'l LexerRule> {
        let automaton = &self.vocabulary.automaton;
        let winner_among = |matches: &[u32]| {
            let winner = lexicon.rules.get(*matches.first()? as usize)?;
            (winner.effect != lexicon.rules[number as usize].effect).then_some(winner)
        };
        if self.expression(number).is_literal {
            let state = scanner.read_word(automaton, self.grammar.symbol_data(token).text());
            return winner_among(scanner.dfa.matches(state));
        }
        let mut rival = None;
        let mut states = vec![scanner.dfa.starts[scanner.modes.current as usize]];
        let mut seen = FxHashSet::default();
        for done in 0..MOST_STATES {
            let Some(&state) = states.get(done) else { return rival };
            for byte in 0..=u8::MAX {
                let next = scanner.dfa.next(automaton, state, byte);
                if scanner.dfa.has_given_up() {
                    return None;
                }
                if !seen.insert(scanner.dfa.number(next)) {
                    continue;
                }
                if scanner.dfa.matches(next).contains(&number) {
                    rival = Some(winner_among(scanner.dfa.matches(next))?);
                }
                if scanner.dfa.unfinished(next).contains(&number) {
                    states.push(next);
                }
            }
        }
        None
    }

    /// The rule that takes a word, and the tokens that match it too but come later.
    pub(crate) fn tie(&self, word: &str) -> Option<(&str, Vec<Sym>)> {
        let lexicon =
            self.grammar.lexicon().filter(|it| it.policy == Policy::Longest && it.modes == 1)?;
        let scanner = &mut *self.scanner();
        let state = scanner.read_word(&self.vocabulary.automaton, word);
        let (&first, later) = scanner.dfa.matches(state).split_first()?;
        let losers = self.terminals(later).map(|(token, _)| token).collect();
        Some((&lexicon.rules.get(first as usize)?.name, losers))
    }
}
