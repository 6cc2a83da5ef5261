//! Following a text that has a lexer: the fill says which of the lexer's offers to take.

use super::state::{Extent, Follower};
use crate::Result;
use crate::lexer::Choice;

impl<const RECORD: bool> Follower<'_, RECORD> {
    /// Takes the token at `offset` or skips what is there, and says whether it could.
    pub(super) fn steer(&mut self, text: &str) -> Result<bool> {
        let may_wait = matches!(self.extent, Extent::Settled(_));
        let modes = may_wait.then(|| self.scanner.modes.clone());
        let mut choice =
            self.lexer.choose(&mut self.scanner, text, self.offset, &mut self.track)?;
        self.look_at_end(text, self.offset)?;
        if let Some(modes) = modes
            && !self.settle(&mut choice)
        {
            self.scanner.modes = modes;
            self.wait(choice.end() == Some(text.len()));
            return Ok(false);
        }
        self.offset = match choice {
            Choice::Stuck => return Ok(false),
            Choice::Skip(end) => end,
            Choice::Token { bytes, is_wildcard } => {
                self.track.add(bytes.clone(), &self.scanner.lexemes, is_wildcard)?;
                bytes.end
            }
        };
        Ok(true)
    }

    /// Says whether no later text can change a choice. White space is cut down to its part that is so.
    fn settle(&self, choice: &mut Choice) -> bool {
        let horizon = self.scanner.horizon;
        let is_sure = match choice {
            Choice::Skip(end) if self.lexer.grammar.lexicon().is_none() => {
                let is_sure = self.offset < horizon;
                *end = if is_sure && !self.at_end.is_unsettled { horizon.min(*end) } else { *end };
                is_sure
            }
            // Whether a token may end depends on the character after it.
            _ => choice.end().unwrap_or(self.offset) < horizon,
        };
        is_sure && !self.at_end.is_unsettled
    }
}
