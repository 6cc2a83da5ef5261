//! A tree as one line of brackets, written while it is walked.

use std::fmt;
use std::io::Write;

use crate::chart::Pointer;
use crate::forest::{Forest, Visit, Visitor};
use crate::grammar::{Grammar, Sym};
use crate::tree::{Event, Tree};
use crate::util::is_hidden;
use crate::{Error, Result, Tokens};

/// The line is handed on in pieces of about this size.
const PIECE_BYTES: usize = 1 << 16;
/// So many symbols' openings are kept, if they have at most so many bytes.
const KEPT_OPENINGS: usize = 256;
const LONGEST_OPENING: usize = 48;

/// As NLTK's `Tree.fromstring` reads it: `(S (NP I) (VP ran))`, and `(A)` for an empty rule.
/// Brackets in a leaf or a name get a backslash; white space and control characters are written as
/// escapes such as `\n` or `\u{20}`, so that each leaf stays one word.
impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = Line::new(f, self.nodes().len());
        for event in self.walk() {
            match event {
                Event::Enter(node) if node.is_leaf() => line.word(b" ", node.text()),
                Event::Enter(node) => {
                    line.word(b" (", if node.is_null() { "" } else { node.caption() })
                }
                Event::Leave(node) if node.is_leaf() => line.pause()?,
                Event::Leave(_) => line.close(1),
            }
        }
        line.finish()
    }
}

impl Forest {
    /// What the first [`tree`](Self::tree) displays as, without that tree or its text ever being
    /// held in memory. Writing it is linear in the tree, and cannot be cancelled.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"S -> 'a' S |".parse()?)?.parse("a a")?;
    /// assert_eq!(forest.brackets()?.to_string(), "(S a (S a (S)))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on a tree's nodes.
    pub fn brackets(&self) -> Result<impl fmt::Display + use<>, Error> {
        let first = self.first_tree()?;
        Ok(fmt::from_fn(move |f| {
            let (forest, openings) = (first.forest(), [None; KEPT_OPENINGS]);
            let mut writer = Writer {
                line: Line::new(f, 4 * forest.span().len()),
                grammar: forest.grammar(),
                tokens: forest.tokens(),
                openings,
            };
            first.walk(&mut writer).map_err(|_| fmt::Error)?;
            writer.line.finish()
        }))
    }
}

/// The part of a line that has not been handed on.
struct Line<'a, 'f> {
    out: &'a mut fmt::Formatter<'f>,
    /// The first byte is not for writing. It is the space before the root, or the last byte that
    /// has been written.
    bytes: Vec<u8>,
}

impl<'a, 'f> Line<'a, 'f> {
    fn new(out: &'a mut fmt::Formatter<'f>, nodes: usize) -> Self {
        Line { out, bytes: Vec::with_capacity((8 * nodes).min(2 * PIECE_BYTES)) }
    }

    #[inline(always)]
    fn word<const N: usize>(&mut self, before: &[u8; N], word: &str) {
        self.bytes.extend_from_slice(before);
        let mut chars = word.chars();
        while let Some(c) = chars.next() {
            match c {
                // It would look like the escape of another character.
                '\\' if chars.as_str().starts_with("u{") => self.bytes.extend(b"\\u{5c}"),
                '!'..='\'' | '*'..='~' => self.bytes.push(c as u8),
                _ => self.unusual(c),
            }
        }
    }

    #[inline]
    fn unusual(&mut self, c: char) {
        match c {
            '(' | ')' => self.bytes.extend([b'\\', c as u8]),
            ' ' => self.bytes.extend(b"\\u{20}"),
            _ if c.is_whitespace() || is_hidden(c) => {
                write!(self.bytes, "{}", c.escape_default()).expect("a vector takes all")
            }
            _ => self.bytes.extend(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }

    #[inline(always)]
    fn close(&mut self, nodes: usize) {
        // NLTK would take the bracket after a backslash for a leaf's.
        if self.bytes.last() == Some(&b'\\') && nodes > 0 {
            self.bytes.push(b' ');
        }
        let end = self.bytes.len() + nodes;
        // Writing a fixed number takes no loop and no call.
        self.bytes.extend_from_slice(&[b')'; 32]);
        self.bytes.resize(end, b')');
    }

    /// Hands on a piece, if there is one.
    #[inline]
    fn pause(&mut self) -> fmt::Result {
        if self.bytes.len() > PIECE_BYTES {
            self.finish()?;
            self.bytes.drain(..self.bytes.len() - 1);
        }
        Ok(())
    }

    fn finish(&mut self) -> fmt::Result {
        self.out.write_str(str::from_utf8(&self.bytes[1..]).expect("it has whole characters"))
    }
}

/// A space, a bracket and a symbol's name, padded so that copying them takes no call.
#[derive(Clone, Copy)]
struct Opening {
    symbol: Sym,
    length: u8,
    bytes: [u8; LONGEST_OPENING],
}

struct Writer<'a, 'f> {
    line: Line<'a, 'f>,
    grammar: &'a Grammar,
    tokens: &'a Tokens,
    openings: [Option<Opening>; KEPT_OPENINGS],
}

impl Writer<'_, '_> {
    #[inline(never)]
    fn open_anew(&mut self, symbol: Sym) {
        let before = self.line.bytes.len();
        self.line.word(b" (", self.grammar.symbol(symbol).name());
        let (written, mut bytes) = (&self.line.bytes[before..], [0; LONGEST_OPENING]);
        if let Some(kept) = bytes.get_mut(..written.len()) {
            kept.copy_from_slice(written);
            let opening = Opening { symbol, length: written.len() as u8, bytes };
            self.openings[symbol.index() % KEPT_OPENINGS] = Some(opening);
        }
    }
}

impl Visitor for Writer<'_, '_> {
    #[inline(always)]
    fn enter(&mut self, Visit { symbol, .. }: Visit, _: Pointer) {
        match &self.openings[symbol.index() % KEPT_OPENINGS] {
            Some(known) if known.symbol == symbol => {
                let end = self.line.bytes.len() + usize::from(known.length);
                self.line.bytes.extend_from_slice(&known.bytes);
                self.line.bytes.truncate(end);
            }
            _ => self.open_anew(symbol),
        }
    }

    #[inline(always)]
    fn leave(&mut self, nodes: u32) {
        self.line.close(nodes as usize);
    }

    #[inline(always)]
    fn leaf(&mut self, Visit { symbol, start, end, .. }: Visit, _: Option<Pointer>) {
        let (span, symbol) = (start as usize..end as usize, self.grammar.symbol(symbol));
        self.line.word(b" ", self.tokens.node_text(span, Some(symbol)));
    }

    fn pause(&mut self, _: usize) -> Result<()> {
        self.line.pause().map_err(|fmt::Error| Error::Cancelled)
    }
}
