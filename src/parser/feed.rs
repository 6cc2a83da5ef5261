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
    /// How many of the checkpoints it has. The follower waits at the last of those.
    checkpoints: usize,
    /// How many bytes after that checkpoint have been read under the limits.
    tried: usize,
}

pub(super) struct Feed<'a> {
    lexer: &'a Lexer,
    follower: Follower<'a, false>,
    /// Before the first piece, and after each that has not been taken back.
    history: Vec<Fed>,
    checkpoints: Vec<Checkpoint>,
    /// Whether the follower has read past its checkpoint, to the end of the text.
    is_ahead: bool,
}

impl<'a> Feed<'a> {
    pub(super) fn new(parser: &'a Parser, limits: Limits) -> Self {
        let mut follower = Follower::new(parser, 0, limits);
        follower.chart().keep_trail();
        let checkpoints = vec![follower.checkpoint()];
        let history = vec![Fed { checkpoints: 1, ..Fed::default() }];
        Feed { lexer: &parser.lexer, follower, history, checkpoints, is_ahead: false }
    }

    pub(super) fn set_limits(&mut self, limits: Limits) {
        self.follower.chart().set_limits(limits);
    }

    fn last(&self) -> Fed {
        self.history[self.history.len() - 1]
    }

    /// Adds a piece to the text if some sentence can begin with all that it then has, and says so.
    pub(super) fn push(&mut self, text: &mut Text, input: Input<'_>) -> Result<bool> {
        let fed = self.read(text, input);
        match fed {
            Ok(Some(fed)) => self.history.push(fed),
            _ => self.take_back(text, self.history.len() - 1),
        }
        Ok(fed?.is_some())
    }

    /// Goes back to the first so many pieces.
    pub(super) fn take_back(&mut self, text: &mut Text, pieces: usize) {
        self.history.truncate(pieces + 1);
        let Fed { horizon, given_length, checkpoints, .. } = self.last();
        let open = match self.lexer.cleaning() == Cleaning::Nothing {
            true => String::new(),
            false => text.given()[horizon.given..given_length].to_owned(),
        };
        text.truncate(horizon);
        text.push(&open, Cleaning::Everything);
        self.checkpoints.truncate(checkpoints);
        self.go_back();
    }

    fn go_back(&mut self) {
        let Fed { horizon, checkpoints, .. } = self.last();
        self.follower.go_back(&self.checkpoints[checkpoints - 1], horizon.cleaned);
        self.is_ahead = false;
    }

    /// The follower, once it has read the text as if that ended here.
    pub(super) fn catch_up(&mut self, text: &Text) -> Result<&mut Follower<'a, false>> {
        if !self.is_ahead {
            let extent = Extent::AsIfWhole(self.last().horizon.cleaned);
            self.follower.read(text.cleaned(), extent).inspect_err(|_| self.go_back())?;
            self.is_ahead = true;
        }
        Ok(&mut self.follower)
    }

    fn read(&mut self, text: &mut Text, input: Input<'_>) -> Result<Option<Fed>> {
        let limits = self.follower.chart().limits();
        let held = size_of_val(&self.history[..]) + size_of_val(&self.checkpoints[..]);
        limits.check_memory(held)?;
        let given_length = self.history[self.history.len() - 1].given_length;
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
        let horizon = text.continue_with(self.last().horizon, piece, self.lexer.cleaning());
        self.read_text(text, horizon)
    }

    fn read_text(&mut self, text: &Text, horizon: Offsets) -> Result<Option<Fed>> {
        if self.is_ahead {
            self.go_back();
        }
        let mut fed = Fed { horizon, given_length: text.end().given, ..self.last() };
        let (text, horizon) = (text.cleaned(), horizon.cleaned);
        let settled = self.follower.offset();
        let fits = self.follower.is_still_unfinished(text, horizon)
            || self.follower.read(text, Extent::Settled(horizon))?;
        if !fits && !self.follower.is_waiting() {
            return Ok(None);
        }
        if self.follower.offset() > settled {
            self.checkpoints.push(self.follower.checkpoint());
            fed.checkpoints += 1;
            fed.tried = 0;
        }
        // A question cannot fail, so what is left for it to read must not be much more than has
        // been read under the limits.
        let unread = text.len() - self.follower.offset();
        if fits && unread <= SHORT + 2 * fed.tried {
            return Ok(Some(fed));
        }
        fed.tried = unread;
        self.is_ahead = true;
        Ok(self.follower.read(text, Extent::AsIfWhole(horizon))?.then_some(fed))
    }

    fn read_tokens(&mut self, text: &mut Text, tokens: &Tokens) -> Result<Option<Fed>> {
        if self.lexer.has_split(tokens) && self.lexer.split == Split::Bytes {
            let bytes = Vec::from_iter(tokens.text().chars().map(|c| c as u8));
            return self.read(text, Input::Bytes(&bytes));
        } else if self.lexer.has_split(tokens) {
            return self.read(text, Input::Text(tokens.whole_text().given()));
        } else if tokens.is_empty() {
            return Ok(Some(self.last()));
        }
        if !self.catch_up(text)?.read_tokens(tokens, text)? {
            return Ok(None);
        }
        self.checkpoints.push(self.follower.checkpoint());
        self.is_ahead = false;
        let horizon = text.end();
        let checkpoints = self.checkpoints.len();
        Ok(Some(Fed { horizon, given_length: horizon.given, checkpoints, tried: 0 }))
    }
}
