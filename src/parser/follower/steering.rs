//! Following a text that has a lexer: the recogniser says which of the lexer's offers to take.
//!
//! The text may have come in pieces, with more to follow. After `1`, a later `2` would make the
//! token `12`. So a token is *settled* only if no later text can change it or any before it, and
//! those that are not are made again after the next piece.

use std::ops::Range;

use super::state::Follower;
use crate::chart::Stepwise;
use crate::grammar::Sym;
use crate::input::Lexeme;
use crate::lexer::{Choice, Competitors, Guide, Purpose};
use crate::{Limits, Result};

struct Steering<'a> {
    chart: &'a mut Stepwise,
    limits: &'a Limits,
}

impl Guide for Steering<'_> {
    fn takes(&mut self, lexemes: &[Lexeme]) -> Result<bool> {
        self.chart.look_ahead(lexemes, self.limits)?;
        Ok(lexemes.iter().any(|lexeme| self.chart.expects(self.chart.len(), lexeme.terminal)))
    }
}

/// What the scans for one token found at the end of the text.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct AtEnd {
    /// Whether later text could change the choice.
    is_unsettled: bool,
    /// Whether something other than a terminal is unfinished, such as a comment.
    pub(super) can_go_on: bool,
}

/// What a scan has begun and could go on with.
struct UnderWay {
    /// Only those that the sentence expects count: a pattern such as `/[^;]+/` may well be under way
    /// everywhere.
    terminals: Vec<Sym>,
    /// Whether there is something else, such as a comment.
    has_others: bool,
}

impl Follower {
    /// Makes tokens of the text from `offset` on, and says whether a sentence can begin so.
    pub(super) fn steer(&mut self, limits: &Limits) -> Result<bool> {
        let horizon = self.settled.horizon.cleaned;
        let mut is_settled = true;
        let mut can_go_on = false;
        while self.is_stuck() {
            let steering = &mut Steering { chart: &mut self.chart, limits };
            let choice =
                self.lexer.choose(&mut self.scanner, self.text.cleaned(), self.offset, steering)?;
            if !self.scanner.at_horizon.is_empty() {
                let at_end = self.look_at_end(limits)?;
                is_settled &= !at_end.is_unsettled;
                can_go_on |= at_end.can_go_on;
            }
            match choice {
                Choice::Stuck => return Ok(can_go_on || !self.unfinished.is_empty()),
                Choice::Skip(end) => {
                    is_settled &= self.offset < horizon;
                    self.offset = end;
                }
                Choice::Token { bytes, is_wildcard } => {
                    // Whether a token may end depends on the character after it.
                    is_settled &= bytes.end < horizon;
                    self.add_chosen(bytes, is_wildcard, limits)?;
                }
            }
            if is_settled {
                self.settled.tokens = self.position();
                self.settled.offset = self.offset.min(horizon);
                self.settled.modes.clone_from(&self.scanner.modes);
            }
        }
        Ok(true)
    }

    /// Adds the token that the lexer has chosen, as those of its terminals that are expected.
    fn add_chosen(
        &mut self,
        bytes: Range<usize>,
        is_wildcard: bool,
        limits: &Limits,
    ) -> Result<()> {
        let offered = &self.scanner.lexemes;
        self.chart.look_ahead(offered, limits)?;
        let position = self.position();
        self.leaves.clear();
        self.leaves.extend(offered.iter().filter(|it| self.chart.expects(position, it.terminal)));
        self.add_token(bytes, is_wildcard, limits)
    }

    /// Looks again at the scans that came near the end of the text.
    #[inline(never)]
    pub(super) fn look_at_end(&mut self, limits: &Limits) -> Result<AtEnd> {
        let horizon = self.settled.horizon.cleaned;
        let text_end = self.text.cleaned().len();
        let mut at_end = AtEnd { is_unsettled: self.lexer.takes_unknown_words(), can_go_on: false };
        let next_mode = self.scanner.modes.current;
        for (start, among) in std::mem::take(&mut self.scanner.at_horizon) {
            match among {
                Competitors::InMode(mode) => self.scanner.modes.current = mode,
                // The lexer was only seeking the end of an unknown word.
                Competitors::All if start != self.offset => continue,
                _ => {}
            }
            // Later text can change what lies past the horizon, so a scan that gets there counts.
            let sure = start..horizon.max(start);
            if sure.end != text_end {
                let Some(open) = self.under_way(sure, among, limits)? else { continue };
                at_end.is_unsettled |= open.has_others || !open.terminals.is_empty();
            }
            let Some(open) = self.under_way(start..text_end, among, limits)? else { continue };
            at_end.is_unsettled |= open.has_others || !open.terminals.is_empty();
            at_end.can_go_on |= open.has_others;
            self.unfinished.extend(open.terminals.iter().map(|&terminal| (terminal, start)));

            // More letters can make an unknown word of one that is known.
            let unknown = self.lexer.unknown_lexemes();
            if !unknown.is_empty() && among == Competitors::All {
                at_end.can_go_on |= Steering { chart: &mut self.chart, limits }.takes(unknown)?;
            }
        }
        self.scanner.modes.current = next_mode;
        Ok(at_end)
    }

    /// What is under way after these bytes; none if the scan dies before their end.
    fn under_way(
        &mut self,
        bytes: Range<usize>,
        among: Competitors,
        limits: &Limits,
    ) -> Result<Option<UnderWay>> {
        let text = self.text.cleaned();
        let (reached, state) = self.lexer.read_from_start(&mut self.scanner, text, bytes.clone());
        if reached != bytes.end {
            return Ok(None);
        }
        let mut lexemes = Vec::new();
        let mut has_others = false;
        let note = |purpose: Purpose| match purpose {
            Purpose::Terminal(terminal) => lexemes.push(Lexeme::single(terminal)),
            _ => has_others = true,
        };
        if bytes.end == text.len() {
            self.lexer.unfinished(&self.scanner, state, among).for_each(note);
        } else {
            self.lexer.under_way(&self.scanner, state, among).for_each(note);
        }
        self.chart.look_ahead(&lexemes, limits)?;
        let position = self.position();
        let terminals = lexemes.iter().map(|lexeme| lexeme.terminal);
        let terminals = terminals.filter(|&it| self.chart.expects(position, it)).collect();
        Ok(Some(UnderWay { terminals, has_others }))
    }
}
