//! What has been read so far, and what can be asked of it.

use std::ops::Range;
use std::sync::Arc;

use crate::chart::{Engine, Stepwise};
use crate::grammar::Sym;
use crate::input::{EdgeWeight, Lexeme, Offsets, OwnBytes, Text, TokenList, Tokens};
use crate::lexer::{DfaState, Lexer, Modes, Scanner};
use crate::util::{Lists, narrow};
use crate::{Limits, Result};

/// In an exact split: terminals that began at one token and are not over.
#[derive(Clone, Copy, Debug)]
pub(super) struct OpenScan {
    pub(super) position: usize,
    pub(super) state: DfaState,
}

/// All that is needed to go back to an earlier input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Checkpoint {
    /// The number of settled tokens.
    pub(super) tokens: usize,
    /// The offset in the cleaned text at which reading goes on after them.
    pub(super) offset: usize,
    /// The scans that are open there.
    pub(super) scans: Vec<OpenScan>,
    /// The lexer's modes there.
    pub(super) modes: Modes,
    /// From here on, later text can still change how the text is cleaned.
    pub(super) horizon: Offsets,
    /// The length of the text as it was given.
    pub(super) given_length: usize,
    /// Whether any of the input came as tokens.
    pub(super) has_tokens: bool,
}

#[derive(Debug)]
pub(crate) struct Follower {
    pub(super) lexer: Arc<Lexer>,
    pub(super) scanner: Scanner,
    pub(super) chart: Stepwise,
    pub(super) text: Text,
    /// By token: its bytes in the cleaned text.
    pub(super) bytes: Vec<Range<u32>>,
    pub(super) wildcards: Vec<usize>,
    pub(super) weights: Vec<EdgeWeight>,
    pub(super) own_bytes: Vec<OwnBytes>,
    pub(super) settled: Checkpoint,
    /// How far the cleaned text has become tokens, or has been skipped.
    pub(super) offset: usize,
    /// The expected terminals that the end of the text is inside of, each with its first byte.
    pub(super) unfinished: Vec<(Sym, usize)>,
    /// The lexemes that end with the token that is being added.
    pub(super) leaves: Vec<Lexeme>,
}

impl Follower {
    pub(crate) fn new(engine: &Arc<Engine>, lexer: &Arc<Lexer>) -> Follower {
        Follower {
            lexer: Arc::clone(lexer),
            scanner: lexer.take_scanner(),
            chart: Stepwise::new(engine),
            text: Text::default(),
            bytes: Vec::new(),
            wildcards: Vec::new(),
            weights: Vec::new(),
            own_bytes: Vec::new(),
            settled: Checkpoint::default(),
            offset: 0,
            unfinished: Vec::new(),
            leaves: Vec::new(),
        }
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        self.settled.clone()
    }

    /// The number of tokens that have been read.
    pub(crate) fn position(&self) -> usize {
        self.chart.len()
    }

    pub(crate) fn text(&self) -> &Text {
        &self.text
    }

    /// Whether some text is left over, because no expected token begins it.
    pub(crate) fn is_stuck(&self) -> bool {
        self.offset < self.text.cleaned().len()
    }

    /// Makes ready for the questions below.
    pub(crate) fn look_at_everything(&mut self, limits: &Limits) -> Result<()> {
        self.chart.look_at_everything(limits)
    }

    /// The terminals that can begin after the tokens that have been read.
    pub(crate) fn expected(&self) -> Vec<Sym> {
        let is_inside_token = self.is_stuck() && !self.lexer.split.is_exact();
        if is_inside_token { Vec::new() } else { self.chart.expected() }
    }

    /// The expected terminals that have begun and can go on, each with its first byte.
    pub(crate) fn unfinished(&self) -> &[(Sym, usize)] {
        &self.unfinished
    }

    /// Whether the tokens that have been read are a sentence.
    pub(crate) fn can_end(&self) -> bool {
        self.chart.can_end()
    }

    /// The tokens that have been read, followed by the plain split of any text that is left over.
    pub(crate) fn to_tokens(&self, limits: &Limits) -> Result<Tokens> {
        if !self.settled.has_tokens && self.lexer.split.is_exact() {
            return self.lexer.split_plainly(self.text.clone(), limits);
        }
        self.tokens_from(self.bytes.clone(), self.text.clone(), limits)
    }

    /// The same for a lexer's tokens, without copying the text.
    pub(crate) fn into_tokens(mut self, limits: &Limits) -> Result<Tokens> {
        // The list has each lexeme in two forms while it is made.
        self.check(3 * size_of_val(self.chart.leaves().values()), limits)?;
        let text = std::mem::take(&mut self.text);
        let bytes = std::mem::take(&mut self.bytes);
        self.tokens_from(bytes, text, limits)
    }

    fn tokens_from(&self, bytes: Vec<Range<u32>>, text: Text, limits: &Limits) -> Result<Tokens> {
        let mut by_start = Vec::with_capacity(self.chart.leaves().values().len());
        for (leaves, end) in self.chart.leaves().iter().zip(1..) {
            by_start.extend(leaves.iter().map(|&leaf| (end - leaf.length, leaf)));
        }
        let lexemes = Lists::grouped(self.position(), &by_start);
        // Splitting the rest of the text may need its room.
        drop(by_start);
        let mut list = TokenList::new(bytes, lexemes, self.wildcards.clone());
        list.weights.clone_from(&self.weights);
        list.own_bytes.clone_from(&self.own_bytes);
        self.lexer.split_rest(list, text, (self.offset, self.scanner.modes.clone()), limits)
    }

    /// Drops the tokens that are not settled.
    pub(super) fn drop_unsettled(&mut self) {
        let tokens = self.settled.tokens;
        self.chart.truncate(tokens);
        self.bytes.truncate(tokens);
        self.wildcards.truncate(self.wildcards.partition_point(|&token| token < tokens));
        self.weights.truncate(self.weights.partition_point(|edge| edge.position < tokens));
        self.own_bytes.truncate(self.own_bytes.partition_point(|own| own.position < tokens));
        self.offset = self.settled.offset;
        self.scanner.modes.clone_from(&self.settled.modes);
        self.unfinished.clear();
    }

    /// Adds a token, at which `leaves` end.
    pub(super) fn add_token(
        &mut self,
        bytes: Range<usize>,
        is_wildcard: bool,
        limits: &Limits,
    ) -> Result<()> {
        if is_wildcard {
            self.wildcards.push(self.bytes.len());
        }
        self.bytes.push(narrow(bytes.start)..narrow(bytes.end));
        self.chart.push(self.leaves.drain(..));
        self.offset = bytes.end;
        self.check(0, limits)
    }

    /// Fails if there is no room for all that has been read and so many `more` bytes.
    pub(super) fn check(&self, more: usize, limits: &Limits) -> Result<()> {
        let own = size_of_val(&self.bytes[..]) + self.text.cleaned().len();
        limits.check_room(own + self.chart.bytes() + more)?;
        Ok(limits.check_cancel()?)
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        self.lexer.keep_scanner(std::mem::take(&mut self.scanner));
    }
}
