//! The quick way through a text.
//!
//! Nearly always the longest match alone decides what becomes of the text, in a way that depends
//! only on the automaton's state. So that is worked out once for each state, and a token then costs
//! little more than its bytes. Whatever is unusual is left to the policy, and so is a token that the
//! parser refuses.

use std::ops::Range;

use crate::grammar::{Effect, Policy, Split};
use crate::input::{Lexeme, TokenList};
use crate::lexer::compiled::Lexer;
use crate::lexer::layout::margins::Line;
use crate::lexer::scan::{DfaState, Habit, Opening, Purpose, Scanner};

/// A longer scan needs the scanner's checkpoints.
const LONGEST_SCAN: usize = 256;
/// The caller checks the limits after so many bytes.
const LONGEST_RUN: usize = 1 << 12;

/// Who is given the tokens that habits make.
pub(crate) trait Taker {
    fn list(&mut self) -> &mut TokenList;

    /// Adds a token with a list of lexemes, unless it cannot come next.
    fn take(&mut self, bytes: Range<usize>, lexemes: u32) -> bool;

    /// Whether a terminal of white space may come next.
    fn may_take_blank(&mut self) -> bool;
}

impl Taker for TokenList {
    fn list(&mut self) -> &mut TokenList {
        self
    }

    #[inline(always)]
    fn take(&mut self, bytes: Range<usize>, lexemes: u32) -> bool {
        self.add(bytes, lexemes);
        true
    }

    fn may_take_blank(&mut self) -> bool {
        false
    }
}

impl Lexer {
    /// By byte. It is empty if the policy never goes by the longest match alone.
    pub(in crate::lexer) fn find_openings(&self) -> Vec<Opening> {
        let scanner = &mut *self.scanner();
        let start = self.start_state(scanner);
        let mut begun = |byte: u8| scanner.dfa.begun(&self.vocabulary.automaton, start, byte);
        let is_blank = |&number: &u32| self.expression(number).is_blank;
        let skips_space = self.split == Split::Auto && self.grammar.data().lexing.spaces.is_empty();
        let opening = |byte: u8| match (self.grammar.lexicon(), byte) {
            (Some(lexicon), _) if lexicon.policy == Policy::Longest => Some(Opening::Scan),
            (Some(lexicon), _) if lexicon.policy == Policy::Ordered || lexicon.tries_every_end => {
                None
            }
            _ if self.concerns_layout(byte) => Some(Opening::Ask),
            // Lark's terminals do not compete, so the longest match is enough only if it is alone.
            (Some(_), _) => Some(match begun(byte).as_deref() {
                Some(&[only]) if self.backtracking(only).is_none() => Opening::Scan,
                _ => Opening::Ask,
            }),
            _ if self.split.is_exact() => Some(Opening::Scan),
            _ if !skips_space => None,
            (_, b'\t'..=b'\r' | b' ') => {
                let is_plain =
                    !self.has_blanks || begun(byte).is_some_and(|it| !it.iter().any(is_blank));
                Some(if is_plain { Opening::Space } else { Opening::Blank })
            }
            _ => Some(if byte.is_ascii() { Opening::Scan } else { Opening::Wide }),
        };
        (0..=u8::MAX).map(opening).collect::<Option<_>>().unwrap_or_default()
    }

    /// Whether a line's end or a bracket can begin with a byte.
    fn concerns_layout(&self, byte: u8) -> bool {
        let Some(indentation) = &self.grammar.data().lexing.indentation else { return false };
        let mut brackets = indentation.openers.iter().chain(&indentation.closers);
        let can_begin =
            |first: u8| first.eq_ignore_ascii_case(&byte) || !first.is_ascii() && !byte.is_ascii();
        byte == b'\n' || brackets.any(|bracket| bracket.bytes().next().is_some_and(can_begin))
    }

    /// Hands on tokens from an offset on, and returns the offset at which the policy is needed. None
    /// of them depends on the text past the scanner's horizon.
    pub(crate) fn split_by_habit(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        taker: &mut impl Taker,
    ) -> usize {
        if self.layout.is_some() && scanner.modes.margins.line != Line::Begun {
            return at;
        }
        let reached = match self.grammar.lexer_policy() {
            Some(_) => self.follow_habits(scanner, text, at, taker, |_| true),
            // The state at a longer match does not list the shorter ones, which count here too.
            None if self.split.is_exact() => {
                self.follow_habits(scanner, text, at, taker, |token| {
                    token.len() == 1 || text.ceil_char_boundary(token.start + 1) == token.end
                })
            }
            None => {
                self.follow_habits(scanner, text, at, taker, |token| self.ends_well(text, token))
            }
        };
        if reached > at {
            scanner.modes.idle_switches = 0;
        }
        reached
    }

    /// The same, as long as the bytes of each token are `usual`.
    #[inline(never)]
    fn follow_habits(
        &self,
        scanner: &mut Scanner,
        text: &str,
        mut at: usize,
        taker: &mut impl Taker,
        is_usual: impl Fn(Range<usize>) -> bool,
    ) -> usize {
        let Ok(openings) = <&[Opening; 256]>::try_from(&self.openings[..]) else { return at };
        let automaton = &self.vocabulary.automaton;
        let bytes = &text.as_bytes()[..text.len().min(scanner.horizon)];
        // Whether a token may end depends on the character after it.
        let last = bytes.len().min(scanner.horizon.saturating_sub(1)).min(at + LONGEST_RUN);
        let start = scanner.restart(automaton);
        let has_modes = scanner.dfa.starts.len() > 1;
        scanner.byte_habits.resize(256, Habit::default());
        while let Some(&byte) = bytes[..last].get(at) {
            let opening = openings[usize::from(byte)];
            if opening == Opening::Space {
                at += 1;
                continue;
            } else if opening != Opening::Scan {
                std::hint::cold_path();
                if opening == Opening::Blank && !taker.may_take_blank() {
                    at += 1;
                    continue;
                } else if opening != Opening::Wide || text[at..].starts_with(char::is_whitespace) {
                    break;
                }
            }
            let (length, lexemes) = match scanner.byte_habits[usize::from(byte)] {
                known if known.text == scanner.texts => (1, known.lexemes),
                _ => {
                    let ahead = &bytes[at..bytes.len().min(at + LONGEST_SCAN)];
                    let Some((length, state)) = scanner.dfa.known_match(automaton, start, ahead)
                    else {
                        break;
                    };
                    let lexemes = match scanner.habits.get(scanner.dfa.number(state)) {
                        Some(known) if known.text == scanner.texts => known.lexemes,
                        _ => self.learn(scanner, state, taker.list()),
                    };
                    if length == 1 && !has_modes && scanner.dfa.unfinished(state).is_empty() {
                        scanner.byte_habits[usize::from(byte)] =
                            Habit { text: scanner.texts, lexemes };
                    }
                    (length, lexemes)
                }
            };
            let token = at..at + length;
            let is_taken =
                lexemes < Habit::SKIP && is_usual(token.clone()) && taker.take(token, lexemes);
            if !is_taken && lexemes != Habit::SKIP {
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
            false => list.number_of(lexemes),
            true if is_skipped => Habit::SKIP,
            true => Habit::ASK,
        };
        let number = dfa.number(state);
        habits.resize(habits.len().max(number + 1), Habit::default());
        habits[number] = Habit { text: *texts, lexemes };
        lexemes
    }
}
