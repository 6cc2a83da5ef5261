//! Giving input to a follower, and taking it back.

use super::state::{Checkpoint, Follower};
use crate::grammar::{Policy, Split};
use crate::input::{Cleaning, EdgeWeight, Input, Lexeme, Offsets, Text, Tokens};
use crate::lexer::{as_utf8, check_length};
use crate::{Limits, Result};

impl Follower {
    /// Reads more input, and says whether some sentence can begin with all that has been given.
    pub(crate) fn push(&mut self, input: Input<'_>, limits: &Limits) -> Result<bool> {
        match (input, self.lexer.split) {
            (Input::Text(text), Split::Bytes) => self.push(Input::Bytes(text.as_bytes()), limits),
            (Input::Text(text), _) => self.push_text(text, limits),
            (Input::Bytes(bytes), Split::Bytes) => {
                check_length(self.settled.given_length + bytes.len(), limits)?;
                self.text.push_bytes(bytes);
                self.read_new_text(self.text.end(), limits)
            }
            (Input::Bytes(bytes), _) => self.push_text(as_utf8(bytes)?, limits),
            (input, split) => match self.lexer.tokenize(input, limits)? {
                tokens if !self.lexer.has_split(&tokens) => {
                    self.push_tokens(&tokens, tokens.len(), limits)
                }
                tokens if split == Split::Bytes => {
                    let bytes = Vec::from_iter(tokens.text().chars().map(|c| c as u8));
                    self.push(Input::Bytes(&bytes), limits)
                }
                tokens => self.push_text(tokens.whole_text().given(), limits),
            },
        }
    }

    fn push_text(&mut self, piece: &str, limits: &Limits) -> Result<bool> {
        check_length(self.settled.given_length + piece.len(), limits)?;
        let horizon = if self.lexer.cleaning() == Cleaning::Nothing {
            self.text.push(piece, Cleaning::Nothing);
            self.text.end()
        } else {
            self.text.continue_with(self.settled.horizon, piece)
        };
        self.read_new_text(horizon, limits)
    }

    fn read_new_text(&mut self, horizon: Offsets, limits: &Limits) -> Result<bool> {
        self.scanner.set_text(self.settled.horizon.cleaned, horizon.cleaned);
        (self.settled.horizon, self.settled.given_length) = (horizon, self.text.end().given);
        self.read(limits)
    }

    /// Reads a text that is all of the input, as far as it can.
    pub(crate) fn read_whole(&mut self, text: Text, limits: &Limits) -> Result<()> {
        debug_assert!(self.text.cleaned().is_empty());
        self.text = text;
        self.settled.horizon.cleaned = usize::MAX;
        self.read(limits).map(drop)
    }

    /// Goes back to the input of an earlier checkpoint.
    pub(crate) fn restore(&mut self, checkpoint: Checkpoint, limits: &Limits) -> Result<()> {
        let Checkpoint { horizon, given_length, .. } = checkpoint;
        let open = match self.lexer.cleaning() == Cleaning::Nothing {
            true => String::new(),
            false => self.text.given()[horizon.given..given_length].to_owned(),
        };
        self.text.truncate(horizon);
        self.text.push(&open, Cleaning::Everything);
        self.scanner.set_text(horizon.cleaned, horizon.cleaned);
        self.settled = checkpoint;
        self.read(limits).map(drop)
    }

    /// Reads the text from the end of what is settled.
    fn read(&mut self, limits: &Limits) -> Result<bool> {
        self.drop_unsettled();
        match self.lexer.grammar.lexer_policy() {
            Some(Policy::Dynamic) => self.follow_every_match(limits),
            _ if self.lexer.split.is_exact() => self.read_characters(limits),
            _ => self.steer(limits),
        }
    }

    /// Reads the first `count` of some tokens. The text before them is over.
    pub(crate) fn push_tokens(
        &mut self,
        tokens: &Tokens,
        count: usize,
        limits: &Limits,
    ) -> Result<bool> {
        if count == 0 {
            return Ok(true);
        }
        if self.is_stuck() {
            return Ok(false);
        }
        // Lexemes that were expected, each with the index of its last token.
        let mut begun: Vec<(usize, Lexeme)> = Vec::new();
        for index in 0..count {
            let (lexemes, position) = (tokens.lexemes(index), self.position());
            self.chart.look_ahead(lexemes, limits)?;
            let expected =
                lexemes.iter().filter(|lexeme| self.chart.expects(position, lexeme.terminal));
            begun.extend(expected.map(|&lexeme| (index + lexeme.length as usize - 1, lexeme)));
            if begun.is_empty() {
                return Ok(false);
            }
            for &lexeme in lexemes {
                let weight = tokens.weight(index, lexeme);
                if weight != 1.0 {
                    self.weights.push(EdgeWeight { position, lexeme, weight });
                }
            }
            self.leaves.clear();
            self.leaves.extend(begun.extract_if(.., |leaf| leaf.0 == index).map(|leaf| leaf.1));
            let is_parted = !self.text.cleaned().is_empty();
            let text = tokens.text_of(index..index + 1);
            let bytes = self.lexer.append(&mut self.text, text, is_parted, limits)?;
            self.add_token(bytes, tokens.is_wildcard(index), limits)?;
        }
        let horizon = self.text.end();
        self.scanner.set_text(self.settled.horizon.cleaned, horizon.cleaned);
        self.settled = Checkpoint {
            tokens: self.position(),
            offset: horizon.cleaned,
            scans: Vec::new(),
            modes: self.scanner.modes.clone(),
            horizon,
            given_length: horizon.given,
            has_tokens: true,
        };
        self.unfinished.clear();
        Ok(true)
    }
}
