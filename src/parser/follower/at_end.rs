//! What is under way where a text breaks off, when more of it may follow.

use std::ops::Range;

use super::notes::Witness;
use super::state::{Extent, Follower};
use crate::Result;
use crate::grammar::Split;
use crate::input::Lexeme;
use crate::lexer::{Competitors, DfaState, Purpose};

/// So many terminals are asked about one by one, since the memo is likely to know each.
const FEW_QUESTIONS: usize = 4;

impl<const RECORD: bool> Follower<'_, RECORD> {
    /// Stops before a choice that is not settled. If that `reaches_end`, a sentence can begin so.
    pub(super) fn wait(&mut self, reaches_end: bool) {
        self.at_end.is_waiting = true;
        self.at_end.can_go_on |= reaches_end;
    }

    /// Whether the text that has come since it began to wait is more of what was unfinished then.
    #[inline]
    pub(crate) fn is_still_unfinished(&mut self, text: &str, horizon: usize) -> bool {
        let scanner = &mut *self.scanner;
        let witness = self.at_end.witness.as_mut().filter(|it| it.restarts == scanner.restarts);
        let Some(witness) = witness else { return false };
        let sure = witness.offset..horizon.max(witness.offset);
        witness.state = self.lexer.read(scanner, witness.state, text, sure.clone());
        witness.offset = sure.end;
        let state = self.lexer.read(scanner, witness.state, text, sure.end..text.len());
        std::mem::replace(&mut witness.last_state, state) == state
            || scanner.dfa.unfinished(state).binary_search(&witness.expression).is_ok()
    }

    /// Looks again at the scans for the token at an offset that came near the end of the text.
    #[inline]
    pub(super) fn look_at_end(&mut self, text: &str, offset: usize) -> Result<()> {
        let next_mode = self.scanner.modes.current;
        for index in 0..self.scanner.at_horizon.len() {
            let (start, among) = self.scanner.at_horizon[index];
            match among {
                Competitors::InMode(mode) => self.scanner.modes.current = mode,
                // The lexer was only seeking the end of an unknown word.
                Competitors::All if start != offset => continue,
                _ => {}
            }
            self.look_at_scan(text, start, among)?;
        }
        self.scanner.at_horizon.clear();
        self.scanner.modes.current = next_mode;
        Ok(())
    }

    #[inline(never)]
    fn look_at_scan(&mut self, text: &str, start: usize, among: Competitors) -> Result<()> {
        let is_first = !self.at_end.is_unsettled;
        self.at_end.is_unsettled |= self.lexer.takes_unknown_words();
        // Later text can change what lies past the horizon, so a scan that gets there counts.
        let sure = start..self.scanner.horizon.max(start);
        let Some(sure_state) = self.scan_all(text, sure.clone()) else { return Ok(()) };
        let mut state = sure_state;
        let mut under_way = self.scanner.dfa.unfinished(state).iter();
        self.at_end.is_unsettled |= under_way.any(|&it| self.lexer.is_contender(&self.scanner, it));
        if sure.end != text.len() {
            self.at_end.is_unsettled |= self.find_unfinished(state, among)?.is_some();
            state = self.lexer.read(&mut self.scanner, state, text, sure.end..text.len());
        }
        if state == DfaState::DEAD {
            return Ok(());
        }
        let open = self.find_unfinished(state, among)?;
        self.at_end.is_unsettled |= open.is_some();
        self.at_end.can_go_on |= open.is_some();
        if matches!(self.extent, Extent::AsIfWhole(_)) {
            let unfinished = Vec::from_iter(self.lexer.unfinished(&self.scanner, state, among));
            let expected = self.expected_among(&unfinished)?;
            self.at_end.unfinished.extend(expected.iter().map(|it| (it.terminal, start)));
        } else if is_first && self.lexer.split == Split::Auto {
            let restarts = self.scanner.restarts;
            let witness = |expression| Witness {
                expression,
                last_state: state,
                state: sure_state,
                offset: sure.end,
                restarts,
            };
            self.at_end.witness = open.map(witness);
        }

        // More letters can make an unknown word of one that is known.
        let unknown = self.lexer.unknown_lexemes();
        if !unknown.is_empty() && among == Competitors::All {
            self.at_end.can_go_on |= self.track.chart.would_take(unknown)?;
        }
        Ok(())
    }

    /// The state after some bytes; none if the scan dies before their end.
    fn scan_all(&mut self, text: &str, bytes: Range<usize>) -> Option<DfaState> {
        let (reached, state) = self.lexer.read_from_start(&mut self.scanner, text, bytes.clone());
        (reached == bytes.end).then_some(state)
    }

    /// One of the expressions that a scan could go on with. Of terminals, only those count that the
    /// sentence expects: a pattern such as `/[^;]+/` may well be under way everywhere.
    fn find_unfinished(&mut self, state: DfaState, among: Competitors) -> Result<Option<u32>> {
        let mut unfinished = self.lexer.unfinished(&self.scanner, state, among);
        for (number, purpose) in unfinished.by_ref().take(FEW_QUESTIONS) {
            let Some(terminal) = purpose.terminal() else { return Ok(Some(number)) };
            if self.track.chart.would_take(&[Lexeme::single(terminal)])? {
                return Ok(Some(number));
            }
        }
        let rest = Vec::from_iter(unfinished);
        let expected = self.expected_among(&rest)?;
        let is_of_use = |purpose: Purpose| {
            purpose.terminal().is_none_or(|it| expected.first() == Some(&Lexeme::single(it)))
        };
        Ok(rest.into_iter().find(|it| is_of_use(it.1)).map(|it| it.0))
    }

    fn expected_among(&mut self, expressions: &[(u32, Purpose)]) -> Result<Vec<Lexeme>> {
        let terminals = expressions.iter().filter_map(|it| it.1.terminal());
        let mut lexemes = Vec::from_iter(terminals.map(Lexeme::single));
        self.track.chart.keep_expected(&mut lexemes)?;
        Ok(lexemes)
    }
}
