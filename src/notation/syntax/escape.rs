//! Backslashes in notations whose standard has no escapes, but whose users often write them.

use std::borrow::Cow;

use super::scan::closes;
use super::{Cursor, Doubts, Meaning, Question, is_quote, is_space};
use crate::grammar::{Place, Result};

const BACKSLASH: Meaning =
    Meaning { is: "text with a real backslash", how: r"write a pattern, with `\\` for that" };

/// Whether a backslash hides the sign after it, as in `"\""`, `"\\"` and `[\]]`.
const HIDES_SIGN: Question = Question {
    yes: Meaning { is: "an escape", how: "write the sign alone, in the other kind of quotes" },
    no: BACKSLASH,
};

/// Whether a backslash and a letter stand for other characters, as in `"\n"` and `[\d]`.
const NAMES_CHARACTER: Question = Question {
    yes: Meaning { is: "an escape", how: r"write a pattern, such as `/\n/`" },
    no: BACKSLASH,
};

/// What is known of a file's backslashes before any is seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Escapes {
    Never,
    Unlikely,
    Likely,
    Always,
}

impl Escapes {
    fn ask(self, question: Question, escape: &str, place: Place, doubts: &mut Doubts) -> bool {
        match self {
            Escapes::Never | Escapes::Always => self == Escapes::Always,
            _ => doubts.ask(question, self == Escapes::Likely, escape, place),
        }
    }

    /// Takes a backslash and the sign that it hides, if it hides one.
    pub(crate) fn hidden_sign(self, cursor: &mut Cursor<'_>, doubts: &mut Doubts) -> Option<char> {
        let start = *cursor;
        cursor.attempt(|after| {
            let sign = after.eat("\\").then(|| after.bump())??;
            let is_sign = sign.is_ascii_punctuation() || is_quote(sign);
            (is_sign && self.ask(HIDES_SIGN, after.since(start), start.place(), doubts))
                .then_some(sign)
        })
    }

    /// Takes an escape with a letter, if one is here: `read` takes what follows the backslash.
    pub(crate) fn named<'t, T>(
        self,
        cursor: &mut Cursor<'t>,
        doubts: &mut Doubts,
        read: impl FnOnce(&mut Cursor<'t>) -> Option<T>,
    ) -> Option<T> {
        let start = *cursor;
        cursor.attempt(|after| {
            let found = after.eat("\\").then(|| read(after))??;
            self.ask(NAMES_CHARACTER, after.since(start), start.place(), doubts).then_some(found)
        })
    }

    /// Takes a string, whose opening quote is here, and gives its text. It may span `lines`.
    #[inline]
    pub(crate) fn string<'t>(
        self,
        cursor: &mut Cursor<'t>,
        lines: bool,
        doubts: &mut Doubts,
    ) -> Result<Cow<'t, str>> {
        if let Some(quote) = cursor.attempt(quoted_quote) {
            return Ok(quote.into());
        }
        let start = *cursor;
        match cursor.string(false, lines) {
            Ok(text) if self != Escapes::Never && text.contains('\\') => {
                *cursor = start;
                self.unescaped(cursor, text, lines, doubts).map(Cow::Owned)
            }
            plain => plain.map(Cow::Borrowed),
        }
    }

    /// `plain` is the string's text if no backslash hides a quote.
    fn unescaped(
        self,
        cursor: &mut Cursor<'_>,
        plain: &str,
        lines: bool,
        doubts: &mut Doubts,
    ) -> Result<String> {
        let mut inside = *cursor;
        let open = inside.bump().unwrap_or('"');
        let mut last = Cursor::placed(inside.rest(), inside.place());
        last.take(plain.trim_end_matches('\\').len());
        let hides = self.hidden_sign(&mut last, doubts).is_some();
        let mut inside = Cursor::placed(cursor.string(hides, lines)?, inside.place());
        let mut text = String::new();
        while let Some(c) = inside.peek() {
            // `"\."` is more often a piece of a pattern or of TeX than a way to write a full stop.
            let mut next = inside.rest().chars().skip(1);
            let needs_hiding = next.next().is_some_and(|c| c == '\\' || is_quote(c) || c == open);
            let escaped = needs_hiding.then(|| self.hidden_sign(&mut inside, doubts)).flatten();
            match escaped.or_else(|| self.named(&mut inside, doubts, character)) {
                Some(escaped) => text.push(escaped),
                None => text.push(inside.bump().unwrap_or(c)),
            }
        }
        Ok(text)
    }
}

/// Takes what follows the backslash of `\n`, `\x41`, `\u00E9` or `\u{E9}`.
pub(crate) fn character(cursor: &mut Cursor<'_>) -> Option<char> {
    let number = match cursor.bump()? {
        'n' => 0x0A,
        'r' => 0x0D,
        't' => 0x09,
        'f' if !cursor.peek().is_some_and(char::is_alphabetic) => 0x0C,
        'v' if !cursor.peek().is_some_and(char::is_alphabetic) => 0x0B,
        'x' | 'u' if cursor.eat("{") => cursor.digits(16, 8).filter(|_| cursor.eat("}"))?,
        'x' => cursor.exact_hex(2)?,
        'u' => cursor.exact_hex(4)?,
        'U' => cursor.exact_hex(8)?,
        _ => return None,
    };
    char::from_u32(number as u32)
}

/// Takes a quote between two of its own kind, `"""` or `""""`, and gives it.
fn quoted_quote<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    let open = cursor.bump()?;
    let quotes = cursor.take_while(|c| closes(open, c));
    let is_whole = cursor.peek().is_none_or(|c| is_space(c) || is_quote(c) || ",;|)]}".contains(c));
    let quote = quotes.get(..open.len_utf8())?;
    (matches!(quotes.chars().count(), 2 | 3) && is_whole).then_some(quote)
}
