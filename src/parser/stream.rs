//! Recognising a text that is read piece by piece, and forgotten once it is settled.

use std::io::Read;

use super::answers::Verdict;
use super::compiled::Parser;
use super::follower::{Extent, Follower};
use crate::grammar::Split;
use crate::input::{Offsets, Text};
use crate::lexer::{Lexer, check_length};
use crate::{Error, Limit, Result};

/// So many bytes of the text are held before any are forgotten, and are read after a rejected token.
const WINDOW: usize = 1 << 20;
/// So many bytes stay before the place that has been reached, for patterns and messages to look at.
const CONTEXT: usize = 1 << 10;

impl Parser {
    /// Whether the text of a reader is in the language. It is read as UTF-8, unless the split is
    /// into [bytes](crate::Split::Bytes).
    ///
    /// On a deterministic grammar, the memory follows the text's nesting and its longest token or
    /// comment, not its length. So the [`tokens`](crate::Rejection::tokens) of a rejection are only
    /// those around its place if the text has more than a megabyte. Their places and byte ranges are
    /// still those of the whole text, and [`forgotten`](crate::Rejection::forgotten) counts the
    /// tokens before them.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// use std::io::{self, Read};
    ///
    /// let parser = Parser::new(&"List -> '[' 'a'* ']'".parse()?)?;
    /// let text = "[".as_bytes().chain(io::repeat(b'a').take(2_000_000)).chain("\n]]".as_bytes());
    /// let verdict = parser.recognize_reader(text)?;
    /// let rejection = verdict.rejection().unwrap();
    /// assert_eq!(rejection.to_string(), "2:2: expected the end, found ']'");
    /// assert_eq!(rejection.forgotten() + rejection.position(), 2_000_002);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the memory limit, if the reader [fails](Error::Read), or if the text is not UTF-8.
    pub fn recognize_reader(&self, reader: impl Read) -> Result<Verdict, Error> {
        let mut source =
            Source { reader, bytes: Vec::new(), is_over: false, horizon: Offsets::default() };
        let mut text = Text::default();
        let mut follower = Follower::new(self, 0, self.limits.clone());
        // A token takes a dozen bytes, and can have a text of one.
        let window = WINDOW.min(self.limits.get(Limit::Memory) as usize / 16).max(2 * CONTEXT);
        let mut is_stuck = false;
        loop {
            // What is not settled is read again, so the pieces grow with it.
            let unsettled = text.cleaned().len() - follower.offset();
            let wanted = if is_stuck || text.forgotten_bytes() == 0 { window } else { window / 4 };
            source.read_into(&mut text, wanted.max(unsettled), &self.lexer)?;
            check_length(text.cleaned().len(), &self.limits)?;
            if source.is_over || is_stuck {
                text.is_cut_off = !source.is_over;
                let placed = text.placer();
                return self.finish_recognizing(follower, text).map_err(placed);
            }
            let extent = Extent::Settled(source.horizon.cleaned);
            let fits = follower.read(text.cleaned(), extent).map_err(text.placer())?;
            is_stuck = !fits && !follower.is_waiting();
            if !is_stuck {
                let bytes = follower.forget(text.cleaned(), CONTEXT);
                source.horizon = text.forget(bytes, source.horizon);
            }
        }
    }
}

struct Source<R> {
    reader: R,
    /// Those that have been read but are not yet in the text, because they are no whole character.
    bytes: Vec<u8>,
    is_over: bool,
    /// From here on, later text can still change how the text is cleaned.
    horizon: Offsets,
}

impl<R: Read> Source<R> {
    /// Adds so many bytes to a text, or all that are left.
    fn read_into(&mut self, text: &mut Text, wanted: usize, lexer: &Lexer) -> Result<()> {
        let read = self.reader.by_ref().take(wanted as u64).read_to_end(&mut self.bytes);
        let read =
            read.map_err(|error| Error::Read { kind: error.kind(), message: error.to_string() })?;
        self.is_over = read < wanted;
        if lexer.split == Split::Bytes {
            text.push_bytes(&self.bytes);
            self.bytes.clear();
            self.horizon = text.end();
            return Ok(());
        }
        let whole = match str::from_utf8(&self.bytes) {
            Ok(whole) => whole,
            Err(error) if error.error_len().is_none() && !self.is_over => {
                self.bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())
            }
            Err(error) => {
                let offset = text.forgotten_bytes() + text.end().given + error.valid_up_to();
                return Err(Error::NotUtf8 { offset });
            }
        };
        self.horizon = text.continue_with(self.horizon, whole, lexer.cleaning());
        self.bytes.drain(..whole.len());
        Ok(())
    }
}
