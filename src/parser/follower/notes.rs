//! What each way of following a text keeps from one token to the next.

use super::paths::Edge;
use crate::chart::Kind;
use crate::grammar::Sym;
use crate::input::Lexeme;
use crate::lexer::{DfaState, Match};

/// What the scans of one reading have found at the end of the text.
#[derive(Debug, Default)]
pub(super) struct AtEnd {
    /// Whether later text could change a choice.
    pub(super) is_unsettled: bool,
    /// Whether the reading has stopped before that choice.
    pub(super) is_waiting: bool,
    /// Whether later text could finish a token or a comment, so that a sentence can begin so.
    pub(super) can_go_on: bool,
    /// The expected terminals that the end of the text is inside of, each with its first byte.
    pub(super) unfinished: Vec<(Sym, usize)>,
    pub(super) witness: Option<Witness>,
}

impl AtEnd {
    pub(super) fn clear(&mut self) {
        self.is_unsettled = false;
        self.is_waiting = false;
        self.can_go_on = false;
        self.unfinished.clear();
        self.witness = None;
    }
}

/// A token or a comment that is unfinished where a follower waits. As long as later text goes on
/// with it, a sentence can begin with that text, and nothing else needs to be read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Witness {
    pub(super) expression: u32,
    /// The state of its scan at an offset before which the text cannot change.
    pub(super) state: DfaState,
    pub(super) offset: usize,
    /// Its state at the end of the text.
    pub(super) last_state: DfaState,
    /// The states are void once the automaton has started afresh.
    pub(super) restarts: u32,
}

/// Terminals that began at one token and are not over.
#[derive(Clone, Copy, Debug)]
pub(super) struct OpenScan {
    pub(super) position: usize,
    /// The first byte of that token.
    pub(super) start: usize,
    pub(super) state: DfaState,
}

/// What is kept from one character to the next.
#[derive(Debug, Default)]
pub(super) struct Characters {
    pub(super) scans: Vec<OpenScan>,
    /// Those that are open after the character that is being read.
    pub(super) next_scans: Vec<OpenScan>,
    pub(super) lexemes: Vec<Lexeme>,
    /// By ASCII character, as far as it is known and does not depend on the text around it.
    pub(super) kinds: Vec<Kind>,
}

/// What is kept from one point to the next, for the sake of its memory.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    /// The offsets at which a terminal can begin after a point, in order.
    pub(super) starts: Vec<usize>,
    pub(super) matches: Vec<Match>,
    /// The terminals of those matches that the sentence expects, and their edges.
    pub(super) lexemes: Vec<Lexeme>,
    pub(super) edges: Vec<Edge>,
}

/// A lexeme that also covers more tokens, because one way to end the text is to skip those.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretched {
    pub(super) position: usize,
    pub(super) lexeme: Lexeme,
    pub(super) more: u32,
}
