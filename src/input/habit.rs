//! The quick way through the plain split.
//!
//! Nearly always the longest match alone decides what becomes of the text, in a way that depends
//! only on the automaton's state. So that is worked out once for each state, and a token then costs
//! little more than its bytes. Whatever is unusual is left to the policy.

use super::dfa::DfaState;
use super::lexer::Lexer;
use super::scanner::{Habit, Scanner};
use super::tokens::{Lexeme, TokenList};
use super::vocabulary::Purpose;
use crate::grammar::Split;
use crate::grammar::lexicon::{Effect, Tool};

/// A longer scan needs the scanner's checkpoints.
const LONGEST_SCAN: usize = 256;
/// The caller checks the limits after so many bytes.
const LONGEST_RUN: usize = 1 << 12;

impl Lexer {
    /// Whether the policy ever goes by the longest match alone.
    pub(super) fn has_habits(&self) -> bool {
        match self.grammar.tool() {
            Some(tool) => tool == Tool::Antlr,
            None => self.split == Split::Auto && self.grammar.data().lexing.spaces.is_empty(),
        }
    }

    /// Adds tokens from an offset on, and returns the offset at which the policy is needed.
    pub(super) fn split_by_habit(
        &self,
        scanner: &mut Scanner,
        text: &str,
        mut at: usize,
        list: &mut TokenList,
    ) -> usize {
        let (automaton, bytes) = (&self.vocabulary.automaton, text.as_bytes());
        let (start, is_native) = (scanner.restart(automaton), self.grammar.tool().is_none());
        let (first, last) = (at, text.len().min(at + LONGEST_RUN));
        while at < last {
            if is_native {
                at += bytes[at..]
                    .iter()
                    .take_while(|byte| matches!(byte, b'\t'..=b'\r' | b' '))
                    .count();
                if bytes.get(at).is_none_or(|byte| {
                    !byte.is_ascii() && text[at..].starts_with(char::is_whitespace)
                }) {
                    break;
                }
            }
            let ahead = &bytes[at..bytes.len().min(at + LONGEST_SCAN)];
            let Some((length, state)) = scanner.dfa.known_match(automaton, start, ahead) else {
                break;
            };
            let habit = match scanner.habits.get(scanner.dfa.number(state)) {
                Some(&Some(known)) => known,
                _ => self.learn(scanner, state),
            };
            let token = at..at + length;
            match habit {
                Habit::Skip => {}
                Habit::Ask => break,
                _ if is_native && !self.ends_well(text, token.clone()) => break,
                Habit::Token(terminal) => list.add(token, [Lexeme::single(terminal)]),
                Habit::Tie => {
                    let tied = self.terminals(scanner.dfa.matches(state));
                    list.add(token, tied.map(|(terminal, _)| Lexeme::single(terminal)))
                }
            }
            at += length;
        }
        if at > first {
            scanner.modes.idle_switches = 0;
        }
        at
    }

    #[cold]
    fn learn(&self, scanner: &mut Scanner, state: DfaState) -> Habit {
        let matches = scanner.dfa.matches(state);
        let habit = match self.grammar.lexicon() {
            Some(lexicon) if matches.iter().any(|&it| it as usize >= lexicon.rules.len()) => {
                Habit::Ask
            }
            Some(lexicon) => {
                match (&lexicon.rules[matches[0] as usize], self.expression(matches[0]).purpose) {
                    (rule, _) if !rule.switches.is_empty() => Habit::Ask,
                    (_, Purpose::Terminal(terminal)) => Habit::Token(terminal),
                    (rule, _) if rule.effect == Effect::Skip => Habit::Skip,
                    _ => Habit::Ask,
                }
            }
            None if self.has(matches, Purpose::Wildcard) => Habit::Ask,
            None => match Vec::from_iter(self.terminals(matches).take(2))[..] {
                [] if self.has(matches, Purpose::Ignored) => Habit::Skip,
                [] => Habit::Ask,
                [(terminal, _)] => Habit::Token(terminal),
                _ => Habit::Tie,
            },
        };
        let number = scanner.dfa.number(state);
        scanner.habits.resize(scanner.habits.len().max(number + 1), None);
        *scanner.habits[number].insert(habit)
    }
}
