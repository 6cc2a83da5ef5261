//! What has been read so far, and what can be asked of it.

use super::notes::{AtEnd, Buffers, Characters, OpenScan, Stretched};
use super::track::Track;
use crate::chart::{Bookmark, Stepwise};
use crate::grammar::{Policy, Sym};
use crate::lexer::{LentScanner, Lexer, Line, Modes};
use crate::parser::compiled::Parser;
use crate::{Limits, Result};

/// The limits are checked after so many bytes.
const BYTES_BETWEEN_CHECKS: usize = 1 << 12;
/// A guess, for the room that is reserved for the chart.
const BYTES_PER_TOKEN: usize = 4;

/// How much of a text to read. A number is the *horizon*, from which on the text may yet change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// It is all of the input.
    Whole,
    /// Only what is settled.
    Settled(usize),
    /// All of it, and what is unfinished at its end is noted.
    AsIfWhole(usize),
}

/// All that is needed to go back to an earlier point of the input.
#[derive(Clone, Debug)]
pub(crate) struct Checkpoint {
    bookmark: Bookmark,
    tokens: usize,
    offset: usize,
    listed: usize,
    scans: Vec<OpenScan>,
    modes: Modes,
    states: Vec<u32>,
    stretched: usize,
    is_text: bool,
}

pub(crate) struct Follower<'a, const RECORD: bool> {
    pub(super) lexer: &'a Lexer,
    pub(super) scanner: LentScanner<'a>,
    pub(super) track: Track<'a, RECORD>,
    /// How far the text has become tokens, or has been skipped.
    pub(super) offset: usize,
    /// In an exact split: the offset from which on characters are in the chart, but not in the list.
    pub(super) listed: usize,
    /// The stack of Lark's LALR parser, for its contextual lexer. It is empty if that is not known.
    pub(super) states: Vec<u32>,
    pub(super) characters: Characters,
    pub(super) buffers: Buffers,
    pub(super) stretched: Vec<Stretched>,
    pub(super) extent: Extent,
    pub(super) at_end: AtEnd,
    /// How many tokens the list has lost.
    pub(super) forgotten: usize,
    /// The offset at which the limits are next checked.
    next_check: usize,
}

impl<'a, const RECORD: bool> Follower<'a, RECORD> {
    /// A follower for a text of so many bytes. With 0, their number is unknown.
    pub(crate) fn new(parser: &'a Parser, bytes: usize, limits: Limits) -> Self {
        let lexer = &*parser.lexer;
        let tokens = if lexer.split.is_exact() { bytes } else { bytes.div_ceil(BYTES_PER_TOKEN) };
        let mut follower = Follower {
            lexer,
            scanner: lexer.scanner(),
            track: Track::new(Stepwise::new(&parser.engine, tokens, limits), lexer),
            offset: 0,
            listed: 0,
            states: Vec::from_iter(lexer.contenders.first_state(lexer.grammar.start)),
            characters: Characters::default(),
            buffers: Buffers::default(),
            stretched: Vec::new(),
            extent: Extent::Whole,
            at_end: AtEnd::default(),
            forgotten: 0,
            next_check: BYTES_BETWEEN_CHECKS,
        };
        follower.scanner.modes.context = follower.context();
        follower
    }

    pub(crate) fn chart(&mut self) -> &mut Stepwise<'a, RECORD> {
        &mut self.track.chart
    }

    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    /// Reads on in a text, and says whether it has shown that a sentence can begin so.
    pub(crate) fn read(&mut self, text: &str, extent: Extent) -> Result<bool> {
        let horizon = match extent {
            Extent::Whole => usize::MAX,
            Extent::Settled(horizon) | Extent::AsIfWhole(horizon) => horizon,
        };
        self.extent = extent;
        self.at_end.clear();
        let changed = self.scanner.horizon.min(horizon);
        self.scanner.set_text(changed, horizon);
        if self.lexer.split.is_exact() {
            return self.read_characters(text);
        }
        let is_dynamic = self.lexer.grammar.lexer_policy() == Some(Policy::Dynamic);
        loop {
            let scanner = &mut *self.scanner;
            self.offset = self.lexer.split_by_habit(scanner, text, self.offset, &mut self.track);
            self.track.failure.take().map_or(Ok(()), Err)?;
            self.check_now_and_then(text)?;
            let goes_on = self.offset < text.len()
                && if is_dynamic { self.follow_every_match(text)? } else { self.steer(text)? };
            if !goes_on {
                return Ok(self.offset == text.len() || self.at_end.can_go_on);
            }
        }
    }

    /// Reads a text that is all of the input, and says whether it is a sentence.
    pub(crate) fn read_sentence(&mut self, text: &str) -> Result<bool> {
        self.read(text, Extent::Whole)?;
        self.is_sentence(text)
    }

    /// Whether all of a text has been read, and is a sentence.
    pub(crate) fn is_sentence(&mut self, text: &str) -> Result<bool> {
        let is_read = self.offset == text.len() && (!self.is_text() || self.close_blocks(text)?);
        self.track.chart.end_if(is_read)
    }

    /// Whether it has been given only text, and no tokens.
    fn is_text(&self) -> bool {
        self.track.list.plain_split.is_some()
    }

    #[inline]
    pub(super) fn check_now_and_then(&mut self, text: &str) -> Result<()> {
        if self.offset < self.next_check { Ok(()) } else { self.check(text) }
    }

    fn check(&mut self, text: &str) -> Result<()> {
        let Track { chart, list, .. } = &mut self.track;
        self.next_check = self.offset + BYTES_BETWEEN_CHECKS;
        let share = self.offset as f64 / text.len() as f64;
        let tokens = if self.extent == Extent::Whole { chart.len() as f64 / share } else { 0.0 };
        chart.set_outlook(tokens as usize, list.bytes() + text.len());
        list.check(chart.limits())?;
        chart.tidy()
    }

    /// The terminals that can begin after all that has been read of a text.
    pub(crate) fn expected(&mut self, text: &str) -> Result<Vec<Sym>> {
        if self.offset < text.len() && !self.lexer.split.is_exact() {
            return Ok(Vec::new());
        }
        if self.is_text() {
            self.enter_last_line(text)?;
        }
        self.track.chart.look_at_everything()?;
        Ok(self.track.chart.expected())
    }

    /// The expected terminals that have begun and can go on, each with its first byte.
    pub(crate) fn unfinished(&self) -> Vec<(Sym, usize)> {
        self.going_on().chain(self.at_end.unfinished.iter().copied()).collect()
    }

    /// Whether it has stopped before a choice that is not settled.
    pub(crate) fn is_waiting(&self) -> bool {
        self.at_end.is_waiting
    }

    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            bookmark: self.track.chart.bookmark(),
            tokens: self.track.list.len(),
            offset: self.offset,
            listed: self.listed,
            scans: self.characters.scans.clone(),
            modes: self.scanner.modes.clone(),
            states: self.states.clone(),
            stretched: self.stretched.len(),
            is_text: self.is_text(),
        }
    }

    /// Goes back to a checkpoint. From `changed` on, the text is no longer what it has read.
    pub(crate) fn go_back(&mut self, checkpoint: &Checkpoint, changed: usize) {
        self.track.chart.go_back(&checkpoint.bookmark);
        self.track.list.truncate(checkpoint.tokens);
        self.track.list.plain_split = checkpoint.is_text.then_some(self.lexer.split);
        self.offset = checkpoint.offset;
        self.listed = checkpoint.listed;
        self.next_check = self.next_check.min(self.offset + BYTES_BETWEEN_CHECKS);
        self.characters.scans.clone_from(&checkpoint.scans);
        self.scanner.modes.clone_from(&checkpoint.modes);
        self.states.clone_from(&checkpoint.states);
        self.scanner.horizon = self.scanner.horizon.min(changed);
        self.stretched.truncate(checkpoint.stretched);
        self.at_end.clear();
    }

    /// Forgets the tokens of a text that lie more than some `context` behind. Returns how many
    /// bytes the caller must drop from the text.
    pub(crate) fn forget(&mut self, text: &str, context: usize) -> usize {
        let mut needed = self.characters.scans.first().map_or(self.offset, |scan| scan.start);
        if self.lexer.layout.is_some() && self.scanner.modes.margins.line == Line::Blank {
            // The line's margin has yet to be measured.
            needed = text[..needed].rfind('\n').unwrap_or(0);
        }
        let mut bytes = text.floor_char_boundary(needed.saturating_sub(context));
        if self.lexer.split.is_exact() {
            self.forgotten += text[..bytes].chars().count();
        } else {
            bytes = self.track.list.forget(bytes);
            self.forgotten = self.track.chart.len() - self.track.list.len();
        }
        self.offset -= bytes;
        self.next_check = 0;
        self.characters.scans.iter_mut().for_each(|scan| scan.start -= bytes);
        self.scanner.horizon = 0;
        bytes
    }
}
