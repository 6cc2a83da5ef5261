//! A sentence as the command has it, before the parser reads it.

use std::io::{Cursor, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cyk_forest::{Limits, Parser, Split, Tokens};
use encoding_rs::Encoding;

use super::encoding::{Guessing, decode, transcoded};
use super::source::read_all;
use crate::output::{Failure, Result};

/// `check` does not hold all of a file that has more bytes than this.
const MOST_HELD: usize = 1 << 20;

/// Calls a function of the parser with a [`Held`] sentence, whatever its form.
macro_rules! with_held {
    ($held:expr, |$sentence:ident| $call:expr) => {
        match $held {
            Held::Text($sentence) => $call,
            Held::Tokens($sentence) => $call,
        }
    };
}
pub(super) use with_held;

pub enum Sentence<'s> {
    Argument(&'s str),
    Line(&'s [u8]),
    File(Box<dyn Read + Send>, &'s Path),
}

/// A sentence in memory.
pub enum Held {
    Text(String),
    Tokens(Tokens),
}

/// A sentence for the recogniser, which need not have all of it at once.
pub enum Streamed<'s> {
    Short(Held),
    Long(Box<dyn Read + Send>, &'s Path),
}

/// Turns the bytes of a sentence into what a parser takes.
pub struct Intake<'i> {
    parser: &'i Parser,
    encoding: Option<&'static Encoding>,
    limits: &'i Limits,
    /// Whether nothing said what the encoding is, and it is not UTF-8. A stream sets it on its way.
    is_guess: Arc<AtomicBool>,
}

impl<'i> Intake<'i> {
    pub fn new(
        parser: &'i Parser,
        encoding: Option<&'static Encoding>,
        limits: &'i Limits,
    ) -> Self {
        Intake { parser, encoding, limits, is_guess: Arc::default() }
    }

    pub fn has_guessed(&self) -> bool {
        self.is_guess.load(Ordering::Relaxed)
    }

    fn split(&self) -> Split {
        self.parser.grammar().default_split()
    }

    pub fn hold(&self, sentence: Sentence<'_>) -> Result<Held> {
        match sentence {
            Sentence::Argument(text) => self.hold_text(text.to_owned()),
            Sentence::Line(bytes) => self.hold_bytes(bytes),
            Sentence::File(file, path) => self.hold_file(read_all(file, path, self.limits)?),
        }
    }

    pub fn stream<'s>(&self, sentence: Sentence<'s>) -> Result<Streamed<'s>> {
        let Sentence::File(mut file, path) = sentence else {
            return self.hold(sentence).map(Streamed::Short);
        };
        let first = read_all(file.by_ref().take(MOST_HELD as u64), path, self.limits)?;
        if first.len() < MOST_HELD {
            return self.hold_file(first).map(Streamed::Short);
        }
        let file = Box::new(Cursor::new(first).chain(file));
        if self.split() == Split::Bytes {
            return Ok(Streamed::Long(file, path));
        }
        let file = transcoded(file, self.encoding)
            .map_err(|error| Failure::of_file("read", path, &error))?;
        let text = Guessing::new(file, self.encoding, Arc::clone(&self.is_guess));
        Ok(Streamed::Long(Box::new(text), path))
    }

    /// The bytes of a file become the text if they are UTF-8, and are not copied.
    fn hold_file(&self, bytes: Vec<u8>) -> Result<Held> {
        if self.split() == Split::Bytes
            || self.encoding.is_some()
            || Encoding::for_bom(&bytes).is_some()
        {
            return self.hold_bytes(&bytes);
        }
        match String::from_utf8(bytes) {
            Ok(text) => self.hold_text(text),
            Err(error) => self.hold_bytes(error.as_bytes()),
        }
    }

    fn hold_bytes(&self, bytes: &[u8]) -> Result<Held> {
        if self.split() == Split::Bytes {
            return Ok(Held::Tokens(self.parser.tokenize(bytes)?));
        }
        let decoded = decode(bytes, self.encoding);
        self.is_guess.store(decoded.is_guess, Ordering::Relaxed);
        self.hold_text(decoded.text.into_owned())
    }

    /// Splits a text at once if the grammar has no say in that, so that `--stats` can time it.
    fn hold_text(&self, text: String) -> Result<Held> {
        Ok(match self.split() {
            Split::Words | Split::Chars => Held::Tokens(self.parser.tokenize(text)?),
            _ => Held::Text(text),
        })
    }
}
