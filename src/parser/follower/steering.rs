//! Following a text that has a lexer: the fill says which of the lexer's offers to take.

use super::state::{Extent, Follower};
use crate::Result;
use crate::lexer::Choice;

impl<const RECORD: bool> Follower<'_, RECORD> {
    /// Takes the token at `offset` or skips what is there, and says whether it could.
    pub(super) fn steer(&mut self, text: &str) -> Result<bool> {
        let may_wait = matches!(self.extent, Extent::Settled(_));
        let modes = may_wait.then(|| self.scanner.modes.clone());
        self.scanner.sight = 0;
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
        self.follow(choice)
    }

    /// Carries out a choice, and says whether there was one.
    fn follow(&mut self, choice: Choice) -> Result<bool> {
        self.offset = match choice {
            Choice::Stuck => return Ok(false),
            Choice::Skip(end) => end,
            Choice::Token { bytes, is_wildcard } => {
                self.track.add(bytes.clone(), &self.scanner.lexemes, is_wildcard)?;
                self.step_automaton();
                bytes.end
            }
        };
        Ok(true)
    }

    /// Tells Lark's contextual lexer what state its LALR parser is in after the last token.
    fn step_automaton(&mut self) {
        let Some(table) = self.lexer.contenders.table.as_ref() else { return };
        let is_shifted = match self.scanner.lexemes[..] {
            [only] if !self.states.is_empty() => {
                table.feed(&mut self.states, only.terminal.0, None) == Ok(true)
            }
            _ => false,
        };
        if !is_shifted {
            self.states.clear();
        }
        self.scanner.modes.context = self.context();
    }

    pub(super) fn context(&self) -> u32 {
        self.states.last().map_or(0, |&state| self.lexer.contenders.context_in(state))
    }

    /// Ends the last line and all blocks of a text that has been read, and says whether it could.
    pub(super) fn close_blocks(&mut self, text: &str) -> Result<bool> {
        while let Some(choice) =
            self.lexer.choose_at_end(&mut self.scanner, text, &mut self.track)?
        {
            if !self.follow(choice)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes the tokens that the last line's margin calls for, as far as the sentence allows them.
    pub(super) fn enter_last_line(&mut self, text: &str) -> Result<()> {
        while let Some(choice) =
            self.lexer.choose_before_more(&mut self.scanner, text, &mut self.track)?
        {
            if !self.follow(choice)? {
                break;
            }
        }
        Ok(())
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
        is_sure && self.scanner.sight < horizon.max(1) && !self.at_end.is_unsettled
    }
}
