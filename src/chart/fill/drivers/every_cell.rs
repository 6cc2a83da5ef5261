//! Filling a chart that is to be looked at or searched. It takes no shortcuts, and has no memo.

use super::open_leaves::OpenLeaves;
use crate::chart::fill::recurrence::{Fill, Goal};
use crate::input::Lexeme;
use crate::util::narrow;
use crate::{Result, Tokens};

impl<const RECORD: bool> Fill<'_, RECORD> {
    pub(super) fn fill_every_cell(&mut self, tokens: &Tokens) -> Result<()> {
        let mut leaves = OpenLeaves::default();
        for end in 1..=narrow(tokens.len()) {
            let is_alive =
                self.reached == end - 1 || !matches!(self.goal, Goal::Chart | Goal::Open(_));
            if !is_alive && leaves.is_empty() {
                break;
            }
            let ahead = self.look_ahead(tokens, end);
            // If the last token was of no use, only a longer terminal that began earlier can go on.
            let behind = if is_alive { tokens.lexemes(end as usize - 1) } else { &[] };
            self.add_column(end, behind, ahead, &mut leaves)?;
        }
        self.check()
    }

    /// Fills and pushes the column at `end`, given the lexemes that begin before and after it.
    pub(super) fn add_column(
        &mut self,
        end: u32,
        behind: &[Lexeme],
        ahead: &[Lexeme],
        leaves: &mut OpenLeaves,
    ) -> Result<()> {
        leaves.pass((end as usize).saturating_sub(1), behind.iter().copied());
        self.fill_column(end, &leaves.ending, ahead)?;
        self.push_column(!leaves.is_empty());
        Ok(())
    }

    /// Sets the look-ahead filter to the lexemes of the token after `end`, and returns them.
    pub(super) fn look_ahead<'t>(&mut self, tokens: &'t Tokens, end: u32) -> &'t [Lexeme] {
        let is_last = end as usize == tokens.len();
        let lexemes = if is_last { &[] } else { tokens.lexemes(end as usize) };
        let lookahead = &mut self.column.lookahead;
        lookahead.expect(lexemes);
        match (self.goal, is_last) {
            (Goal::Table, _) => lookahead.turn_off(),
            (Goal::Open(first), _) if end >= first => lookahead.turn_off(),
            (Goal::Stretches | Goal::Longest, _) | (_, true) => lookahead.expect_end(),
            _ => {}
        }
        lexemes
    }
}
