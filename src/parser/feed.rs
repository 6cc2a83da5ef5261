//! Giving a follower its input piece by piece, and taking pieces back.
//!
//! Between two pieces the follower waits at the end of what is settled. The rest is read only if
//! that is the one way to tell whether a piece fits, or if someone asks what comes next.

use super::compiled::Parser;
use super::follower::{Checkpoint, Extent, Follower};
use crate::grammar::Split;
use crate::input::{Cleaning, Input, Offsets, Text, Tokens};
use crate::lexer::{Lexer, as_utf8, check_length};
use crate::{Limits, Result};

/// So many bytes may be left unread whatever came before.
const SHORT: usize = 64;

/// The input after some pieces.
#[derive(Clone, Copy, Debug, Default)]
struct Fed {
    /// From here on, later text can still change how the text is cleaned.
    horizon: Offsets,
    /// The length of the text as it was given.
    given_length: usize,
    /// How many bytes after the checkpoint have been read under the limits.
    tried: usize,
}

/// All that is needed to go back to the input after some pieces.
#[derive(Debug)]
pub(super) struct Saved {
    fed: Fed,
    checkpoint: Checkpoint,
}

pub(super) struct Feed<'a> {
    lexer: &'a Lexer,
    follower: Follower<'a, false>,
    fed: Fed,
    /// Where the follower waits.
    checkpoint: Checkpoint,
    /// Whether the follower has read past that, to the end of the text.
    is_ahead: bool,
}

impl<'a> Feed<'a> {
    pub(super) fn new(parser: &'a Parser, limits: Limits) -> Self {
        let mut follower = Follower::new(parser, 0, limits);
        follower.chart().keep_trail();
        let checkpoint = follower.checkpoint();
        Feed { lexer: &parser.lexer, follower, fed: Fed::default(), checkpoint, is_ahead: false }
    }

    pub(super) fn set_limits(&mut self, limits: Limits) {
        self.follower.chart().set_limits(limits);
    }

    /// Adds a piece to the text if some sentence can begin with all that it then has, and says so.
    pub(super) fn push(&mut self, text: &mut Text, input: Input<'_>) -> Result<bool> {
        let is_taken = self.read(text, input);
        if !matches!(is_taken, Ok(true)) {
            self.take_back(text);
        }
        is_taken
    }

    pub(super) fn save(&self) -> Saved {
        Saved { fed: self.fed, checkpoint: self.checkpoint.clone() }
    }

    /// Goes back to an earlier input, none of which has been taken back since.
    pub(super) fn restore(&mut self, text: &mut Text, saved: &Saved) {
        self.fed = saved.fed;
        self.checkpoint.clone_from(&saved.checkpoint);
        self.take_back(text);
    }

    /// Drops all that the text and the follower have past what has been fed.
    fn take_back(&mut self, text: &mut Text) {
        let Fed { horizon, given_length, .. } = self.fed;
        let open = match self.lexer.cleaning() == Cleaning::Nothing {
            true => String::new(),
            false => text.given()[horizon.given..given_length].to_owned(),
        };
        text.truncate(horizon);
        text.push(&open, Cleaning::Everything);
        self.go_back();
    }

    fn go_back(&mut self) {
        self.follower.go_back(&self.checkpoint, self.fed.horizon.cleaned);
        self.is_ahead = false;
    }

    /// The follower, once it has read the text as if that ended here.
    pub(super) fn catch_up(&mut self, text: &Text) -> Result<&mut Follower<'a, false>> {
        if !self.is_ahead {
            let extent = Extent::AsIfWhole(self.fed.horizon.cleaned);
            self.follower.read(text.cleaned(), extent).inspect_err(|_| self.go_back())?;
            self.is_ahead = true;
        }
        Ok(&mut self.follower)
    }

    /// Asks that follower a question, which may make it end the last line or enter it.
    pub(super) fn ask<T>(
        &mut self,
        text: &Text,
        question: impl FnOnce(&mut Follower<'a, false>) -> Result<T>,
    ) -> Result<T> {
        let answer = question(self.catch_up(text)?);
        if self.lexer.layout.is_some() {
            self.go_back();
        }
        answer
    }

    fn read(&mut self, text: &mut Text, input: Input<'_>) -> Result<bool> {
        let limits = self.follower.chart().limits();
        limits.check_cancel()?;
        let given_length = self.fed.given_length;
        let piece = match (input, self.lexer.split) {
            (Input::Text(piece), Split::Bytes) => {
                return self.read(text, Input::Bytes(piece.as_bytes()));
            }
            (Input::Text(piece), _) => piece,
            (Input::Bytes(bytes), Split::Bytes) => {
                check_length(given_length + bytes.len(), limits)?;
                text.push_bytes(bytes);
                return self.read_text(text, text.end());
            }
            (Input::Bytes(bytes), _) => as_utf8(bytes)?,
            (input, _) => {
                let tokens = self.lexer.tokenize(input, limits)?;
                return self.read_tokens(text, &tokens);
            }
        };
        check_length(given_length + piece.len(), limits)?;
        let horizon = text.continue_with(self.fed.horizon, piece, self.lexer.cleaning());
        self.read_text(text, horizon)
    }

    fn read_text(&mut self, text: &Text, horizon: Offsets) -> Result<bool> {
        if self.is_ahead {
            self.go_back();
        }
        let mut fed = Fed { horizon, given_length: text.end().given, ..self.fed };
        let (text, horizon) = (text.cleaned(), horizon.cleaned);
        let settled = self.follower.offset();
        let fits = self.follower.is_still_unfinished(text, horizon)
            || self.follower.read(text, Extent::Settled(horizon))?;
        if !fits && !self.follower.is_waiting() {
            return Ok(false);
        }
        let mut checkpoint = None;
        if self.follower.offset() > settled {
            checkpoint = Some(self.follower.checkpoint());
            fed.tried = 0;
        }
        // A question cannot fail, so what is left for it to read must not be much more than has
        // been read under the limits. Where a match can be given up, nothing may be left.
        let unread = text.len() - self.follower.offset();
        if !fits || unread > SHORT + 2 * fed.tried || unread > 0 && self.lexer.can_give_up {
            fed.tried = unread;
            self.is_ahead = true;
            if !self.follower.read(text, Extent::AsIfWhole(horizon))? {
                return Ok(false);
            }
        }
        self.fed = fed;
        if let Some(checkpoint) = checkpoint {
            self.checkpoint = checkpoint;
        }
        Ok(true)
    }

    fn read_tokens(&mut self, text: &mut Text, tokens: &Tokens) -> Result<bool> {
        if self.lexer.has_split(tokens) && self.lexer.split == Split::Bytes {
            let bytes = Vec::from_iter(tokens.text().chars().map(|c| c as u8));
            return self.read(text, Input::Bytes(&bytes));
        } else if self.lexer.has_split(tokens) {
            return self.read(text, Input::Text(tokens.whole_text().given()));
        } else if tokens.is_empty() {
            return Ok(true);
        }
        if !self.catch_up(text)?.read_tokens(tokens, text)? {
            return Ok(false);
        }
        self.checkpoint = self.follower.checkpoint();
        self.is_ahead = false;
        self.fed = Fed { horizon: text.end(), given_length: text.end().given, tried: 0 };
        Ok(true)
    }
}
