//! Running the automaton from one place in a text, to find all that matches there.
//!
//! A scan goes on while any expression could still match. That can be far: in `a /* b /* c /* …`,
//! each `/*` begins a comment that is never closed, and reading to the end from each would take
//! quadratic time. So a long scan leaves its state at *checkpoints*, one in every 64 bytes. A later
//! scan that comes to a checkpoint in the same state must go the same way, and jumps ahead.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::DfaState;
use super::automaton::Automaton;
use super::dfa::Dfa;
use crate::input::Lexeme;
use crate::lexer::layout::margins::Margins;

const CHECKPOINT_EVERY: usize = 64;
/// An assertion looks at the next character, which has at most this many bytes.
const PEEK: usize = 4;

/// A state at an offset of the text.
type Point = (usize, DfaState);

/// Which expressions could win at the place where a scan began.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Competitors {
    All,
    /// Inside space that is skipped: only terminals that are nothing but white space.
    Blank,
    /// Where words or characters are the tokens: only text to skip.
    Skipped,
    /// All that this mode of ANTLR's lexer has.
    InMode(u32),
}

/// Where a lexer stands between two tokens. Only ANTLR's has more than one mode.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Modes {
    pub(crate) current: u32,
    /// The modes to go back to.
    pub(crate) pushed: Vec<u32>,
    /// How many rules in a row have changed the mode without reading.
    pub(crate) idle_switches: usize,
    /// The terminals that Lark's contextual lexer is to try for the next token.
    pub(crate) context: u32,
    pub(crate) margins: Margins,
}

/// What a policy does with a longest match, as far as the match alone decides that.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Habit {
    /// The number of the text for which it holds.
    pub(crate) text: u64,
    /// The list of lexemes of the token that it makes, or one of the two constants.
    pub(crate) lexemes: u32,
}

impl Habit {
    pub(crate) const SKIP: u32 = u32::MAX - 1;
    /// The policy has to be asked.
    pub(crate) const ASK: u32 = u32::MAX;
}

/// What is done at a byte where a token could begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opening {
    Scan,
    Space,
    /// White space that a terminal can begin with.
    Blank,
    /// The first byte of a longer character, which may be white space.
    Wide,
    /// The policy has to be asked.
    Ask,
}

/// The way that a long scan went.
#[derive(Clone, Debug)]
struct Jump {
    /// Its last checkpoint.
    to: Point,
    /// Its matches before that, in `Scanner::jumped_matches`.
    matches: Range<usize>,
}

/// What one thread needs for splitting text. It is kept between texts for the sake of its states.
#[derive(Debug, Default)]
pub(crate) struct Scanner {
    pub(crate) dfa: Dfa,
    pub(crate) modes: Modes,
    /// By the number of a state: what the policy does where that has the longest match.
    pub(crate) habits: Vec<Habit>,
    /// The same by byte, where that is a match which nothing can make longer.
    pub(crate) byte_habits: Vec<Habit>,
    /// How many texts it has been given.
    pub(crate) texts: u64,
    /// How often its states have been thrown away.
    pub(crate) restarts: u32,
    /// The result of a scan: each end of a match, with the state that lists what matches there.
    pub(crate) ends: Vec<Point>,
    /// The lexemes of the last token that was chosen.
    pub(crate) lexemes: Vec<Lexeme>,
    /// The end of each expression's match with its number, the longest first.
    pub(crate) matches: Vec<(usize, u32)>,
    /// By expression: whether it is in `matches`.
    pub(crate) is_listed: Vec<bool>,
    /// The text from this offset on may yet change or grow.
    pub(crate) horizon: usize,
    /// The offset up to which a pattern with look-around has had its say in the last choice.
    pub(crate) sight: usize,
    /// Whether Lark would count the line ends in what was last chosen.
    pub(crate) counts_lines: bool,
    /// Where each scan began that got as far as the horizon, until the caller takes them.
    pub(crate) at_horizon: Vec<(usize, Competitors)>,
    jumps: FxHashMap<Point, Jump>,
    jumped_matches: Vec<Point>,
    /// The highest offset in `jumps`.
    farthest: usize,
    /// The checkpoints of the current scan.
    passed: Vec<Point>,
}

impl Scanner {
    /// Makes ready for a text that is new, or that has changed from the offset `changed` on.
    pub(crate) fn set_text(&mut self, changed: usize, horizon: usize) {
        if self.farthest + PEEK > changed {
            self.forget_jumps();
        }
        self.horizon = horizon;
        self.at_horizon.clear();
    }

    fn forget_jumps(&mut self) {
        if self.farthest > 0 {
            (self.jumps, self.jumped_matches, self.farthest) = Default::default();
        }
    }

    /// The bytes that its states take.
    pub(crate) fn bytes(&self) -> usize {
        self.dfa.bytes()
    }

    /// The start state. This may throw away all others, to keep their memory bounded.
    #[inline]
    pub(crate) fn restart(&mut self, automaton: &Automaton) -> DfaState {
        if self.dfa.renew(automaton) {
            self.forget_jumps();
            self.habits.clear();
            self.restarts += 1;
        }
        self.dfa.starts[self.modes.current as usize]
    }

    /// Finds the matches that begin at `start`, and notes whether more text could change them.
    /// Returns the last point that it came to.
    #[inline]
    pub(crate) fn scan(
        &mut self,
        automaton: &Automaton,
        text: &str,
        start: usize,
        among: Competitors,
    ) -> Point {
        let reached = self.run::<false>(automaton, text, start..text.len());
        if reached.0 >= self.horizon {
            self.at_horizon.push((start, among));
        }
        reached
    }

    /// Reads a range of the text for as long as anything can match, and returns the last point
    /// that it came to. Unless `EVERY_END` is set, `ends` may lack all but the last end of each
    /// expression.
    #[inline]
    pub(crate) fn run<const EVERY_END: bool>(
        &mut self,
        automaton: &Automaton,
        text: &str,
        range: Range<usize>,
    ) -> Point {
        let (bytes, mut offset, mut state) =
            (text.as_bytes(), range.start, self.restart(automaton));
        if range.start > self.farthest {
            self.forget_jumps();
        }
        self.ends.clear();
        self.passed.clear();
        // The state of the last of `ends`, while that end may still be moved on.
        let mut last_match = DfaState::DEAD;
        let mut new_checkpoints = 0;
        let mut settled = self.dfa.settle(automaton, state, bytes, offset);
        while offset < range.end {
            let next = self.dfa.next(automaton, settled, bytes[offset]);
            if next == DfaState::DEAD {
                break;
            }
            (offset, state) = (offset + 1, next);
            if offset.is_multiple_of(CHECKPOINT_EVERY) {
                (offset, state) = self.pass((offset, state), range.end, &mut new_checkpoints);
                last_match = DfaState::DEAD;
            }
            settled = self.dfa.settle(automaton, state, bytes, offset);
            if settled.has_matches() {
                match self.ends.last_mut() {
                    Some(last) if !EVERY_END && settled == last_match => last.0 = offset,
                    _ => self.ends.push((offset, settled)),
                }
                last_match = settled;
            }
        }
        if new_checkpoints > 2 {
            self.remember::<EVERY_END>();
        }
        (offset, state)
    }

    /// Passes a checkpoint, and returns the point to go on from.
    #[inline(never)]
    fn pass(&mut self, mut point: Point, limit: usize, new_checkpoints: &mut usize) -> Point {
        if point.0 + PEEK > self.horizon {
            return point;
        }
        *new_checkpoints += 1;
        self.passed.push(point);
        while let Some(jump) = self.jumps.get(&point).filter(|jump| jump.to.0 <= limit) {
            let matches = &self.jumped_matches[jump.matches.clone()];
            self.ends.extend(matches.iter().filter(|end| end.0 >= point.0));
            point = jump.to;
            self.passed.push(point);
        }
        point
    }

    /// Lets later scans jump from each checkpoint of this one to its last.
    #[inline(never)]
    fn remember<const EVERY_END: bool>(&mut self) {
        let to = self.passed.pop().expect("the scan has passed several");
        let (first, mut seen) = (self.jumped_matches.len(), FxHashSet::default());
        let before = self.ends.iter().rev().filter(|end| end.0 < to.0);
        self.jumped_matches.extend(before.filter(|end| EVERY_END || seen.insert(end.1)));
        self.jumped_matches[first..].reverse();
        let jump = Jump { to, matches: first..self.jumped_matches.len() };
        self.jumps.extend(self.passed.drain(..).map(|from| (from, jump.clone())));
        self.farthest = self.farthest.max(to.0);
    }

    /// The state after all of a word that stands alone.
    #[inline]
    pub(crate) fn read_word(&mut self, automaton: &Automaton, word: &str) -> DfaState {
        let start = self.restart(automaton);
        let state = self.read(automaton, start, word, 0..word.len());
        if word.is_empty() {
            DfaState::DEAD
        } else {
            self.dfa.settle(automaton, state, word.as_bytes(), word.len())
        }
    }

    /// The state after a range of a text, with its assertions not yet settled.
    #[inline]
    pub(crate) fn read(
        &mut self,
        automaton: &Automaton,
        mut state: DfaState,
        text: &str,
        range: Range<usize>,
    ) -> DfaState {
        for at in range {
            let settled = self.dfa.settle(automaton, state, text.as_bytes(), at);
            state = self.dfa.next(automaton, settled, text.as_bytes()[at]);
        }
        state
    }
}
