//! Following a text that has a lexer: the recogniser says which of the lexer's offers to take.

use super::state::Follower;
use crate::chart::Stepwise;
use crate::error::Error;
use crate::input::Lexeme;
use crate::lexer::{Choice, Competitors, Guide, Purpose};
use crate::limits::Limits;

struct Steering<'a> {
    chart: &'a mut Stepwise,
    limits: &'a Limits,
}

impl Guide for Steering<'_> {
    fn takes(&mut self, lexemes: &[Lexeme]) -> Result<bool, Error> {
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

impl Follower {
    /// Makes tokens of the text from `offset` on, and says whether a sentence can begin so.
    pub(super) fn steer(&mut self, limits: &Limits) -> Result<bool, Error> {
        let (horizon, mut is_settled, mut can_go_on) = (self.settled.horizon.cleaned, true, false);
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
                    self.chart.look_ahead(&self.scanner.lexemes, limits)?;
                    let is_expected =
                        |lexeme: &&Lexeme| self.chart.expects(self.chart.len(), lexeme.terminal);
                    self.leaves.clear();
                    self.leaves.extend(self.scanner.lexemes.iter().filter(is_expected));
                    self.add_token(bytes, is_wildcard, limits)?;
                }
            }
            if is_settled {
                (self.settled.tokens, self.settled.offset) =
                    (self.position(), self.offset.min(horizon));
                self.settled.modes.clone_from(&self.scanner.modes);
            }
        }
        Ok(true)
    }

    /// Looks again at the scans that came near the end of the text. Only what the sentence expects
    /// counts: a pattern such as `/[^;]+/` may well be under way everywhere.
    #[inline(never)]
    pub(super) fn look_at_end(&mut self, limits: &Limits) -> Result<AtEnd, Error> {
        let (horizon, text) = (self.settled.horizon.cleaned, self.text.cleaned());
        let (lexer, scanner, position) = (&*self.lexer, &mut self.scanner, self.chart.len());
        let mut at_end = AtEnd { is_unsettled: lexer.takes_unknown_words(), can_go_on: false };
        let next_mode = scanner.modes.current;
        for (start, among) in std::mem::take(&mut scanner.at_horizon) {
            if let Competitors::InMode(mode) = among {
                scanner.modes.current = mode;
            }
            if among == Competitors::All && start != self.offset {
                // The lexer was only seeking the end of an unknown word.
                continue;
            }
            for end in [horizon.max(start), text.len()] {
                let (reached, state) = lexer.read_from_start(scanner, text, start..end);
                let is_at_end = end == text.len();
                let (mut lexemes, mut has_others) = (Vec::new(), false);
                let note = |purpose: Purpose| match purpose {
                    Purpose::Terminal(terminal) => lexemes.push(Lexeme::single(terminal)),
                    _ => has_others = true,
                };
                match (reached == end, is_at_end) {
                    (false, _) => break,
                    (true, false) => lexer.under_way(scanner, state, among).for_each(note),
                    (true, true) => lexer.unfinished(scanner, state, among).for_each(note),
                }
                self.chart.look_ahead(&lexemes, limits)?;
                lexemes.retain(|lexeme| self.chart.expects(position, lexeme.terminal));
                at_end.is_unsettled |= has_others || !lexemes.is_empty();
                if is_at_end {
                    // More letters can make an unknown word of one that is known.
                    let unknown = lexer.unknown_lexemes();
                    if !unknown.is_empty() && among == Competitors::All {
                        has_others |= Steering { chart: &mut self.chart, limits }.takes(unknown)?;
                    }
                    at_end.can_go_on |= has_others;
                    self.unfinished.extend(lexemes.iter().map(|lexeme| (lexeme.terminal, start)));
                    break;
                }
            }
        }
        scanner.modes.current = next_mode;
        Ok(at_end)
    }
}
