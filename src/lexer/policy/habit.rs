//! The quick way through the plain split.
//!
//! Nearly always the longest match alone decides what becomes of the text, in a way that depends
//! only on the automaton's state. So that is worked out once for each state, and a token then costs
//! little more than its bytes. Whatever is unusual is left to the policy.

use std::ops::Range;

use crate::grammar::{Effect, Policy, Split};
use crate::input::{Lexeme, TokenList};
use crate::lexer::compiled::Lexer;
use crate::lexer::scan::{DfaState, Habit, Purpose, Scanner};

/// A longer scan needs the scanner's checkpoints.
const LONGEST_SCAN: usize = 256;
/// The caller checks the limits after so many bytes.
const LONGEST_RUN: usize = 1 << 12;

impl Lexer {
    /// Whether the policy ever goes by the longest match alone.
    pub(crate) fn has_habits(&self) -> bool {
        match self.grammar.lexer_policy() {
            Some(policy) => policy == Policy::Longest,
            None if self.split.is_exact() => true,
            None => self.split == Split::Auto && self.grammar.data().lexing.spaces.is_empty(),
        }
    }

    /// Adds tokens from an offset on, and returns the offset at which the policy is needed.
    pub(crate) fn split_by_habit(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        list: &mut TokenList,
    ) -> usize {
        let reached = match self.grammar.lexer_policy() {
            Some(_) => self.follow_habits::<false>(scanner, text, at, list, |_| true),
            // The state at a longer match does not list the shorter ones, which count here too.
            None if self.split.is_exact() => {
                self.follow_habits::<false>(scanner, text, at, list, |token| {
                    token.len() == 1 || text.ceil_char_boundary(token.start + 1) == token.end
                })
            }
            None => self.follow_habits::<true>(scanner, text, at, list, |token| {
                self.ends_well(text, token)
            }),
        };
        if reached > at {
            scanner.modes.idle_switches = 0;
        }
        reached
    }

    /// The same, as long as the bytes of each token are `usual`.
    #[inline(never)]
    fn follow_habits<const SKIPS_SPACE: bool>(
        &self,
        scanner: &mut Scanner,
        text: &str,
        mut at: usize,
        list: &mut TokenList,
        is_usual: impl Fn(Range<usize>) -> bool,
    ) -> usize {
        let (automaton, bytes) = (&self.vocabulary.automaton, text.as_bytes());
        let (start, last) = (scanner.restart(automaton), text.len().min(at + LONGEST_RUN));
        let has_modes = scanner.dfa.starts.len() > 1;
        scanner.byte_habits.resize(256, Habit::default());
        while at < last {
            if SKIPS_SPACE {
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
            let (length, lexemes) = match scanner.byte_habits[usize::from(bytes[at])] {
                known if known.text == scanner.texts => (1, known.lexemes),
                _ => {
                    let ahead = &bytes[at..bytes.len().min(at + LONGEST_SCAN)];
                    let Some((length, state)) = scanner.dfa.known_match(automaton, start, ahead)
                    else {
                        break;
                    };
                    let lexemes = match scanner.habits.get(scanner.dfa.number(state)) {
                        Some(known) if known.text == scanner.texts => known.lexemes,
                        _ => self.learn(scanner, state, list),
                    };
                    if length == 1 && !has_modes && scanner.dfa.unfinished(state).is_empty() {
                        scanner.byte_habits[usize::from(ahead[0])] =
                            Habit { text: scanner.texts, lexemes };
                    }
                    (length, lexemes)
                }
            };
            if lexemes < Habit::SKIP && is_usual(at..at + length) {
                list.add(at..at + length, lexemes);
            } else if lexemes != Habit::SKIP {
                break;
            }
            at += length;
        }
        at
    }

    /// Works out a [habit](Habit::lexemes).
    #[inline(never)]
    fn learn(&self, scanner: &mut Scanner, state: DfaState, list: &mut TokenList) -> u32 {
        let Scanner { dfa, habits, lexemes, texts, .. } = scanner;
        let matches = dfa.matches(state);
        lexemes.clear();
        let is_skipped = match self.grammar.lexicon() {
            Some(lexicon) if matches.iter().any(|&it| it as usize >= lexicon.rules.len()) => false,
            Some(lexicon) => {
                match (&lexicon.rules[matches[0] as usize], self.expression(matches[0]).purpose) {
                    (rule, _) if !rule.switches.is_empty() => false,
                    (_, Purpose::Terminal(terminal)) => {
                        lexemes.push(Lexeme::single(terminal));
                        false
                    }
                    (rule, _) => rule.effect == Effect::Skip,
                }
            }
            None if self.has(matches, Purpose::Wildcard) => false,
            None => {
                lexemes.extend(self.terminals(matches).map(|it| Lexeme::single(it.0)));
                if self.split.is_exact() {
                    lexemes.sort_unstable();
                }
                !self.split.is_exact() && self.has(matches, Purpose::Ignored)
            }
        };
        let lexemes = match lexemes.is_empty() {
            false => list.add_lexemes(lexemes.drain(..)),
            true if is_skipped => Habit::SKIP,
            true => Habit::ASK,
        };
        let number = dfa.number(state);
        habits.resize(habits.len().max(number + 1), Habit::default());
        habits[number] = Habit { text: *texts, lexemes };
        lexemes
    }
}
